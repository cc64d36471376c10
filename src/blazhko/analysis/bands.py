"""Several bands in one fit. Each is a chunk with its own level, scale and shape."""

import numpy as np

from blazhko.arrays import Floats, Texts
from blazhko.limits import MAX_STEPPED_CHUNKS


def chunks_by_band(chunk: Texts, band: Texts) -> Texts:
    """The band's name, followed by the chunk's where a band has several."""
    both = np.char.add(np.char.add(band, " "), chunk)
    return both if np.unique(band).size < np.unique(both).size <= MAX_STEPPED_CHUNKS else band


def reference_band(mag: Floats, errors: Floats, band: Texts) -> str:
    """The one that shows the pulsation best: that of the highest summed squared signal-to-noise ratio."""

    def information(name: str) -> float:
        low, high = np.quantile(mag[band == name], [0.1, 0.9])
        error = np.nan_to_num(np.median(errors[band == name]), nan=1.0)
        return float(np.sum(band == name) * ((high - low) / error) ** 2)

    return max(np.unique(band).tolist(), key=information)
