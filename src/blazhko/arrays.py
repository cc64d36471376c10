"""Array type names, and the way in for arrays from outside."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def filled(values: ArrayLike) -> Floats:
    """A plain copy in floats, with NaN wherever NumPy or astropy had masked a value."""
    array = np.array(getattr(values, "unmasked", values), dtype=float)
    mask = getattr(values, "mask", None)
    if isinstance(mask, np.ndarray):
        array[mask] = np.nan
    return array
