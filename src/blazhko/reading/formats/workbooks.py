"""Excel workbooks, as lines of text for the readers of light curves and of star lists."""

import csv
import io
import re
from datetime import date
from pathlib import Path
from zipfile import ZipFile

from blazhko.errors import InputError
from blazhko.limits import MAX_FILE_BYTES
from blazhko.reading.formats.damage import naming_damage

Sheet = list[tuple[object, ...]]


def workbook_lines(path: Path, title: str | None = None) -> list[str]:
    """The rows of the longest sheet, with tabs between the cells. Sheets with a cell `title` come first."""
    from openpyxl import load_workbook

    with naming_damage("workbook or zip archive"):
        with ZipFile(path) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(
                    "this is a zip archive or a workbook other than .xlsx; unpack it, or save it as CSV"
                )
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                raise InputError(f"unpacked, it is over the limit of {MAX_FILE_BYTES >> 20} MB", "too_large")
        # From an open file, since openpyxl judges a path by its suffix.
        with path.open("rb") as file:
            book = load_workbook(file, read_only=True, data_only=True)
            sheets = []
            for sheet in book.worksheets:
                # Some programs state a wrong size.
                sheet.reset_dimensions()
                sheets.append(list(sheet.iter_rows(values_only=True)))
    titled = [sheet for sheet in sheets if title and _has_cell(sheet, title)]
    return _lines(_only_table(titled or sheets))


def _has_cell(sheet: Sheet, text: str) -> bool:
    return any(_cell(value).casefold() == text for row in sheet for value in row)


def _only_table(sheets: list[Sheet]) -> Sheet:
    lengths = [sum(any(cell is not None for cell in row) for row in rows) for rows in sheets]
    if sum(2 * length > max(lengths) for length in lengths) > 1:
        raise InputError(
            "the workbook has several sheets of like length; save the one to use by itself", "ambiguous"
        )
    return sheets[lengths.index(max(lengths))] if sheets else []


def _lines(rows: Sheet) -> list[str]:
    width, text = max(map(len, rows), default=0), io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([*map(_cell, row), *[""] * (width - len(row))] for row in rows)
    return text.getvalue().split("\n")


def _cell(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()
    return "" if value is None else re.sub(r"\s", " ", str(value)).strip()
