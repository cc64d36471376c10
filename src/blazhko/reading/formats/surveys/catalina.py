"""The Catalina surveys: unfiltered, in UTC, with a number for the star from each telescope."""

import numpy as np

from blazhko.instruments import TIME_ZEROS
from blazhko.reading.formats.surveys.layout import Layout, values_of
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

# Three telescopes, each with up to four fields that overlap.
MAX_NUMBERS = 12


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    time = table.find("mjd", "obstime")
    if time is None or not table.has("mag", "magerr") or table.find("masterid", "blend") is None:
        return None
    # A plain ID numbers the star in some exports, and each detection in others.
    number = table.find("masterid", "id")
    is_number_of_star = number is not None and np.unique(table.texts(number)).size <= MAX_NUMBERS
    is_blended = values_of(table, "blend") > 0
    return Layout(
        table.stating(time_zero=TIME_ZEROS["MJD"], barycentric=False, band="clear"),
        time,
        table.find("mag"),
        table.find("magerr"),
        chunk=number if is_number_of_star else None,
        # A star that is mostly blended is so by nature, and then those points are the consistent ones.
        rejected={"a blend": is_blended & (is_blended.mean() < 0.5)},
    )
