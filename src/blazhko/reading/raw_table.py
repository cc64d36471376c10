"""A table as a file holds it, before any column has a meaning."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from blazhko.arrays import Bools, Floats, Ints, Texts
from blazhko.errors import InputError
from blazhko.limits import MAX_POINTS
from blazhko.reading.formats.stored_columns import concatenated, to_labels, to_numbers

# A column's cells as they are stored, piece by piece: those of some rows, in order, or with None of all.
Scan = Callable[[int, Ints | None], Iterator[np.ndarray]]
# Right ascension and declination, in degrees.
Position = tuple[float, float]


@dataclass(frozen=True)
class Header:
    """What is known of a file's points as a whole. None is unknown.

    time_zero : the JD of time 0.
    barycentric : whether the times are corrected to the Sun or the barycentre.
    time_rounding : the step, in days, to which the times were rounded.
    target : the star, as a catalog's name, a space, and its name in that catalog.
    band : the band of a survey that has only one, or that names it outside the table.
    crowding : CROWDSAP, the star's share of the SAP flux.
    flux_origin : the pipeline's flux that the brightness is, such as "sap_flux" or "pdcsap_flux".
    is_flux_edited : the column `flux` is no longer a multiple of its origin.
    relative : the brightness was read as flux or as a difference, so its magnitudes have no zero point.
    """

    time_zero: float | None = None
    barycentric: bool | None = None
    time_rounding: float | None = None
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
    """A column is read when it is first asked for, and is judged on all the rows.

    names : "" without a header.
    keywords : the file's header, in upper case.
    decimal : the decimal mark of numbers that are stored as text.
    lines : each row's line in a text file.
    faults : by line, why a row could not be split. It costs the star that has this row.
    flags : warnings for the catalog.
    """

    names: list[str]
    n_rows: int
    scan: Scan
    notes: list[str] = field(default_factory=list)
    header: Header = field(default_factory=Header)
    keywords: dict[str, Any] = field(default_factory=dict)
    decimal: str = "."
    lines: Ints | None = None
    faults: dict[int, str] = field(default_factory=dict)
    flags: tuple[str, ...] = ()
    _parsed: dict[int, tuple[Floats, Bools]] = field(default_factory=dict)

    def cells(self, column: int) -> np.ndarray:
        return concatenated(list(self.scan(column, None)))

    def is_numeric(self, column: int) -> bool:
        numbers, is_word = self._numbers_and_words(column)
        return not is_word.any() or bool(is_word.sum() < np.sum(~np.isnan(numbers)))

    def values(self, column: int) -> np.ndarray:
        """Floats, with NaN for a stray word, or text if the column is mostly words."""
        return self._numbers_and_words(column)[0] if self.is_numeric(column) else self.texts(column)

    def numbers(self, column: int) -> Floats:
        """For a column that is used, where a stray word is an error."""
        numbers, is_word = self._numbers_and_words(column)
        if is_word.any():
            row = int(np.argmax(is_word))
            cell = str(self.texts(column)[row])[:40]
            raise InputError(f"{self.place(row)}, column {column + 1}: {cell!r} is no number")
        return numbers

    def texts(self, column: int) -> Texts:
        return to_labels(self.cells(column))

    def _numbers_and_words(self, column: int) -> tuple[Floats, Bools]:
        if column not in self._parsed:
            self._parsed[column] = to_numbers(self.cells(column), self.decimal)
        return self._parsed[column]

    def place(self, row: int) -> str:
        return f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"

    def describe(self, column: int) -> str:
        return repr(self.names[column]) if self.names[column] else f"column {column + 1}"

    def find(self, *keys: str) -> int | None:
        """The column of the first key that there is. Keys are names as `key_of` spells them."""
        own = [key_of(name) for name in self.names]
        return next((own.index(key) for key in keys if key in own), None)

    def has(self, *keys: str) -> bool:
        return set(keys) <= set(map(key_of, self.names))

    def stating(self, **facts: Any) -> "RawTable":
        """With these fields of the header."""
        return replace(self, header=replace(self.header, **facts))

    def noted(self, note: str, flag: str | None = None) -> "RawTable":
        return replace(self, notes=[*self.notes, note], flags=(*self.flags, flag) if flag else self.flags)

    def with_column(self, name: str, values: np.ndarray) -> "RawTable":
        """With one more column at the end. A single value fills it."""
        added = _in_memory(lambda _: np.broadcast_to(values, self.n_rows))

        def scan(column: int, rows: Ints | None) -> Iterator[np.ndarray]:
            return (self.scan if column < len(self.names) else added)(column, rows)

        return replace(self, names=[*self.names, name], scan=scan, _parsed=dict(self._parsed))

    def with_columns(self, names: list[str], columns: Sequence[np.ndarray]) -> "RawTable":
        """With these columns and rows in place of its own."""
        other = from_arrays(names, columns)
        return replace(self, names=names, n_rows=other.n_rows, scan=other.scan, lines=None, _parsed={})

    def only(self, rows: Ints) -> "RawTable":
        """Some of the rows, in order. Each of their columns is read from the file once."""
        scan = _in_memory(cache(lambda column: concatenated(list(self.scan(column, rows)))))
        lines = None if self.lines is None else self.lines[rows]
        return replace(self, n_rows=rows.size, scan=scan, lines=lines, _parsed={})

    def check_faults(self) -> None:
        if self.faults and self.lines is not None:
            for line in self.lines[np.isin(self.lines, list(self.faults))][:1]:
                raise InputError(f"line {line} {self.faults[line]}")


def key_of(name: str) -> str:
    """A column's name in lower case, without its unit, spaces and punctuation: `Mag Error` is magerror.

    Fink's prefix, as in `i:magpsf` or `r:psfFlux`, goes too.
    """
    return re.sub(r"^[ir]:|[(\[].*|[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def check_rows(n_rows: int) -> None:
    if n_rows > MAX_POINTS:
        raise InputError(f"more than the limit of {MAX_POINTS:,} points for one star", "too_large")


def from_arrays(names: list[str], columns: Sequence[np.ndarray]) -> RawTable:
    return RawTable(names, len(columns[0]) if columns else 0, _in_memory(columns.__getitem__))


def _in_memory(cells: Callable[[int], np.ndarray]) -> Scan:
    return lambda column, rows: iter([cells(column) if rows is None else cells(column)[rows]])
