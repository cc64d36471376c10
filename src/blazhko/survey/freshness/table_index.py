"""The hash of each star's own points in a long table, so that a change to the table redoes only its stars.

It is known once the table has been read. Until then all the stars count as changed. Without its index, a
table is read once more, and nothing else is done again.
"""

import json
from functools import cache
from pathlib import Path

from blazhko.sources import AND
from blazhko.storage.atomic import atomic
from blazhko.survey.freshness.checksums import text_hash
from blazhko.survey.paths import TABLE_INDEXES

# By a star's folder: the fingerprint of its reading, and the hash of the light curve that this gave.
Index = dict[str, list[str]]


def index_of(source: str) -> str:
    """Its name. It goes by a star's first table, since each star may be in another set of them."""
    return source.partition(AND)[0]


@cache
def read_index(name: str) -> Index:
    try:
        return dict(json.loads(_path(name).read_text()))
    except (OSError, ValueError, TypeError):
        return {}


def add_to_index(name: str, entries: Index) -> None:
    with atomic(_path(name)) as partial:
        partial.write_text(json.dumps(read_index(name) | entries))


def _path(name: str) -> Path:
    return Path(TABLE_INDEXES, f"{text_hash(name)}.json")
