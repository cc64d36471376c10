"""The hash of each star's own points in a long table, so that a change to the table redoes only its stars.

It is known once the table has been read. Until then all the stars count as changed. Without its index, a
table is read once more, and nothing else is done again.
"""

import json
from functools import cache
from pathlib import Path

from blazhko.storage.atomic import atomic
from blazhko.survey.freshness.checksums import text_hash
from blazhko.survey.paths import TABLE_INDEXES

# By a star's folder: the fingerprint of its reading, and the hash of the light curve that this gave.
Index = dict[str, list[str]]


@cache
def read_index(source: str) -> Index:
    try:
        return dict(json.loads(_path(source).read_text()))
    except (OSError, ValueError, TypeError):
        return {}


def add_to_index(source: str, entries: Index) -> None:
    with atomic(_path(source)) as partial:
        partial.write_text(json.dumps(read_index(source) | entries))


def _path(source: str) -> Path:
    return Path(TABLE_INDEXES, f"{text_hash(source)}.json")
