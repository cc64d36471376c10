"""Calendar dates, as text or as numbers, turned into Julian dates."""

import re
import warnings
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from blazhko.arrays import Floats, Texts
from blazhko.errors import InputError
from blazhko.reading.formats.cells import MISSING

_YEAR_FIRST = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(\.\d+)?(?:[T ]+(\d\d?:\d\d.*))?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})([T ]+\d\d?:\d\d.*)?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH, _GAP = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]{{0,6}}", r"[-/., \t]{1,2}"
# 7 Oct 2015, Oct 7, 2015 and 2015 Oct 7.397.
_NAMED_MONTH = [
    re.compile(rf"(?<![\w.:]){form}(?![\d.:])(?:,(?= \d\d?:))?", re.IGNORECASE | re.ASCII)
    for form in (
        rf"(?P<day>\d\d?){_GAP}{_MONTH}{_GAP}(?P<year>\d{{4}})",
        rf"{_MONTH}{_GAP}(?P<day>\d\d?){_GAP}(?P<year>\d{{4}})",
        rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}(?P<day>\d\d?(\.\d+)?)",
    )
]
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d*)?)?(Z| ?[AP]M)?")
# The years of photometry, and the numbers that can stand for them.
FIRST_YEAR, LAST_YEAR = 1800, 2200
# In years: 5 minutes. Times that are rounded more than this blur the rise of an RR Lyrae star.
FINEST_ROUNDING = 1e-5
# Times of night gather on the clock's face at least this much, where 0 is evenly spread and 1 one instant.
NIGHTLY = 0.5


def as_one_word(text: str) -> str:
    """With each date that names its month written as 2015-10-7."""

    def year_first(match: re.Match[str]) -> str:
        return f"{match['year']}-{_MONTHS.index(match['month'].casefold()) + 1}-{match['day']}"

    if re.search("[a-zA-Z]{3}", text):
        for form in _NAMED_MONTH:
            text = form.sub(year_first, text)
    return text


def is_date(cell: str) -> bool:
    return bool(_YEAR_FIRST.fullmatch(cell := as_one_word(cell.strip())) or _YEAR_LAST.fullmatch(cell))


def are_dates(cells: np.ndarray) -> bool:
    return cells.dtype.kind == "U" and _most_of(cells, is_date)


def are_times_of_day(cells: np.ndarray) -> bool:
    return cells.dtype.kind == "U" and _most_of(cells, _CLOCK.fullmatch)


