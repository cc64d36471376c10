"""Array type names, and the way in for arrays from outside."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]

# Stored series keep seven digits, and their errors four.
VALUE_BITS, ERROR_BITS = 24, 14
_TURNS = np.exp(2j * np.pi * np.arange(8192) / 8192)


def filled(values: ArrayLike) -> Floats:
    """A plain copy in floats, with NaN wherever NumPy or astropy had masked a value."""
    array = np.array(getattr(values, "unmasked", values), dtype=float)
    array[masked(values)] = np.nan
    return array


def masked(values: object) -> Bools:
    """The mask of NumPy or astropy, or a single False. The `mask` of pandas is a method, and no mask."""
    mask = getattr(values, "mask", None)
    return np.asarray(mask if isinstance(mask, np.ndarray | np.bool_) else False)


def as_labels(values: ArrayLike) -> Texts:
    """Labels as text, with 3.0 written as 3."""
    labels = np.asarray(values)
    if labels.dtype.kind == "f":
        distinct, places = np.unique(filled(values), return_inverse=True)
        return np.array([f"{value:.15g}" for value in distinct], str)[places]
    texts = np.char.strip(labels.astype(str))
    return np.where(masked(values), "", texts)


def quick_cos_sin(angle: Floats) -> Floats:
    """The two, stacked. The nearest of a table and a short series are as exact as NumPy, and far faster."""
    step = 2 * np.pi / _TURNS.size
    nearest = np.rint(angle / step)
    rest = angle - step * nearest
    turn = np.empty(rest.shape, complex)
    turn.real, turn.imag = 1 - rest * rest / 2, rest * (1 - rest * rest / 6)
    turn *= _TURNS[nearest.astype(np.int64) & (_TURNS.size - 1)]
    return np.array([turn.real, turn.imag])


def shortened(values: Floats, bits: int) -> Floats:
    """Rounded to this many significant bits. The rest of a noisy number is what a file cannot compress."""
    mantissa, exponent = np.frexp(values)
    return np.ldexp(np.rint(mantissa * 2**bits), exponent - bits)


def quick_median(values: Floats) -> float:
    """Of finite values. Numpy's own looks for NaN as well, which takes it eight times as long.

    >>> quick_median(np.array([3.0, 1, 2])), quick_median(np.array([4.0, 1, 3, 2]))
    (2.0, 2.5)
    """
    parted = np.partition(values, middle := values.size // 2)
    return float(parted[middle] + parted[: (values.size + 1) // 2].max()) / 2


def less_means(values: Floats, group: Ints) -> Floats:
    """Each value less the mean of its group.

    >>> less_means(np.array([1.0, 3, 7]), np.array([0, 0, 2])).tolist()
    [-1.0, 1.0, 0.0]
    """
    return values - (np.bincount(group, values) / np.bincount(group).clip(1))[group]
