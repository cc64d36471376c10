"""Tell a file's format from its first bytes, and open it as a table."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from blazhko.errors import InputError
from blazhko.limits import MAX_FILE_BYTES
from blazhko.reading.columns.names import names_stars
from blazhko.reading.formats.decoding import OLD_WORKBOOK, ZIP_ARCHIVE, encoding_of, open_bytes
from blazhko.reading.formats.delimited import file_lines, read_delimited
from blazhko.reading.formats.surveys.aavso import AAVSO_START, read_aavso
from blazhko.reading.formats.surveys.asas3 import ASAS3_HEADER, read_asas3
from blazhko.reading.formats.text_layout import NamesStars
from blazhko.reading.formats.workbooks import workbook_lines
from blazhko.reading.raw_table import RawTable

FITS = b"SIMPLE  ="
# A folder of one of these names gives the band of its files, as it does in OGLE's collections.
FOLDER_BANDS = ("I", "V")
# Enough to pass the longest preamble of a survey's file.
_HEAD_BYTES = 2**14


def open_table(path: Path, star_column: str | int | None = None) -> RawTable:
    """`star_column` is the setting. In a column of stars' names, no sign starts a comment."""
    try:
        table = _by_format(path, partial(names_stars, star_column))
    except IsADirectoryError:
        raise InputError(f"this is a folder; name its files, as in {path}/*.fits") from None
    except (PermissionError, FileNotFoundError) as error:
        raise InputError(str(error.strerror).lower()) from None
    if (folder := path.absolute().parent.name) in FOLDER_BANDS and not (
        table.header.band or table.header.mission
    ):
        table = table.stating(band=folder)
    return replace(table, keywords={**table.keywords, "PATH": path})


def _by_format(path: Path, is_name: NamesStars) -> RawTable:
    # The libraries are imported on need: for a small text file they would take longer than the reading.
    with open_bytes(path) as file:
        head = file.read(_HEAD_BYTES)
    if head.startswith(b"PAR1"):
        from blazhko.reading.formats.parquet_files import read_parquet

        return read_parquet(path)
    size = _checked_size(path)
    if head.startswith(FITS):
        from blazhko.reading.formats.fits_files import read_fits

        return read_fits(path, size)
    if head.startswith(ZIP_ARCHIVE):
        lines = (line for line in enumerate(workbook_lines(path), 1) if line[1].strip())
        return read_delimited(lines, is_name, "A workbook, read as text")
    if head.startswith(OLD_WORKBOOK):
        raise InputError("this is a workbook of Excel's old kind; save it as .xlsx or CSV")
    return _text_table(path, re.sub("\r\n?", "\n", head.decode(encoding_of(head), "replace")), is_name)


def _text_table(path: Path, head: str, is_name: NamesStars) -> RawTable:
    if head.lstrip().startswith("<") and "<VOTABLE" in head:
        from blazhko.reading.formats.astropy_tables import read_votable

        return read_votable(path)
    if head.startswith("# %ECSV"):
        from blazhko.reading.formats.astropy_tables import read_ecsv

        return read_ecsv(path, is_name)
    if re.search("^byte-by-byte description", head, re.IGNORECASE | re.MULTILINE):
        from blazhko.reading.formats.astropy_tables import read_journal_table

        return read_journal_table(path)
    if head.startswith(("\\", "|")):
        from blazhko.reading.formats.astropy_tables import read_ipac

        if table := read_ipac(path):
            return table
    if ASAS3_HEADER.search(head):
        return read_asas3(file_lines(path))
    if head.startswith("JD Magnitude Uncertainty HQuncertainty "):
        raise InputError("spaces do not show which cells are empty; ask the AAVSO for commas or tabs")
    if AAVSO_START.search(head):
        return read_aavso(file_lines(path))
    return read_delimited(file_lines(path), is_name)


def _checked_size(path: Path) -> int:
    """After unzipping."""
    size, stored = 0, path.stat().st_size
    with open_bytes(path) as file:
        while max(size, stored) <= MAX_FILE_BYTES and (block := file.read(2**22)):
            size += len(block)
    if max(size, stored) > MAX_FILE_BYTES:
        raise InputError(
            f"larger than the limit of {MAX_FILE_BYTES >> 20} MB; only Parquet may be", "too_large"
        )
    return size
