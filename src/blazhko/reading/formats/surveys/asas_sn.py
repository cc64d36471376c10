"""ASAS-SN: both Sky Patrols and the databases. Each camera has its own zero point."""

import numpy as np

from blazhko.reading.formats.surveys.layout import Layout, best_time, last_column, rows_marked, values_of
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

# The error that marks a magnitude as a limit.
LIMIT_ERROR = 99
# The first eight cameras had V filters. With g filters they were renamed bA to bH.
V_CAMERAS = [f"b{letter}" for letter in "abcdefgh"]


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    time, error = best_time(table, ("hjd",), ("jd",)), table.find("magerr", "magerror")
    band, camera = table.find("filter", "photfilter"), table.find("camera", "cam")
    is_survey = (table.has("hjd") and camera is not None) or table.has("limit", "fwhm")
    if time is None or error is None or not is_survey or not table.has("mag", "flux"):
        return None
    if time == table.find("jd") and table.is_numeric(time):
        # Other programs, such as the AAVSO's VStar, take the JD of Sky Patrol 2 for heliocentric.
        # Under a name that says neither, it is not corrected a second time.
        table = table.with_column("time of Sky Patrol 2", table.numbers(time))
        time = last_column(table)
    if band is None and camera is not None and np.char.startswith(table.texts(camera), "b").all():
        table = table.with_column(
            "filter of the camera", np.where(np.isin(table.texts(camera), V_CAMERAS), "V", "g")
        )
        band = last_column(table)
    return Layout(
        table,
        time,
        table.find("mag"),
        error,
        band,
        camera,
        limits=values_of(table, "magerr", "magerror") >= LIMIT_ERROR,
        rejected={"a bad image": rows_marked(table, ("quality",), ("b",))},
    )
