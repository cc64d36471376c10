"""OGLE: three columns without a header. The file's name is the star's, and its folder's is the band."""

import re

import numpy as np

from blazhko.quantities import are_julian_dates
from blazhko.reading.formats.surveys.layout import Layout
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

TIME_ZERO = 2450000.0
# The days from that zero to beyond the survey's present.
LAST_DAY = 20_000
_NAME = re.compile(r"OGLE-[A-Z]+-[A-Z0-9]+-\d+", re.IGNORECASE)


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    path = table.keywords.get("PATH")
    if path is None or not (name := _NAME.match(path.name)):
        return None
    suffix = re.match(r"[._-]([IV])\b", path.name[name.end() :])
    band = suffix[1] if suffix else table.header.band
    table = table.stating(target=f"OGLE {name[0].upper()}", band=band)
    is_original = len(table.names) == 3 and (not any(table.names) or table.find("hjd") == 0)
    if not is_original or not table.is_numeric(0):
        return Layout(table, None, None, names_columns=False)
    time = table.numbers(0)
    is_shortened = bool(np.nanmax(time) < LAST_DAY)
    zero = TIME_ZERO if is_shortened and settings.time_system is None else None
    barycentric = True if is_shortened or are_julian_dates(time) else None
    return Layout(table.stating(time_zero=zero, barycentric=barycentric), None, None, names_columns=False)
