"""The drift of the scale within each chunk, as far as the instrument's own level can account for it.

Added light changes level and amplitude together. The splines could follow the amplitude just as well, so
nothing in the fit would choose between the two. The instrument therefore gets the first claim, on the
slow changes whose size its level makes plausible.
"""

from dataclasses import replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.instrument import DRIFT_DEGREE, LOG_FLUX_PER_MAG, Instrument
from blazhko.arrays import Floats

# An instrument changes the amplitude by about as much as the level. A star changes it 10 to 30 times more.
MOST_AMPLITUDE_PER_LEVEL = 3.0


def with_drift_if_plausible(data: Data, instrument: Instrument, envelope: Floats) -> Instrument:
    """Let the scale drift, unless the first harmonic's `envelope` changes far more than the level.

    A strong modulation moves the level a little too, and the drift would then take a share of it.
    """
    if not instrument.trend or instrument.drift.size:
        return instrument
    if (
        _about_chunk_means(data, envelope).std()
        > MOST_AMPLITUDE_PER_LEVEL * LOG_FLUX_PER_MAG * instrument.trend.rms
    ):
        return instrument
    return replace(instrument, drift=np.zeros((data.n_chunks, DRIFT_DEGREE + 1)))


def refit_drift(
    data: Data, weights: Floats, instrument: Instrument, star: Floats, residual: Floats, envelope: Floats
) -> Instrument:
    """Regress each day's change of amplitude, wherever the fit has put it, on the shapes of the drift."""
    response = instrument.response(star)
    response = response - np.average(response, weights=weights)
    day = np.unique(data.time // 1 * data.n_chunks + data.chunk, return_inverse=True)[1]
    information = np.bincount(day, weights * response**2) + 1e-300

    def daily(values: Floats) -> Floats:
        return np.bincount(day, weights * response**2 * values) / information

    change = daily(_about_chunk_means(data, envelope) + instrument.drift_at(data.time))
    change += np.bincount(day, weights * response * residual) / information
    shapes = np.array([np.ones(information.size), *map(daily, instrument.drift_shapes(data.time))])
    chunk = np.bincount(day, data.chunk) / np.bincount(day)
    priors = np.column_stack([np.ones(data.n_chunks), instrument.drift_priors()])
    drift = [
        _regress(shapes[:, chunk == c], change[chunk == c], information[chunk == c], priors[c])[1:]
        for c in range(data.n_chunks)
    ]
    return replace(instrument, drift=np.array(drift))


def _about_chunk_means(data: Data, envelope: Floats) -> Floats:
    return data.less_chunk_means(envelope) / (envelope.mean() + 1e-300)


def _regress(shapes: Floats, values: Floats, weights: Floats, priors: Floats) -> Floats:
    """With Gaussian priors, and with the noise taken from what is left, the star's own changes included."""
    gram, sums = (shapes * weights) @ shapes.T, shapes @ (weights * values)
    coefficients: Floats = np.zeros(priors.size)
    for _ in range(3):
        variance = weights @ (values - coefficients @ shapes) ** 2 / max(values.size - priors.size, 1) + 1e-30
        coefficients = np.linalg.lstsq(gram + np.diag(variance / priors**2), sums)[0]
    return coefficients
