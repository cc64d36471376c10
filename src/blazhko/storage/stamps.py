"""The mark by which a result says what the workflow made it from.

It lies inside the file, so it survives any copy. It is no part of a table's own metadata, so a table that
is loaded and saved again, by this package or another, has none. A survey has 130,000 such files for 10,000
stars, so the mark is found without parsing them.
"""

import os
import re
import zlib
from pathlib import Path
from typing import IO, NamedTuple

from blazhko.storage.atomic import atomic

STAMP_KEY = "blazhko_stamp"
_STAMP = re.compile(rb"blazhko-stamp:([0-9a-f]+):([01])")
# A PNG has its text before the picture, and a page has its stamp in the last line.
_NEAR_BYTES = 1024
_PNG_END = b"IEND\xaeB`\x82"


class Stamp(NamedTuple):
    fingerprint: str
    notable: bool = False  # of a summary: whether the star is worth a look

    def __str__(self) -> str:
        return f"blazhko-stamp:{self.fingerprint}:{self.notable:d}"


def read_stamp(path: str | Path) -> Stamp | None:
    """None for a file that is missing, cut short, or not written by the workflow."""
    region = {"parquet": _parquet_footer, "png": _png_head, "html": _tail}[str(path).rpartition(".")[2]]
    try:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123 (a Path costs more than the reading)
            found = _STAMP.search(region(file))
    except OSError:
        return None
    return found and Stamp(found[1].decode(), found[2] == b"1")


def has_stamp(path: str | Path, fingerprint: str) -> bool:
    stamp = read_stamp(path)
    return stamp is not None and stamp.fingerprint == fingerprint


def restamp(path: str, fingerprint: str) -> None:
    """Declare a result up to date. A file without a stamp is left alone."""
    if (old := read_stamp(path)) is None or len(old.fingerprint) != len(fingerprint):
        return
    new = str(old._replace(fingerprint=fingerprint)).encode()
    before, _, after = Path(path).read_bytes().rpartition(str(old).encode())
    if path.endswith(".png"):
        # A checksum of the text's chunk follows it.
        after = zlib.crc32(before[before.rindex(b"tEXt") :] + new).to_bytes(4) + after[4:]
    with atomic(Path(path)) as partial:
        partial.write_bytes(before + new + after)


def _parquet_footer(file: IO[bytes]) -> bytes:
    """A Parquet file ends with its metadata, their length in four bytes, and PAR1."""
    end = _tail(file, 8)
    return _tail(file, 8 + int.from_bytes(end[:4], "little")) if end[4:] == b"PAR1" else b""


def _png_head(file: IO[bytes]) -> bytes:
    head = file.read(_NEAR_BYTES)
    return head if _tail(file, len(_PNG_END)) == _PNG_END else b""


def _tail(file: IO[bytes], size: int = _NEAR_BYTES) -> bytes:
    file.seek(max(0, file.seek(0, os.SEEK_END) - size))
    return file.read()
