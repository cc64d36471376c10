"""From a column to days, with what is known of their zero and of their correction to the barycentre."""

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.instruments import TIME_ZEROS, YEAR
from blazhko.quantities import Times, are_julian_dates
from blazhko.reading.columns.names import Name
from blazhko.reading.columns.roles import is_counter
from blazhko.reading.raw_table import RawTable
from blazhko.reading.time.dates import (
    FIRST_YEAR,
    LAST_YEAR,
    are_packed,
    are_times_of_day,
    from_packed,
    from_text,
    from_years,
    look_like_years,
)
from blazhko.settings.read import ReadSettings

_SPACE_ZEROS = (TIME_ZEROS["BKJD"], TIME_ZEROS["BTJD"])
# BKJD and BTJD reach this after the year 2060, so larger values count from another zero.
_LAST_SPACE_DAY = 20_000


def read_times(table: RawTable, column: int, settings: ReadSettings) -> tuple[Times, list[str]]:
    """The times, and notes on how they were read."""
    name, notes = Name.of(table.names[column]), []
    zero: float | None
    implied: bool | None
    if (days := _as_dates(table, column, name)) is not None:
        notes.append("The times are calendar dates, taken as UTC.")
        zero, implied = TIME_ZEROS["JD"], False
    else:
        days = _as_days(table, column, name)
        zero, implied = _zero(days, name, table, settings)
    if not np.isfinite(days).any():
        raise InputError("no row has a time", "no_data")
    # A mission's times stay corrected whatever their column is called.
    statements = (
        settings.barycentric,
        table.header.mission and True,
        name.barycentric,
        table.header.barycentric,
        implied,
    )
    return Times(days, zero, next((bool(known) for known in statements if known is not None), None)), notes


def _as_dates(table: RawTable, column: int, name: Name) -> Floats | None:
    if not table.is_numeric(column):
        dates = table.texts(column)
        has_own_clock = any(":" in cell and "00:00:00" not in cell for cell in dates.tolist())
        # Right ascensions look like times of day too, so the column must be the date's neighbour.
        has_clock = column + 1 < len(table.names) and are_times_of_day(table.values(column + 1))
        return from_text(dates, table.texts(column + 1) if has_clock and not has_own_clock else None)
    values = table.numbers(column)
    if name.per_day != 1 or not np.isfinite(values).any():
        return None
    middle = float(np.nanmedian(values))
    if are_packed(middle):
        return from_packed(values)
    if name.is_years and FIRST_YEAR < middle < LAST_YEAR:
        return from_years(values, "jyear" if "jyear" in name.words else None)
    is_silent = name.barycentric is None and not (name.time_zero or table.header.time_zero)
    return from_years(values) if is_silent and look_like_years(values) else None


def _as_days(table: RawTable, column: int, name: Name) -> Floats:
    values = table.numbers(column)
    if name.is_years:
        return values * YEAR
    if name.per_day == 1 and is_counter(values):
        raise InputError(
            f"{table.describe(column)} counts the rows 1, 2, 3, so it is no time in days; "
            "set read.time_column to the column of times",
            "ambiguous",
        )
    return values / name.per_day


def _zero(
    days: Floats, name: Name, table: RawTable, settings: ReadSettings
) -> tuple[float | None, bool | None]:
    """The JD of time 0, and whether that system implies a correction."""
    if are_julian_dates(days):
        return TIME_ZEROS["JD"], None
    stated = name.time_zero or table.header.time_zero or None
    given = TIME_ZEROS.get(settings.time_system or "")
    implied = TIME_ZEROS["BKJD"] if table.has("sapquality") else None
    is_late = bool(np.isfinite(days).any() and np.nanmedian(days) > _LAST_SPACE_DAY)
    for zero in (stated, given, implied):
        if zero in _SPACE_ZEROS and not is_late:
            return zero, True
        if zero is not None and zero not in _SPACE_ZEROS:
            return zero, False if zero == given == TIME_ZEROS["MJD"] else None
    return None, True if implied else None
