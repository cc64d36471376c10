"""The Catalina surveys: unfiltered, in UTC, with a number for the star from each telescope."""

from blazhko.instruments import TIME_ZEROS
from blazhko.reading.formats.surveys.layout import Layout, values_of
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    time = table.find("mjd", "obstime")
    if time is None or not table.has("mag", "magerr") or table.find("masterid", "blend") is None:
        return None
    is_blended = values_of(table, "blend") > 0
    return Layout(
        table.stating(time_zero=TIME_ZEROS["MJD"], barycentric=False, band="clear"),
        time,
        table.find("mag"),
        table.find("magerr"),
        chunk=table.find("masterid"),
        # A star that is mostly blended is so by nature, and then those points are the consistent ones.
        rejected={"a blend": is_blended & (is_blended.mean() < 0.5)},
    )
