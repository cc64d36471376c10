"""What a survey's module says of one of its tables."""

from dataclasses import dataclass, field

import numpy as np

from blazhko.arrays import Bools, Floats
from blazhko.reading.cleaning.bad_chunks import MINIMA_SHARE
from blazhko.reading.cleaning.magnitudes import MAG_PER_RELATIVE_FLUX
from blazhko.reading.raw_table import RawTable

# A column of corrected times is used only if it is filled in this share of the rows.
FULL = 0.99
_TRUE = ("true", "t", "1", "1.0", "yes", "y")


@dataclass(frozen=True)
class Layout:
    """The columns to use where the settings name none. `table` may have gained columns, and a header.

    limits : the rows whose magnitude is no measurement.
    rejected : the rows that the survey marks as bad, by cause. `read.quality_mask: none` keeps them.
    band_names : the usual names of bands that the table calls otherwise.
    names_columns : False if the columns are to be told by the general rules.
    """

    table: RawTable
    time: int | None
    value: int | None
    error: int | None = None
    band: int | None = None
    chunk: int | None = None
    is_flux: bool = False
    limits: Bools | None = None
    rejected: dict[str, Bools] = field(default_factory=dict)
    band_names: dict[str, str] = field(default_factory=dict)
    flags: tuple[str, ...] = ()
    names_columns: bool = True


def best_time(table: RawTable, corrected: tuple[str, ...], plain: tuple[str, ...]) -> int | None:
    """The column of corrected times if nearly every row has one, else that of uncorrected times."""
    first, second = table.find(*corrected), table.find(*plain)
    if first is None or second is None:
        return second if first is None else first
    return first if table.is_numeric(first) and np.mean(table.numbers(first) > 0) >= FULL else second


def rows_marked(table: RawTable, keys: tuple[str, ...], marks: tuple[str, ...] = _TRUE) -> Bools:
    """The rows whose cell in that column is one of `marks`, in any case. Without the column, none."""
    if (column := table.find(*keys)) is None:
        return np.zeros(table.n_rows, bool)
    return np.isin(np.char.lower(table.texts(column)), marks)


def values_of(table: RawTable, *keys: str) -> np.ndarray:
    """The numbers of a column, or NaN without it."""
    column = table.find(*keys)
    if column is None or not table.is_numeric(column):
        return np.full(table.n_rows, np.nan)
    return table.numbers(column)


def with_magnitudes(
    table: RawTable, name: str, flux: Floats, error: Floats, zero: Floats | float
) -> RawTable:
    """With two more columns: the magnitude of a flux, which is `zero` for a flux of 1, and its error."""
    flux = np.where(flux > 0, flux, np.nan)
    table = table.with_column(name, zero - 2.5 * np.log10(flux))
    return table.with_column(f"error of {name}", MAG_PER_RELATIVE_FLUX * error / flux)


def negative_flux(flux: Floats) -> tuple[str, ...]:
    """The flag, if so much of the flux is negative that it may be the star's minima."""
    return ("negative_flux",) if np.mean(flux <= 0) > MINIMA_SHARE else ()


def last_column(table: RawTable) -> int:
    return len(table.names) - 1
