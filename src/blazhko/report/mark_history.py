"""Which of a star's marks is the latest, in whatever order files and tabs bring them.

Clocks cannot tell a correction from two people who disagree. So each change of a mark gets an id, and a row
lists the ids of the changes that it replaces, and then its own. Rows that nothing replaces are current; if
they differ, the star is in conflict. An id ends with a checksum of the mark and the note, by which a row that
was edited by hand is known to be a further change. scripts/marks.js follows the same rules.
"""

import re
from collections.abc import Iterable

HISTORY = "mark_history"
_ID = re.compile(r"[a-z][0-9a-z]+-[0-9a-f]{8}")
_FNV_START, _FNV_PRIME = 0x811C9DC5, 0x01000193

Row = dict[str, str]


def is_history(cell: str) -> bool:
    return all(map(_ID.fullmatch, cell.split()))


def with_id(row: Row) -> Row:
    """A row that was typed or edited by hand gets an id, the same at each reading."""
    check = _checksum(f"{row['mark']}\n{row['note']}")
    if row[HISTORY].endswith(f"-{check}"):
        return row
    return row | {HISTORY: f"{row[HISTORY]} t{_checksum(row[HISTORY])}-{check}".lstrip()}


def id_of(row: Row) -> str:
    return row[HISTORY].rpartition(" ")[2]


def current(rows: Iterable[Row]) -> list[Row]:
    """Of one star's rows with ids, the first copy of each that no other replaces."""
    by_id: dict[str, Row] = {}
    for row in rows:
        by_id.setdefault(id_of(row), row)
    replaced = {earlier for row in by_id.values() for earlier in row[HISTORY].split()[:-1]}
    # Only garbled histories can all replace each other. That is a conflict too.
    return [row for key, row in by_id.items() if key not in replaced] or list(by_id.values())


def disagree(rows: Iterable[Row]) -> bool:
    return len({(row["mark"], row["note"]) for row in rows}) > 1


def _checksum(text: str) -> str:
    """FNV-1a, since a browser has no checksum that it gives at once."""
    value = _FNV_START
    for byte in text.encode():
        value = ((value ^ byte) * _FNV_PRIME) & 0xFFFFFFFF
    return f"{value:08x}"
