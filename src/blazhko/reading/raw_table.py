"""A table as a file holds it, before any column has a meaning."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from blazhko.arrays import Floats, Ints, Texts, as_labels, filled
from blazhko.errors import InputError
from blazhko.limits import MAX_POINTS

Fetch = Callable[[list[int], list[int]], tuple[list[Floats], list[Texts]]]
# Right ascension and declination, in degrees.
Position = tuple[float, float]

PREVIEW_ROWS = 5000


@dataclass(frozen=True)
class Header:
    """What is known of a file's points as a whole. None is unknown.

    time_zero : the JD of time 0.
    barycentric : whether the times are corrected to the Sun or the barycentre.
    target : the star, as a catalog's name, a space, and its name in that catalog.
    band : the band of a survey that has only one, or that names it outside the table.
    crowding : CROWDSAP, the star's share of the SAP flux.
    flux_origin : the pipeline's flux that the brightness is, such as "sap_flux" or "pdcsap_flux".
    is_flux_edited : the column `flux` is no longer a multiple of its origin.
    relative : the brightness was read as flux, so its magnitudes have no zero point.
    """

    time_zero: float | None = None
    barycentric: bool | None = None
    mission: str | None = None
    survey: str | None = None
    chunk: str | None = None
    target: str | None = None
    position: Position | None = None
    band: str | None = None
    crowding: float | None = None
    flux_origin: str | None = None
    is_flux_edited: bool = False
    relative: bool = False


@dataclass(frozen=True)
class RawTable:
    """`preview` has the first rows of each column, as floats or as text. Names are "" without a header.

    `fetch(numeric, textual)` reads those columns whole. `keywords` is the file's header, in upper case.
    """

    names: list[str]
    preview: list[np.ndarray]
    fetch: Fetch
    notes: list[str] = field(default_factory=list)
    header: Header = field(default_factory=Header)
    keywords: dict[str, Any] = field(default_factory=dict)

    def is_numeric(self, column: int) -> bool:
        return self.preview[column].dtype.kind == "f"

    def describe(self, column: int) -> str:
        return repr(self.names[column]) if self.names[column] else f"column {column + 1}"

    def find(self, *keys: str) -> int | None:
        """The column of the first key that there is. Keys are names as `key_of` spells them."""
        own = [key_of(name) for name in self.names]
        return next((own.index(key) for key in keys if key in own), None)

    def has(self, *keys: str) -> bool:
        return set(keys) <= set(map(key_of, self.names))

    def numbers(self, column: int) -> Floats:
        return self.fetch([column], [])[0][0]

    def texts(self, column: int) -> Texts:
        return self.fetch([], [column])[1][0]

    def stating(self, **facts: Any) -> "RawTable":
        """With these fields of the header."""
        return replace(self, header=replace(self.header, **facts))

    def with_column(self, name: str, values: np.ndarray) -> "RawTable":
        """With one more column at the end, of floats or of text."""
        added = len(self.names)

        def fetch(numeric: list[int], textual: list[int]) -> tuple[list[Floats], list[Texts]]:
            numbers, texts = self.fetch(
                [i for i in numeric if i != added], [i for i in textual if i != added]
            )
            if added in numeric:
                numbers.insert(numeric.index(added), values)
            if added in textual:
                texts.insert(textual.index(added), as_labels(values))
            return numbers, texts

        preview = [*self.preview, values[:PREVIEW_ROWS]]
        return replace(self, names=[*self.names, name], preview=preview, fetch=fetch)

    def only(self, rows: Ints) -> "RawTable":
        """Some of the rows. The preview stays that of the whole, which has the same layout."""

        def fetch(numeric: list[int], textual: list[int]) -> tuple[list[Floats], list[Texts]]:
            numbers, texts = self.fetch(numeric, textual)
            return [values[rows] for values in numbers], [values[rows] for values in texts]

        return replace(self, fetch=fetch)

    def remembering(self) -> "RawTable":
        """The same table, reading each column from its file only once."""
        numbers, texts = dict[int, Floats](), dict[int, Texts]()

        def fetch(numeric: list[int], textual: list[int]) -> tuple[list[Floats], list[Texts]]:
            new_numeric = list(set(numeric) - numbers.keys())
            new_textual = list(set(textual) - texts.keys())
            if new_numeric or new_textual:
                new_numbers, new_texts = self.fetch(new_numeric, new_textual)
                numbers.update(zip(new_numeric, new_numbers, strict=True))
                texts.update(zip(new_textual, new_texts, strict=True))
            return [numbers[i] for i in numeric], [texts[i] for i in textual]

        return replace(self, fetch=fetch)


def key_of(name: str) -> str:
    """A column's name in lower case, without its unit, spaces and punctuation: `Mag Error` is magerror."""
    return re.sub(r"[(\[].*|[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def check_rows(n_rows: int) -> None:
    if n_rows > MAX_POINTS:
        raise InputError(f"more than the limit of {MAX_POINTS:,} points", "too_large")


def from_arrays(names: list[str], column: Callable[[int, slice], np.ndarray]) -> RawTable:
    """`column(i, rows)` gives those rows of a column, masked or not."""

    def typed(values: np.ndarray) -> np.ndarray:
        return filled(values) if values.ndim == 1 and values.dtype.kind in "fiub" else text(values)

    def text(values: np.ndarray) -> Texts:
        return as_labels(values) if values.ndim == 1 else np.full(len(values), "(array)")

    def fetch(numeric: list[int], textual: list[int]) -> tuple[list[Floats], list[Texts]]:
        everything = slice(None)
        return [filled(column(i, everything)) for i in numeric], [
            text(column(i, everything)) for i in textual
        ]

    return RawTable(names, [typed(column(i, slice(PREVIEW_ROWS))) for i in range(len(names))], fetch)
