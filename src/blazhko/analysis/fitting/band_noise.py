"""The weight of each band in a joint fit. A spacecraft beside the ground counts as a band of its own."""

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.instrument import BAND_HARMONICS
from blazhko.analysis.fitting.pilot import Pilot
from blazhko.analysis.fitting.scatter import FLOOR, SIGMA_OVER_MAD
from blazhko.arrays import Floats

# A band's noise is judged as if it had this many more points of all bands.
POOLED_POINTS = 5


def band_noise(data: Data, pilot: Pilot, chunk_bands: list[str] | None) -> Floats | None:
    """For each chunk, how much more its band scatters than the weights say. None if all are alike.

    A band with twice the amplitude has half the noise on the model's scale, and each camera misstates its
    errors in its own way. With one variance for all, the precise band would count too little and the other
    lose good points.
    """
    bands = np.unique(chunk_bands or [""], return_inverse=True)[1]
    if not (of_chunk := np.unique(2 * bands + data.is_spacecraft, return_inverse=True)[1]).any():
        return None
    squares = data.weights * data.less_run_means(pilot.residual()) ** 2 + FLOOR**2
    band = of_chunk[data.chunk]
    typical = np.array([np.median(squares[band == number]) for number in range(of_chunk.max() + 1)])
    # An outlier counts as if it lay at four deviations.
    sums = np.bincount(band, np.minimum(squares, (4 * SIGMA_OVER_MAD) ** 2 * typical[band]))
    # Each chunk's offset, scale and shape have taken some of its noise.
    spare = np.bincount(of_chunk, (np.bincount(data.chunk) - 2 - 2 * BAND_HARMONICS).clip(0))
    joint = sums.sum() / max(spare.sum(), 1)
    noise = np.sqrt((sums / joint + POOLED_POINTS) / (spare + POOLED_POINTS))[of_chunk]
    if data.needs_close_knots:
        # A spacecraft's residuals are mostly the first fit's misfit, which close knots will take away.
        most = noise[~data.is_spacecraft].min(initial=np.inf)
        noise = np.where(data.is_spacecraft, np.minimum(noise, most), noise)
    return noise if np.ptp(noise) else None