def _most_of(cells: np.ndarray, fits: Any) -> bool:
    written = cells[cells != ""]
    sample = [cell for cell in written[:: 1 + written.size // 100].tolist() if not _is_missing(cell)]
    return 2 * sum(bool(fits(cell)) for cell in sample) > len(sample)


def _is_missing(cell: str) -> bool:
    return cell.strip().lower() in MISSING or cell == "NaT"


def from_text(dates: Texts, times_of_day: Texts | None = None) -> Floats:
    """Dates in UTC, unless they state an offset."""
    cells = list(map(as_one_word, dates.tolist()))
    if times_of_day is not None:
        cells = [
            "" if _is_missing(day) or _is_missing(clock) else f"{re.split('[T ]', day)[0]} {clock}"
            for day, clock in zip(cells, times_of_day.tolist(), strict=True)
        ]
    moments = [None if _is_missing(cell) else _moment(cell) for cell in _with_year_first(cells)]
    return _with_time_of_day(from_datetimes(np.array(moments, "datetime64[us]")))


def _with_year_first(cells: list[str]) -> list[str]:
    """In 07/10/2015, the day is whichever place passes 12 in some other date."""
    matches = [_YEAR_LAST.fullmatch(cell) for cell in cells]
    if not (found := list(filter(None, matches))):
        return cells
    is_day_first, is_day_second = (any(int(match[place]) > 12 for match in found) for place in (1, 3))
    if is_day_first == is_day_second:
        raise InputError(
            f"the date {found[0][0]!r} could have its day or its month first; "
            "write dates as 2015-10-07T09:32:04",
            "ambiguous",
        )
    order = r"\4-\3-\1\5" if is_day_first else r"\4-\1-\3\5"
    return [match.expand(order) if match else cell for match, cell in zip(matches, cells, strict=True)]


def _moment(cell: str) -> datetime:
    try:
        if not (match := _YEAR_FIRST.fullmatch(cell)):
            raise ValueError(cell)
        year, month, day, fraction, clock = match.groups()
        clock = re.sub(r"^(?=\d:)", "0", re.sub(" |UTC?$", "", clock or "00:00"))
        if half := re.fullmatch(r"(0[1-9]|1[0-2])(.*)([AP])M", clock, re.IGNORECASE):
            clock = f"{int(half[1]) % 12 + 12 * (half[3] in 'Pp'):02}{half[2]}"
        moment = datetime.fromisoformat(f"{year}-{month:0>2}-{day:0>2}T{clock}") + timedelta(
            float(fraction or 0)
        )
        return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        raise InputError(f"{cell!r} is no date such as 2015-10-07T09:32:04") from None


def from_datetimes(moments: np.ndarray) -> Floats:
    return _julian(moments, ~np.isnat(moments), "datetime64")


def are_packed(middle: float) -> bool:
    """Whether a typical value is a date written as one number: 20151007.397 or 20151007093204."""
    return any(FIRST_YEAR * unit < middle < LAST_YEAR * unit for unit in (1e4, 1e10))


def from_packed(values: Floats) -> Floats | None:
    """None if the digits are no dates after all."""
    known = np.isfinite(values)
    has_clock = np.nanmedian(values) > 1e10
    day, rest = np.divmod(values[known], 1e6 if has_clock else 1)
    if has_clock:
        rest = (rest // 1e4 + rest // 100 % 100 / 60 + rest % 100 / 3600) / 24
    days, places = np.unique(day.astype(np.int64), return_inverse=True)
    try:
        midnights = [datetime(each // 10_000, each // 100 % 100, each % 100) for each in days.tolist()]
    except (ValueError, OverflowError):
        return None
    julian = np.full(values.size, np.nan)
    julian[known] = from_datetimes(np.array(midnights, "datetime64[s]"))[places] + rest
    return _with_time_of_day(julian)


def from_years(years: Floats, kind: str | None = None) -> Floats:
    """`kind` is "jyear", or "decimalyear" for fractions of the calendar year.

    They differ by up to a day. Unless it is stated, the kind is the one that puts the times at night.
    """
    known = (years > FIRST_YEAR) & (years < LAST_YEAR)
    if np.allclose(years[known], np.round(years[known], 4), rtol=0, atol=FINEST_ROUNDING / 100):
        raise InputError("the times are years with four decimals or fewer, too coarse for a pulsation")
    if kind:
        return _julian(years, known, kind)
    calendar, julian = _julian(years, known, "decimalyear"), _julian(years, known, "jyear")
    return julian if nightliness(julian) > max(NIGHTLY, 1.1 * nightliness(calendar)) else calendar


def look_like_years(values: Floats) -> bool:
    """Years such as 2015.76 are also TESS's days. As years, those from the ground all fall at night."""
    known = np.unique(values[np.isfinite(values)])
    if known.size < 30 or not FIRST_YEAR < known[0] <= known[-1] < LAST_YEAR:
        return False
    year = np.floor(known)
    calendar_days = (known - year) * np.where(year % 4 == 0, 366, 365)
    # An even cadence can keep step with any clock.
    steps = np.diff(known)
    is_even = np.mean(np.abs(steps / np.median(steps) - 1) < 0.01) > 0.5
    return not is_even and max(nightliness(calendar_days), nightliness(known * 365.25)) > NIGHTLY


def nightliness(days: Floats) -> float:
    return float(np.abs(np.nanmean(np.exp(2j * np.pi * days))))


def _julian(values: np.ndarray, known: np.ndarray, kind: str) -> Floats:
    from astropy.time import Time

    julian = np.full(values.shape, np.nan)
    if known.any():
        # ERFA warns of years without a table of leap seconds.
        with warnings.catch_warnings(action="ignore"):
            julian[known] = Time(values[known], format=kind, scale="utc").jd
    return julian


def _with_time_of_day(julian: Floats) -> Floats:
    known = julian[np.isfinite(julian)]
    if known.size > 1 and np.all(known % 1 == 0.5):
        raise InputError("the dates have no time of day, which a pulsation needs")
    return julian
