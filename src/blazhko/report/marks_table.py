"""One file of marks, as the report exports it or as a spreadsheet saves it again."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from blazhko.errors import SettingsError
from blazhko.reading.formats.cells import is_rounded_number, parse_number
from blazhko.reading.formats.decoding import check_decoded, read_loosely
from blazhko.reading.formats.splitting import under_header
from blazhko.report.mark_history import HISTORY, Row, is_history

MARKS = ("accepted", "rejected", "doubtful")
# `verdict` and `period` are what the report showed when the mark was made.
COLUMNS = ("star", "mark", "note", "verdict", "period", HISTORY)
_ALIASES = {"mark_note": "note", "notes": "note", "mark history": HISTORY}


class ListedNames:
    """Finds a star of the list although its name was typed in another case or with other spaces."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_key: dict[str, list[str]] = defaultdict(list)
        for name in names:
            self._by_key[_key(name)].append(name)

    def matching(self, typed: str) -> list[str]:
        alike = self._by_key.get(_key(typed), [])
        return [typed] if typed in alike else alike


def read_rows(path: Path, names: ListedNames) -> list[Row]:
    """Stars that are not listed and columns of the user's own are kept, so that the next export has them."""
    rows = []
    without_history: dict[str, tuple[int, Row]] = {}
    for number, cells in _rows(read_loosely(path), path, names):
        where = f"{path}, line {number}"
        rows.append(row := _checked(cells, names, where))
        if not row[HISTORY]:
            line, earlier = without_history.setdefault(row["star"], (number, row))
            if earlier != row:
                raise SettingsError(
                    f"{where}: {row['star']!r} has another mark or note on line {line}; keep one"
                )
    return rows


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def _rows(text: str, path: Path, names: ListedNames) -> Iterator[tuple[int, dict[str, str]]]:
    table = under_header(
        text,
        ",\t;|",
        is_header=lambda titles, _: {"star", "mark"} <= set(map(_column, titles)),
        is_name=lambda cell: bool(names.matching(cell)),
    )
    if table is None:
        raise SettingsError(
            f"{path}: no header line with the columns star and mark, separated by commas or tabs"
        )
    (first, titles), rows = table
    columns = [_column(title) for title in titles]
    check_decoded(" ".join(titles), f"{path}, line {first}")
    if twice := [column for column in columns if column and columns.count(column) > 1]:
        raise SettingsError(f"{path}, line {first}: the column {twice[0]!r} is given twice")
    for number, cells in rows:
        if list(map(_column, cells)) != columns:
            yield number, _by_column(cells, columns, f"{path}, line {number}")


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
    texts = {column: _text(cell, column) for column, cell in zip(columns, cells, strict=False) if column}
    return {column: text for column, text in texts.items() if text}


def _text(cell: str, column: str) -> str:
    # Two stars' names may differ in their spaces alone.
    text = cell.strip() if column == "star" else " ".join(cell.split())
    # The export puts an apostrophe before text that a spreadsheet would run as a formula.
    return re.sub(r"^'(?='*[=+\-@])", "", text)


def _checked(cells: dict[str, str], names: ListedNames, where: str) -> Row:
    row = dict.fromkeys(COLUMNS, "") | cells
    if not (star := row["star"]):
        raise SettingsError(f"{where}: no star is given")
    if len(listed := names.matching(star)) > 1:
        raise SettingsError(f"{where}: {star!r} may be {listed[0]!r} or {listed[1]!r}; spell it as listed")
    if not listed and is_rounded_number(star):
        raise SettingsError(
            f"{where}: a spreadsheet has rounded the star's name to {star}; import it as text"
        )
    if row["mark"].casefold() not in ("", *MARKS):
        raise SettingsError(f"{where}: the mark {row['mark']!r} is none of {', '.join(MARKS)}")
    period = parse_number(row["period"], "," if "," in row["period"] else ".")
    if period is None or period <= 0:
        raise SettingsError(f"{where}: period {row['period']!r} is no period; quote a note that has a comma")
    if not is_history(row[HISTORY]):
        raise SettingsError(f"{where}: {HISTORY} {row[HISTORY]!r} is not as it was exported; empty that cell")
    return row | {
        "star": listed[0] if listed else star,
        "mark": row["mark"].casefold(),
        "period": repr(period) if math.isfinite(period) else "",
    }
