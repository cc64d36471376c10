"""A table as a file holds it, before any column has a meaning."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from blazhko.arrays import Floats, Texts, as_labels, filled
from blazhko.errors import InputError
from blazhko.limits import MAX_POINTS

Fetch = Callable[[list[int], list[int]], tuple[list[Floats], list[Texts]]]

PREVIEW_ROWS = 5000


@dataclass(frozen=True)
class Header:
    """What is known of a file's points as a whole. None is unknown.

    time_zero : the JD of time 0.
    barycentric : whether the times are corrected to the Sun or the barycentre.
    crowding : CROWDSAP, the star's share of the SAP flux.
    flux_origin : the pipeline's flux that the brightness is, such as "sap_flux" or "pdcsap_flux".
    is_flux_edited : the column `flux` is no longer a multiple of its origin.
    relative : the brightness was read as flux, so its magnitudes have no zero point.
    """

    time_zero: float | None = None
    barycentric: bool | None = None
    mission: str | None = None
    chunk: str | None = None
    target: str | None = None
    crowding: float | None = None
    flux_origin: str | None = None
    is_flux_edited: bool = False
    relative: bool = False


@dataclass(frozen=True)
class RawTable:
    """`preview` has the first rows of each column, as floats or as text. Names are "" without a header.

    `fetch(numeric, textual)` reads those columns whole.
    """

    names: list[str]
    preview: list[np.ndarray]
    fetch: Fetch
    notes: list[str] = field(default_factory=list)
    header: Header = field(default_factory=Header)

    def is_numeric(self, column: int) -> bool:
        return self.preview[column].dtype.kind == "f"

    def describe(self, column: int) -> str:
        return repr(self.names[column]) if self.names[column] else f"column {column + 1}"

    def with_column(self, name: str, labels: Texts) -> "RawTable":
        """With one more column, of labels."""
        added = len(self.names)

        def fetch(numeric: list[int], textual: list[int]) -> tuple[list[Floats], list[Texts]]:
            numbers, texts = self.fetch(numeric, [column for column in textual if column != added])
            if added in textual:
                texts.insert(textual.index(added), labels)
            return numbers, texts

        preview = [*self.preview, labels[:PREVIEW_ROWS]]
        return replace(self, names=[*self.names, name], preview=preview, fetch=fetch)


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
