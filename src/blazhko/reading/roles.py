"""Decide which column is which: from the settings, else from the names, else from the values."""

import re
from dataclasses import dataclass

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.reading.column_names import Name
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

_BAND_LABEL = re.compile(r"(z|ztf|sdss)?[_ -]?[ugrizybvjhkco][c'p]?|[br]p", re.IGNORECASE)
_NAME_THEM = "set read.time_column, read.mag_column or read.flux_column, and read.error_column"


@dataclass(frozen=True)
class Roles:
    time: int
    value: int
    kind: str  # "mag" or "flux"
    error: int | None
    band: int | None
    chunk: int | None
    quality: int | None


def assign_roles(table: RawTable, settings: ReadSettings) -> Roles:
    columns = _Columns(table)
    band = columns.given(settings.band_column, "band")
    chunk = columns.given(settings.chunk_column, "chunk")
    error = columns.given(settings.error_column, "error")
    time = columns.given(settings.time_column, "time")
    kind = "flux" if settings.flux_column else "mag" if settings.mag_column else None
    value = columns.given(settings.flux_column or settings.mag_column, kind or "")
    if settings.band_column is None:
        band = columns.band()
    if settings.chunk_column is None:
        chunk = columns.named("chunk")
    quality = columns.named("quality")
    if time is None:
        time = columns.named("time")
    if value is None:
        value, kind = columns.brightness(settings.band)
    if time is None:
        time = columns.time_by_values()
    if value is None:
        value = columns.brightness_by_values(has_error=error is not None)
    if settings.error_column is None:
        error = columns.error_of(value)
    for column in (time, value, error):
        if column is not None and not table.is_numeric(column):
            example = str(table.preview[column][0])[:30]
            raise InputError(f"{table.describe(column)} holds text such as {example!r}, not numbers")
    return Roles(time, value, kind or _kind_by_values(table, value), error, band, chunk, quality)


class _Columns:
    """Hands out each column once."""

    def __init__(self, table: RawTable) -> None:
        self._table, self._names = table, [Name.of(name) for name in table.names]
        self._free = list(range(len(table.names)))

    def given(self, key: str | int | None, role: str) -> int | None:
        if key is None or key == "none":
            return None
        names = self._table.names
        if isinstance(key, int):
            found = [key - 1] if key <= len(names) else []
        else:
            found = [i for i, name in enumerate(names) if name.casefold() == key.strip().casefold()] or [
                i for i, name in enumerate(self._names) if name.bare == Name.of(key).bare != ""
            ]
        if len(found) != 1 or found[0] not in self._free:
            have = ", ".join(names) if any(names) else f"{len(names)} without names"
            problem = (
                "is used twice" if len(found) == 1 else "fits several columns" if found else "is no column"
            )
            raise InputError(f"read.{role}_column {key!r} {problem}; the file has {have}", "ambiguous")
        return self._take(found[0])

    def named(self, role: str) -> int | None:
        ranks = {i: rank for i in self._free if (rank := self._names[i].rank(role)) is not None}
        if role in ("time", "mag", "flux", "value") and any(map(self._has_numbers, ranks)):
            ranks = {i: rank for i, rank in ranks.items() if self._has_numbers(i)}
        best = [i for i, rank in ranks.items() if rank == min(ranks.values())]
        if len(best) > 1:
            setting = "mag" if role == "value" else role
            listed = " and ".join(map(self._table.describe, best))
            raise InputError(f"{listed} could each be the {role}; set read.{setting}_column", "ambiguous")
        return self._take(best[0]) if best else None

    def band(self) -> int | None:
        if (column := self.named("band")) is not None:
            return column
        for column in self._free:
            # Without a header, a column of letters can only be judged by its letters.
            labels = set() if self._table.is_numeric(column) else set(self._table.preview[column])
            flags = re.search("flag|grade|qual|cam", self._names[column].bare)
            if labels and not flags and all(_BAND_LABEL.fullmatch(label) for label in labels):
                return self._take(column)
        return None

    def brightness(self, band: str | int | None) -> tuple[int | None, str | None]:
        letter = str(band).casefold()
        for column in self._free if band is not None else []:
            if self._names[column].bare in (letter, f"{letter}mag", f"mag{letter}"):
                return self._take(column), "mag"
        for role in ("mag", "flux", "value"):
            if (found := self.named(role)) is not None:
                in_mag = {"mag", "mmag"} & set(self._names[found].words)
                return found, "mag" if in_mag else None if role == "value" else role
        return None, None

    def time_by_values(self) -> int:
        spans = {i: np.ptp(self._finite(i)) for i in self._unexplained()}
        ordered = [i for i in spans if spans[i] > 0 and abs(np.sign(np.diff(self._finite(i))).mean()) > 0.95]
        if len(ordered) == 1 and len(spans) <= 3:
            return self._take(ordered[0])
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
            if self._names[column].is_error_of(self._names[value]):
                return column
        general = [i for i in left if self._names[i].rank("error") is not None]
        if len(general) == 1:
            return general[0]
        if len(left) == 1 and (self._names[left[0]].is_error or not self._names[value].bare):
            return left[0] if self._looks_like_error(left[0], value) else None
        return None

    def _looks_like_error(self, error: int, value: int) -> bool:
        errors, values = self._finite(error), self._finite(value)
        low, high = np.quantile(values, [0.1, 0.9])
        return bool(np.quantile(errors, 0.1) >= 0 and np.median(errors) < high - low)

    def _unexplained(self) -> list[int]:
        """Free columns of numbers, other than row counters."""
        numeric = [i for i in self._free if self._has_numbers(i)]
        return [i for i in numeric if not (len(numeric) > 2 and (np.diff(self._finite(i)) == 1).all())]

    def _has_numbers(self, column: int) -> bool:
        return self._table.is_numeric(column) and self._finite(column).size > 0

    def _finite(self, column: int) -> Floats:
        values = self._table.preview[column]
        return values[np.isfinite(values)]

    def _take(self, column: int) -> int:
        self._free.remove(column)
        return column


def _kind_by_values(table: RawTable, column: int) -> str:
    values = table.preview[column]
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
