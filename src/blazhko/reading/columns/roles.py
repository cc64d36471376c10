"""Decide which column is which: from the settings, else the survey, else the names and the values."""

import re
from dataclasses import dataclass

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.reading.columns.names import MIN_ROWS, Name, band_of_time, has_flux_unit, split_band
from blazhko.reading.formats.surveys.layout import Layout
from blazhko.reading.raw_table import RawTable, key_of
from blazhko.reading.time.dates import are_dates
from blazhko.settings.read import ReadSettings

BAND_LABEL = re.compile(r"(z|ztf|sdss)?[_ -]?[ugrizybvjhkco][c'p]?|[br]p", re.IGNORECASE)
_NAME_THEM = "set read.time_column, read.mag_column or read.flux_column, and read.error_column"
_BRIGHTNESS = ("mag", "flux", "value")
# Whatever its name, a column loses to another that has this many times as many values.
_FULLER_TIME, _FULLER_BRIGHTNESS = 1.1, 2.0
# How pandas and others call the row numbers that they write first.
_INDEX_KEYS = ("", "index", "unnamed0")


@dataclass(frozen=True)
class Roles:
    time: int
    value: int
    kind: str  # "mag" or "flux"
    error: int | None
    band: int | None
    chunk: int | None
    quality: int | None


def assign_roles(table: RawTable, settings: ReadSettings, layout: Layout | None = None) -> Roles:
    columns = _Columns(table)
    band = columns.given(settings.band_column, "band")
    chunk = columns.given(settings.chunk_column, "chunk")
    error = columns.given(settings.error_column, "error")
    time = columns.given(settings.time_column, "time")
    kind = "flux" if settings.flux_column else "mag" if settings.mag_column else None
    value = columns.given(settings.flux_column or settings.mag_column, kind or "")
    columns.given(settings.star_column, "star")
    survey = layout if layout and layout.names_columns else None

    if settings.band_column is None:
        band = columns.free(survey.band) if survey else columns.band()
    if settings.chunk_column is None:
        chunk = columns.free(survey.chunk) if survey else columns.named("chunk")
    quality = columns.named("quality")
    if None in (time, value) and columns.starts_with_labels():
        raise InputError(
            "column 1 has a few whole numbers, each in many rows; if they are the stars', set "
            f"read.star_column to 1, or give `blazhko init` --star-column 1; if not, {_NAME_THEM}",
            "ambiguous",
        )
    band_times = columns.times_of_bands() if time is None and not survey else {}
    if time is None:
        time = columns.free(survey.time) if survey and survey.time is not None else columns.named_time()
    if value is None and survey and (value := columns.free(survey.value)) is not None:
        kind = "flux" if survey.is_flux else "mag"
    if value is None:
        value, kind = columns.brightness(settings.band)
    if value is not None and (own := split_band(table.names[value])):
        time = band_times.get(own[0], time)
    if time is None:
        time = columns.time_by_values()
    if value is None:
        value = columns.brightness_by_values(has_error=error is not None)
    if settings.error_column is None:
        error = columns.free(survey.error) if survey and value == survey.value else columns.error_of(value)

    for column in (None if are_dates(table.values(time)) else time, value, error):
        if column is not None and not table.is_numeric(column):
            example = str(table.values(column)[0])[:30]
            raise InputError(f"{table.describe(column)} holds text such as {example!r}, not numbers")
    if not settings.mag_column and has_flux_unit(table.names[value]):
        kind = "flux"
    return Roles(time, value, kind or _kind_by_values(table, value), error, band, chunk, quality)


def find_column(table: RawTable, key: str | int, role: str) -> int:
    """The column that a setting names, by its name or its position from 1."""
    names = table.names
    if isinstance(key, int):
        found = [key - 1] if key <= len(names) else []
    else:
        found = [i for i, name in enumerate(names) if name.casefold() == key.strip().casefold()]
        found = found or [i for i, name in enumerate(names) if key_of(name) == key_of(key) != ""]
        found = found or [i for i, name in enumerate(names) if Name.of(name).bare == Name.of(key).bare != ""]
        # An array of a nested table has lost the name of its struct.
        found = found or [i for i, name in enumerate(names) if name == key.rpartition(".")[2] != ""]
    if len(found) != 1:
        raise _bad_setting(table, key, role, "fits several columns" if found else "is no column")
    return found[0]


