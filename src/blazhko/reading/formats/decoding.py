"""Open a file as users have it: gzipped or not, in any of the usual encodings."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from blazhko.errors import InputError, SettingsError
from blazhko.reading.formats.workbooks import workbook_lines

ZIP_ARCHIVE, OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
UNDECODED = "\ufffd"
# Reads a byte that is no UTF-8 as Latin-1. The letter may be wrong, but two names stay different.
AS_LATIN = "blazhko_latin"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_latin(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error(AS_LATIN, _as_latin)


def encoding_of(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # UTF-16 without its mark has a zero beside every Latin character.
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start:400:2].count(0) > 0.4 * len(head[:400]):
            return encoding
    return "utf-8-sig"


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    with path.open("rb") as file:
        zipped = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        try:
            yield cast(IO[bytes], gzip.GzipFile(fileobj=file)) if zipped else file
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"the gzip stream is cut short or damaged ({error})") from None


@contextmanager
def open_text(path: Path) -> Iterator[IO[str]]:
    """For tables of numbers, where a letter in an unknown code page can do no harm."""
    with open_bytes(path) as file:
        encoding = encoding_of(file.read(400))
        file.seek(0)
        with io.TextIOWrapper(file, encoding, errors=AS_LATIN) as text:
            yield text


def read_typed(path: Path) -> str:
    """A config. A wrongly guessed letter would change a name, so a code page is refused."""
    text = read_loosely(path)
    for number, line in enumerate(text.split("\n"), 1):
        check_decoded(line.partition("#")[0], f"{path}, line {number}")
    return text


def read_loosely(path: Path, title: str | None = None) -> str:
    """A file that a person has typed, with `UNDECODED` for each letter of an unknown code page.

    Of a workbook, it is the sheet that has a column of this `title`.
    """
    try:
        raw = path.read_bytes()
        if raw.startswith(ZIP_ARCHIVE):
            return re.sub(" +", " ", "\n".join(workbook_lines(path, title)))
    except OSError as error:
        raise SettingsError(f"{path}: {error.strerror}") from None
    except InputError as error:
        raise SettingsError(f"{path}: {error}") from None
    if raw.startswith(OLD_WORKBOOK):
        raise SettingsError(f"{path}: this is a workbook of Excel's old kind; save it as .xlsx or CSV")
    text = raw.decode(encoding_of(raw), errors="replace").replace("\r\n", "\n").replace("\r", "\n")
    return text.rstrip("\x1a").replace("\ufeff", "").replace("\xa0", " ")


def check_decoded(text: str, where: str) -> None:
    if UNDECODED in text:
        raise SettingsError(
            f"{where}: {text.strip()[:60]!r} has a letter of an unknown code page; save it as UTF-8"
        )
