"""A table as a file holds it, before any column has a meaning."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from blazhko.arrays import Floats, Texts, as_labels, filled
from blazhko.errors import InputError
from blazhko.limits import MAX_POINTS

Fetch = Callable[[list[int], list[int]], tuple[list[Floats], list[Texts]]]

PREVIEW_ROWS = 5000


@dataclass
class RawTable:
    """`preview` has the first rows of each column, as floats or as text. Names are "" without a header.

    `fetch(numeric, textual)` reads those columns whole.
    """

    names: list[str]
    preview: list[np.ndarray]
    fetch: Fetch
    notes: list[str] = field(default_factory=list)
    # What a header states.
    time_zero: float | None = None
    mission: str | None = None
    chunk: str | None = None
    target: str | None = None

    def is_numeric(self, column: int) -> bool:
        return self.preview[column].dtype.kind == "f"

    def describe(self, column: int) -> str:
        return repr(self.names[column]) if self.names[column] else f"column {column + 1}"


def check_rows(n_rows: int) -> None:
    if n_rows > MAX_POINTS:
        raise InputError(f"more than the limit of {MAX_POINTS:,} points", "too_large")


def from_arrays(names: list[str], column: Callable[[int, slice], np.ndarray]) -> RawTable:
    """`column(i, rows)` gives those rows of a column, masked or not."""

    def typed(values: np.ndarray) -> np.ndarray:
        if values.ndim != 1:
            return np.full(len(values), "(array)")
        return filled(values) if values.dtype.kind in "fiub" else as_labels(values)

    preview = [typed(column(i, slice(PREVIEW_ROWS))) for i in range(len(names))]

    def fetch(numeric: list[int], textual: list[int]) -> tuple[list[Floats], list[Texts]]:
        return [filled(column(i, slice(None))) for i in numeric], [
            as_labels(column(i, slice(None))) for i in textual
        ]

    return RawTable(names, preview, fetch)