def _bad_setting(table: RawTable, key: str | int, role: str, problem: str) -> InputError:
    have = ", ".join(table.names) if any(table.names) else f"{len(table.names)} without names"
    return InputError(f"read.{role}_column {key!r} {problem}; the file has {have}", "ambiguous")


def is_counter(values: Floats) -> bool:
    """Whether they are row or cadence numbers: whole, and nearly all one more than the last."""
    known = values[np.isfinite(values)]
    return bool(known.size > 2 and np.all(known % 1 == 0) and np.mean(np.abs(np.diff(known)) == 1) > 0.8)


class _Columns:
    """Hands out each column once."""

    def __init__(self, table: RawTable) -> None:
        self._table, self._names = table, [Name.of(name) for name in table.names]
        self._free = list(range(len(table.names)))

    def given(self, key: str | int | None, role: str) -> int | None:
        if key is None or key == "none":
            return None
        if (column := self.free(find_column(self._table, key, role))) is None:
            raise _bad_setting(self._table, key, role, "is used twice")
        return column

    def free(self, column: int | None) -> int | None:
        return self._take(column) if column is not None and column in self._free else None

    def starts_with_labels(self) -> bool:
        """Without a header, the stars' numbers could pass for times or for errors."""
        if len(self._names) < 3 or any(self._table.names) or 0 not in self._free or not self._has_numbers(0):
            return False
        values = self._finite(0)
        return bool(np.all(values % 1 == 0) and 1 < np.unique(values).size <= values.size / MIN_ROWS)

    def named(self, role: str, among: list[int] | None = None) -> int | None:
        candidates = self._free if among is None else among
        ranks = {i: rank for i in candidates if (rank := self._names[i].rank(role)) is not None}
        best = [i for i, rank in ranks.items() if rank == min(ranks.values())]
        if len(best) > 1:
            setting = "mag" if role == "value" else role
            listed = " and ".join(map(self._table.describe, best))
            raise InputError(f"{listed} could each be the {role}; set read.{setting}_column", "ambiguous")
        return self._take(best[0]) if best else None

    def named_time(self) -> int | None:
        named = [i for i in self._free if self._names[i].rank("time") is not None]
        counted = [i for i in named if self._names[i].per_day == 1 and self._is_counter(i)]
        sound = self._fullest([i for i in named if i not in counted], _FULLER_TIME)
        if not sound and (counted or self._dates()):
            return None
        return self.named("time", sound or named)

    def times_of_bands(self) -> dict[str, int]:
        """Journals print the bands side by side, each with its own times."""
        titles = self._table.names
        parts = filter(None, map(split_band, titles))
        measured = {band for band, stem in parts if Name.of(stem).bare in ("mag", "flux")}
        times = {band: i for i in self._free if (band := band_of_time(titles[i])) and band in measured}
        return {band: self._take(column) for band, column in times.items()}

    def band(self) -> int | None:
        if (column := self.named("band")) is not None:
            return column
        for column in self._free:
            # Without a header, a column of letters can only be judged by its letters.
            labels = set() if self._table.is_numeric(column) else set(self._table.texts(column).tolist())
            other = re.search("flag|grade|qual|cam|star|obj|target|name|id$", self._names[column].bare)
            if labels and not other and all(BAND_LABEL.fullmatch(label) for label in labels):
                return self._take(column)
        return None

    def brightness(self, band: str | int | None) -> tuple[int | None, str | None]:
        letter = str(band).casefold()
        for column in self._free if band is not None else []:
            if self._names[column].bare in (letter, f"{letter}mag", f"mag{letter}"):
                return self._take(column), "mag"
        named = [i for i in self._free if any(self._names[i].rank(role) is not None for role in _BRIGHTNESS)]
        if any(self._names[i].bare == "x" for i in self._free) and len(self._unexplained()) > 2:
            # Beside a time and an x, y is a place on the detector.
            named = [i for i in named if self._names[i].bare != "y"]
        varying = [
            i for i in named if self._has_numbers(i) and np.ptp(self._finite(i)) and not self._is_counter(i)
        ]
        sound = self._fullest(varying or named, _FULLER_BRIGHTNESS) or named
        for role in _BRIGHTNESS:
            if (found := self.named(role, sound)) is not None:
                in_mag = {"mag", "mmag"} & set(self._names[found].words)
                return found, "mag" if in_mag else None if role == "value" else role
        return None, None

    def time_by_values(self) -> int:
        spans = {i: np.ptp(self._finite(i)) for i in self._unexplained()}
        ordered = [i for i in spans if spans[i] > 0 and abs(np.sign(np.diff(self._finite(i))).mean()) > 0.95]
        if len(ordered) == 1 and len(spans) <= 3:
            return self._take(ordered[0])
        if len(dates := self._dates()) == 1:
            return self._take(dates[0])
        first = next(iter(spans), None)
        if (
            first is not None
            and len(spans) <= 3
            and (spans[first] > 3 or spans[first] == max(spans.values()))
        ):
            return self._take(first)
        raise InputError(
            f"cannot tell which of its {len(self._names)} columns is which; {_NAME_THEM}", "ambiguous"
        )

    def brightness_by_values(self, has_error: bool) -> int:
        left = [i for i in self._unexplained() if not self._names[i].is_error]
        if len(left) == 1:
            return self._take(left[0])
        if len(left) == 2 and not has_error:
            for value, error in (left, left[::-1]):
                if self._looks_like_error(error, value):
                    return self._take(value)
        raise InputError(f"cannot tell which column is the brightness; {_NAME_THEM}", "ambiguous")

    def error_of(self, value: int) -> int | None:
        left = self._unexplained()
        for column in left:
            if self._names[column].is_error_of(self._names[value]) and self._same_number(column, value):
                return column
        general = [i for i in left if self._names[i].rank("error") is not None]
        if len(general) == 1:
            return general[0]
        if len(left) == 1 and (self._names[left[0]].is_error or not self._names[value].bare):
            return left[0] if self._looks_like_error(left[0], value) else None
        return None

    def _same_number(self, error: int, value: int) -> bool:
        """MAG_1 has MER_1, and not the error of another aperture."""
        own, other = (re.findall(r"\d+", key_of(self._table.names[i])) for i in (error, value))
        return not own or not other or own == other

    def _looks_like_error(self, error: int, value: int) -> bool:
        if not self._has_numbers(value):
            return False
        errors, values = self._finite(error), self._finite(value)
        low, high = np.quantile(values, [0.1, 0.9])
        return bool(np.quantile(errors, 0.1) >= 0 and np.median(errors) < high - low)

    def _fullest(self, columns: list[int], margin: float) -> list[int]:
        counts = {i: self._finite(i).size for i in columns if self._has_numbers(i)}
        return [i for i, count in counts.items() if margin * count >= max(counts.values())]

    def _dates(self) -> list[int]:
        return [i for i in self._free if not self._table.is_numeric(i) and are_dates(self._table.texts(i))]

    def _unexplained(self) -> list[int]:
        """Free columns of numbers, other than row numbers."""
        return [i for i in self._free if self._has_numbers(i) and not self._is_counter(i)]

    def _is_counter(self, column: int) -> bool:
        if not self._has_numbers(column):
            return False
        values = self._finite(column)
        # The index of a table that was filtered or sorted has gaps, and no order.
        is_index = column == 0 and key_of(self._table.names[0]) in _INDEX_KEYS and len(self._names) > 2
        if is_index and np.all(values % 1 == 0) and np.unique(values).size == values.size:
            return bool(any(self._table.names) or values.max() < 10 * values.size)
        return is_counter(values)

    def _has_numbers(self, column: int) -> bool:
        return self._table.is_numeric(column) and self._finite(column).size > 0

    def _finite(self, column: int) -> Floats:
        values = self._table.values(column)
        return values[np.isfinite(values)]

    def _take(self, column: int) -> int:
        self._free.remove(column)
        return column


def _kind_by_values(table: RawTable, column: int) -> str:
    values = table.values(column)
    values = values[np.isfinite(values)]
    real = values[np.abs(np.abs(values) - 99.5) > 0.5]
    low, middle, high = np.quantile(real if real.size else np.append(values, 0), [0.05, 0.5, 0.95])
    if low > 0 and (middle > 30 or 0.8 < middle < 1.25):
        return "flux"
    if high - low < 3 and (3 < middle <= 30 or (low < 0 and middle > -30)):
        return "mag"
    raise InputError(
        f"{table.describe(column)}, about {middle:.3g}, could be flux or magnitude; "
        f"set read.flux_column or read.mag_column to {column + 1}",
        "ambiguous",
    )
