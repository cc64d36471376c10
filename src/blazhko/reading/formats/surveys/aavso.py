"""Exports of the AAVSO International Database: many observers, each with a zero point, and times in UTC."""

import csv
import re
from collections.abc import Iterator

import numpy as np

from blazhko.reading.cells import parse_number
from blazhko.reading.formats.delimited import table_of_cells
from blazhko.reading.formats.surveys.layout import Layout, best_time, last_column, rows_marked, values_of
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

AAVSO_HEADER = re.compile(r"\AJD([,\t])Magnitude\1Uncertainty\1HQuncertainty\1Band\1")
_NOT_STANDARD = ("dif", "diff", "step")


def read_aavso(lines: Iterator[tuple[int, str]]) -> RawTable:
    """The AAVSO does not quote the observers' comments, which hold separators and line breaks."""
    header = next(lines)[1]
    separator = header[len("JD")]
    names = header.rstrip(separator).split(separator)
    rows: list[str] = []
    for _, line in lines:
        if re.match(rf"2\d{{6}}(\.\d*)?{separator}", line):
            rows.append(line)
        elif rows and not line.startswith("JD") and rows[-1].count(separator) < len(names) - 1:
            rows[-1] += f" {line}"
    split = [_split(row, separator, len(names)) for row in rows]
    # Rows may end with one more separator than the header, and then all do.
    width = len(names) + all(len(cells) > len(names) and not cells[-1] for cells in split)
    comment = names.index("Comments") if "Comments" in names else len(names) - 1
    return table_of_cells(names, [_mended(cells, width, comment)[: len(names)] for cells in split])


def _split(row: str, separator: str, width: int) -> list[str]:
    quoted = next(csv.reader([row], delimiter=separator))
    # A lone quotation mark swallows the rest of the row.
    return quoted if len(quoted) >= width else row.split(separator)


def _mended(cells: list[str], width: int, comment: int) -> list[str]:
    # A magnitude such as 12.3: is one that the observer doubts.
    cells[1] = "" if parse_number(cells[1]) is None else cells[1]
    surplus = max(len(cells) - width, 0)
    return [*cells[: comment + 1], *cells[comment + 1 + surplus :], *[""] * (width - len(cells))]


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    value = table.find("magnitude", "mag")
    if not table.has("jd", "band") or value is None or table.find("hquncertainty", "fainterthan") is None:
        return None
    own = np.broadcast_to(values_of(table, "uncertainty", "uncert"), table.numbers(value).shape)
    table = table.with_column(
        "Uncertainty or HQuncertainty", np.where(own > 0, own, values_of(table, "hquncertainty"))
    )
    is_differential = rows_marked(table, ("measurementmethod", "mtype"), _NOT_STANDARD)
    return Layout(
        table,
        best_time(table, ("hjd",), ("jd",)),
        value,
        last_column(table),
        table.find("band"),
        table.find("observercode", "observer", "by"),
        limits=rows_marked(table, ("fainterthan",)),
        rejected={
            "a discrepant value": rows_marked(table, ("validationflag", "val"), ("t",)),
            "a magnitude on another scale": is_differential & ~is_differential.all(),
        },
    )
