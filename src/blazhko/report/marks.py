"""The marks file, as the report exports it or as a spreadsheet saves it again.

The Snakefile imports this, so it stays light.
"""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from blazhko.errors import SettingsError
from blazhko.reading.cells import parse_number
from blazhko.reading.decoding import check_decoded, read_loosely

MARKS = ("accepted", "rejected", "doubtful")
# `verdict` and `period` are what the report showed when the mark was made.
COLUMNS = ("star", "mark", "note", "verdict", "period")
# More data refine a period by less than this share of it. A daily or a yearly alias is further off.
SAME_PERIOD = 3e-4
_ALIASES = {"mark_note": "note", "notes": "note"}

Marks = dict[str, dict[str, str]]


def read_marks(path: Path, listed: Iterable[str]) -> Marks:
    """Each star's cells by column, or nothing if there is no file yet.

    Stars that are not `listed` and columns of the user's own are kept, so that the next export has them.
    """
    if not path.exists() and not path.is_symlink():
        return {}
    names = {_key(name): name for name in listed}
    marks: Marks = {}
    lines: dict[str, int] = {}
    for number, cells in _rows(read_loosely(path), path):
        where = f"{path}, line {number}"
        row = _checked(cells, names, where)
        if marks.setdefault(row["star"], row) != row:
            raise SettingsError(
                f"{where}: {row['star']!r} has another mark or note on line {lines[row['star']]}; keep one"
            )
        lines.setdefault(row["star"], number)
    return marks


def verdict_of(row: Mapping[str, Any]) -> str:
    """What a mark passes judgement on, as in `RRab blazhko`."""
    return f"{row['variable_type']} {row['modulation']}" if row["status"] == "ok" else row["status"]


def mark_columns(marks: Marks, row: Mapping[str, Any]) -> dict[str, Any]:
    """For a star's row of the catalog."""
    if not (mark := marks.get(row["star"])):
        return {}
    can_tell = mark["mark"] and mark["verdict"] and row["status"] != "pending"
    return {
        "mark": mark["mark"] or None,
        "mark_note": mark["note"] or None,
        "mark_outdated": _is_outdated(mark, row) if can_tell else None,
    }


def _is_outdated(mark: Mapping[str, str], row: Mapping[str, Any]) -> bool:
    has_moved = abs(float(mark["period"] or "nan") / row["period"] - 1) > SAME_PERIOD
    return has_moved or mark["verdict"].casefold() != verdict_of(row).casefold()


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def _rows(text: str, path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    lines = text.split("\n")
    first, separator, columns = _header(lines, path)
    body = io.StringIO("\n".join(lines[first:]))
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True, strict=True)
    number = first + 1
    try:
        for cells in reader:
            is_remark = lines[number - 1].startswith("#")
            if any(map(str.strip, cells)) and not is_remark and list(map(_column, cells)) != columns:
                yield number, _by_column(cells, columns, f"{path}, line {number}")
            number = first + reader.line_num + 1
    except csv.Error as error:
        raise SettingsError(
            f"{path}, line {number}: a quotation mark is not closed, or text follows it ({error})"
        ) from None


def _header(lines: list[str], path: Path) -> tuple[int, str, list[str]]:
    for number, line in enumerate(lines, 1):
        for separator in ",\t;|":
            cells = next(csv.reader([line.lstrip("# ")], delimiter=separator, skipinitialspace=True), [])
            columns = [_column(cell) for cell in cells]
            if {"star", "mark"} <= set(columns):
                check_decoded(line, f"{path}, line {number}")
                if twice := [column for column in columns if column and columns.count(column) > 1]:
                    raise SettingsError(f"{path}, line {number}: the column {twice[0]!r} is given twice")
                return number, separator, columns
    raise SettingsError(f"{path}: no header line with the columns star and mark, separated by commas or tabs")


def _column(cell: str) -> str:
    name = _ALIASES.get(cell.strip().casefold(), cell.strip().casefold())
    return name if name in COLUMNS else cell.strip()


def _by_column(cells: list[str], columns: list[str], where: str) -> dict[str, str]:
    if any(map(str.strip, cells[len(columns) :])):
        raise SettingsError(
            f"{where}: {len(cells)} cells under {len(columns)} columns; quote any that hold a separator"
        )
    # A first column without a name holds the row numbers that pandas and R write.
    if unnamed := [
        cell for cell, column in zip(cells[1:], columns[1:], strict=False) if cell.strip() and not column
    ]:
        raise SettingsError(f"{where}: {unnamed[0]!r} stands in a column that has no name")
    check_decoded(" ".join(cells), where)
    # The export puts an apostrophe before text that a spreadsheet would run as a formula.
    texts = (re.sub(r"^'(?='*[=+\-@])", "", " ".join(cell.split())) for cell in cells)
    return {column: text for column, text in zip(columns, texts, strict=False) if column and text}


def _checked(cells: dict[str, str], names: Mapping[str, str], where: str) -> dict[str, str]:
    row = dict.fromkeys(COLUMNS, "") | cells
    if not (star := row["star"]):
        raise SettingsError(f"{where}: no star is given")
    if _key(star) not in names and re.fullmatch(r"\d[.,]\d+E\+\d+", star):
        raise SettingsError(
            f"{where}: a spreadsheet has rounded the star's name to {star}; import it as text"
        )
    if row["mark"].casefold() not in ("", *MARKS):
        raise SettingsError(f"{where}: the mark {row['mark']!r} is none of {', '.join(MARKS)}")
    period = parse_number(row["period"], "," if "," in row["period"] else ".")
    if period is None or period <= 0:
        raise SettingsError(f"{where}: period {row['period']!r} is no period; quote a note that has a comma")
    return row | {
        "star": names.get(_key(star), star),
        "mark": row["mark"].casefold(),
        "period": repr(period) if math.isfinite(period) else "",
    }
