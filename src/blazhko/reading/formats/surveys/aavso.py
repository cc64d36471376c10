"""Exports of the AAVSO International Database: many observers, each with a zero point, and times in UTC."""

import re
import statistics
from collections.abc import Iterator

import numpy as np

from blazhko.reading.formats.cells import parse_number
from blazhko.reading.formats.delimited import table_of_cells
from blazhko.reading.formats.splitting import Line, split
from blazhko.reading.formats.surveys.layout import Layout, best_time, last_column, rows_marked, values_of
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

# A header and then a row, or in exports from before 2010 a row alone: time, magnitude, two errors,
# band, observer and at least twelve more cells. Before 3.11.5, Python mismatches a possessive group.
AAVSO_START = re.compile(
    r"\A(?:JD([,\t])Magnitude\1Uncertainty\1HQuncertainty\1Band\1.*\s+2\d{6}(?:\.\d*)?\1"
    r"|2\d{6}(?:\.\d*)?([,\t])<?-?[\d.]+:?\2(?:[\d.]*\2){2}[A-Za-z][\w. ]*\2[A-Z]\w*(?:\2(?:(?!\2).)*){12})"
)
_METHOD_KEYS = ("measurementmethod", "mtype")
_OLD_NAMES = [
    *("JD", "Magnitude", "Uncertainty", "HQuncertainty", "Band", "Observer Code", "Comment Code(s)"),
    *("Comp Star 1", "Comp Star 2", "Charts", "Comments", "Transformed", "Airmass", "Validation Flag"),
    *("Cmag", "Kmag", "HJD", "Star Name", "Observer Affiliation", "Measurement Method", "Grouping Method"),
]


def read_aavso(numbered: Iterator[Line]) -> RawTable:
    """The AAVSO does not always quote the observers' comments, which hold separators and line breaks."""
    lines = list(numbered)
    first = lines[0][1]
    separator = first.lstrip("JD.0123456789")[0]
    width = _width_without_comments([line for _, line in lines], separator)
    if first.startswith("JD"):
        names = first.rstrip(separator).split(separator)
        # Rows may end with one more separator than the header, and then all do.
        width = len(names) + (width == len(names) + 1)
    else:
        names = (_OLD_NAMES + [""] * width)[:width]
    rows, n_strays = _rows(lines, separator, len(names))
    cells_of = {number: _split(row, separator, len(names)) for number, row in rows.items()}
    comment = names.index("Comments") if "Comments" in names else len(names) - 1
    mended = ((number, _mended(cells, width, comment)[: len(names)]) for number, cells in cells_of.items())
    table = table_of_cells(names, mended)
    return table.noted(f"Skipped {n_strays} lines that start with no Julian date.") if n_strays else table


def _width_without_comments(lines: list[str], separator: str) -> int:
    """A comment ends where the next three cells begin: yes or no, an airmass, and a letter."""
    before = _OLD_NAMES.index("Comments")
    after = re.compile(rf"{separator}(?i:|0|1|yes|no|true|false){separator}[\d.]*{separator}[A-Z]{separator}")
    rests = (line.split(separator, before)[-1] for line in lines)
    widths = [
        before + 1 + rest.count(separator, end.start()) for rest in rests if (end := after.search(rest))
    ]
    return statistics.mode(widths or [line.count(separator) + 1 for line in lines])


def _rows(lines: list[Line], separator: str, width: int) -> tuple[dict[int, str], int]:
    """The rows, each joined to the further lines of its comment, and the number of lines left over."""
    rows, last, n_strays = dict[int, str](), 0, 0
    for number, line in (item for item in lines if not item[1].startswith("JD")):
        if re.match(rf"2\d{{6}}(\.\d*)?{separator}", line):
            rows[last := number] = line
        elif rows and rows[last].count(separator) < width - 1:
            rows[last] += f" {line}"
        else:
            n_strays += 1
    return rows, n_strays


def _split(row: str, separator: str, width: int) -> list[str]:
    """No row is short, so quotation marks that would make it so are letters."""
    cells = split(row, separator)
    return cells if len(cells) >= width else row.split(separator)


def _mended(cells: list[str], width: int, comment: int) -> list[str]:
    # A magnitude such as 12.3: is one that the observer doubts.
    cells[1] = "" if parse_number(cells[1]) is None else cells[1]
    surplus = max(len(cells) - width, 0)
    return [*cells[: comment + 1], *cells[comment + 1 + surplus :], *[""] * (width - len(cells))]


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    value = table.find("magnitude", "mag")
    if not table.has("jd", "band") or value is None or table.find("hquncertainty", "fainterthan") is None:
        return None
    own = values_of(table, "uncertainty", "uncert")
    table = table.with_column(
        "Uncertainty or HQuncertainty", np.where(own > 0, own, values_of(table, "hquncertainty"))
    )
    is_differential = rows_marked(table, _METHOD_KEYS, ("dif", "diff"))
    is_rarer_kind = is_differential if is_differential.mean() < 0.5 else ~is_differential
    return Layout(
        table,
        best_time(table, ("hjd",), ("jd",)),
        value,
        last_column(table),
        table.find("band"),
        table.find("observercode", "observer", "by"),
        limits=rows_marked(table, ("fainterthan",)) | np.isnan(table.numbers(value)),
        rejected={
            "a discrepant value": rows_marked(table, ("validationflag", "val"), ("t",)),
            "a magnitude on another scale": is_rarer_kind | rows_marked(table, _METHOD_KEYS, ("step",)),
        },
    )
