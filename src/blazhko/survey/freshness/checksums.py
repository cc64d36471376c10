"""Hashes of values and of the content of files."""

import hashlib
import json
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from blazhko.storage.atomic import atomic
from blazhko.survey.paths import SCRATCH

# Less than this is read as quickly as a note of its hash would be.
_REMEMBER_BYTES = 2**18
# A file this fresh could change again within one tick of a coarse file system's clock.
_SETTLED_SECONDS = 5


def short_hash(value: Any) -> str:
    return text_hash(json.dumps(value, sort_keys=True))


def text_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def content_hash(paths: list[Path]) -> str:
    """Of the files' names and bytes.

    Large files are read once, and again when their inode has changed in any way. Unlike the time of
    modification, no program can set that back.
    """
    stats = [_stat(path) for path in paths]
    present = [stat for stat in stats if stat]
    is_large = sum(stat.st_size for stat in present) > _REMEMBER_BYTES
    if not is_large or any(stat.st_ctime > time.time() - _SETTLED_SECONDS for stat in present):
        return _read_hash(paths)
    identity = [stat and (stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns) for stat in stats]
    name = short_hash([list(map(str, paths)), identity, os.getuid()])
    # Writing a file lists its folder, so that must stay small.
    note = Path(SCRATCH, "checksums", name[:2], name)
    with suppress(OSError):
        return note.read_text()
    digest = _read_hash(paths)
    with suppress(OSError), atomic(note) as partial:
        partial.write_text(digest)
    return digest


def size_of(paths: list[Path]) -> int:
    return sum(stat.st_size for stat in map(_stat, paths) if stat)


def _stat(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except OSError:
        return None


def _read_hash(paths: list[Path]) -> str:
    return short_hash([(str(path), _checksum(path)) for path in paths])


def _checksum(path: Path) -> str:
    """A file that is missing or closed to us has a result too: the row that says so."""
    try:
        if not path.is_file():
            return "no file"
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (PermissionError, FileNotFoundError):
        return "closed"
