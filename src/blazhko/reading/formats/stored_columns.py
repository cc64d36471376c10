"""A column as a file stores it, turned into numbers, text or the arrays in its cells.

It may be masked, and hold numbers, text, bytes, dates or objects.
"""

import re
from contextlib import suppress

import numpy as np

from blazhko.arrays import Bools, Floats, Texts, as_labels, filled, masked
from blazhko.reading.formats.cells import MISSING, parse_number
from blazhko.reading.formats.decoding import AS_LATIN

# Text of any length, at 16 bytes for a short cell.
TEXT = np.dtypes.StringDType()
# A longer label of a band or a chunk is cut, so that a column of remarks takes little memory.
MAX_LABEL = 80
_ARRAYS = (np.ndarray, list, tuple)


def concatenated(pieces: list[np.ndarray]) -> np.ndarray:
    if len(pieces) == 1:
        return pieces[0]
    is_masked = any(map(np.ma.isMaskedArray, pieces))
    return (np.ma.concatenate if is_masked else np.concatenate)(pieces or [np.empty(0)])


def is_plain_numbers(cells: np.ndarray) -> bool:
    return cells.ndim == 1 and cells.dtype.kind in "fiub"


def holds_arrays(cells: np.ndarray) -> bool:
    return cells.ndim > 1 or (
        cells.dtype.kind == "O" and any(isinstance(cell, _ARRAYS) for cell in cells[:100])
    )


def to_strings(cells: np.ndarray) -> np.ndarray:
    """The whole text of each cell, and "" for one that is masked."""
    if holds_arrays(cells) or cells.dtype.kind == "V":
        return np.full(len(cells), "(array)", TEXT)
    values = np.asarray(cells)
    if values.dtype.kind in "SO":
        plain = [
            cell.decode("utf-8", AS_LATIN) if isinstance(cell, bytes) else cell for cell in values.tolist()
        ]
        values = np.array(["" if cell is None else str(cell) for cell in plain], TEXT)
    elif values.dtype.kind != "T":
        values = np.array(values.astype(str).tolist(), TEXT)
    strings = np.strings.strip(values)
    strings[masked(cells)] = ""
    return strings


def to_labels(cells: np.ndarray) -> Texts:
    if is_plain_numbers(cells):
        return as_labels(cells)
    strings = to_strings(cells)
    return strings.astype(f"U{min(np.strings.str_len(strings).max(initial=1), MAX_LABEL)}")


def to_numbers(cells: np.ndarray, decimal: str) -> tuple[Floats, Bools]:
    """NaN stands for an empty cell and for a word. The second array marks the words."""
    if is_plain_numbers(cells):
        with np.errstate(invalid="ignore"):
            return filled(cells), np.zeros(len(cells), bool)
    strings = to_strings(cells)
    # Python would read 1_000 as a number.
    if (np.strings.find(strings, "_") < 0).all():
        with suppress(ValueError), np.errstate(over="ignore"):
            return strings.astype(float), np.zeros(len(cells), bool)
    numbers = np.fromiter((parse_number(cell, decimal) for cell in strings), object, len(cells))
    return numbers.astype(float), np.equal(numbers, np.array(None))


def to_arrays(cells: np.ndarray) -> list[np.ndarray] | None:
    """The array in each cell, also where it is written as `[1.0,2.0]`. None for a column of single values."""
    if holds_arrays(cells):
        arrays = [np.ma.asanyarray(cell if isinstance(cell, _ARRAYS) else []) for cell in cells]
        return [np.ma.array([]) if not array.ndim else array for array in arrays]
    if is_plain_numbers(cells):
        return None
    texts = [cell if cell.lower() not in MISSING else "" for cell in to_strings(cells).tolist()]
    if 2 * sum(map(is_array_text, texts)) <= sum(map(bool, texts)):
        return None
    inner = (re.sub("[\"']", "", text.strip("[](){} ")) for text in texts)
    return [np.array(text.split("," if "," in text else None), object) for text in inner]


def is_array_text(cell: str) -> bool:
    return cell[:1] + cell[-1:] in ("[]", "()", "{}")
