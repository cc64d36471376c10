"""Muniwin (C-Munipack): the variable less the comparison star, with a line of settings under the header."""

import re

from blazhko.reading.formats.surveys.layout import Layout, last_column
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    value, time = table.find("vc", "vc1"), table.find("jdhel", "hjd", "jd", "jdgeo")
    if value is None or time is None or table.find("s1") != value + 1:
        return None
    stated = dict(
        re.findall(r"(Filter|JD): *([^,\s]+(?: [^,:\s]+(?![^,\s]))*)", table.keywords.get("PREAMBLE", ""))
    )
    if stated.get("JD") == "heliocentric" or table.has("jdhel"):
        table = table.with_column("heliocentric JD", table.numbers(time))
        time = last_column(table)
    return Layout(table.stating(band=stated.get("Filter"), relative=True), time, value, value + 1)
