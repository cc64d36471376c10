"""Several bands in one fit. Each is a chunk with its own level, scale and shape."""

from collections.abc import Mapping

import numpy as np

from blazhko.arrays import Texts
from blazhko.limits import MAX_STEPPED_CHUNKS

# From blue to red, so that a colour has its usual sign.
_BY_WAVELENGTH = "u U B TB BP g zg c V TG CV G r zr o R TR Rc CR i zi I Ic RP z y Y J H K Ks".split()  # noqa: SIM905


def chunks_by_band(chunk: Texts, band: Texts) -> Texts:
    """The band's name, followed by the chunk's where a band has several."""
    both = np.char.add(np.char.add(band, " "), chunk)
    return both if np.unique(band).size < np.unique(both).size <= MAX_STEPPED_CHUNKS else band


def bluest_first(band: str) -> tuple[int, str]:
    return _BY_WAVELENGTH.index(band) if band in _BY_WAVELENGTH else len(_BY_WAVELENGTH), band


def fullest_band(counts: Mapping[str, int]) -> str:
    """The one with the most points. Of equals it is the first by name, whatever the order of the data."""
    return max(sorted(counts), key=counts.__getitem__)
