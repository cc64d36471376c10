"""Tell a file's format from its first bytes, and open it as a table."""

import re
from dataclasses import replace
from pathlib import Path

from blazhko.errors import InputError
from blazhko.limits import MAX_FILE_BYTES, MAX_POINTS
from blazhko.reading.formats.decoding import OLD_WORKBOOK, ZIP_ARCHIVE, encoding_of, open_bytes
from blazhko.reading.formats.delimited import file_lines, read_delimited
from blazhko.reading.formats.surveys.aavso import AAVSO_START, read_aavso
from blazhko.reading.formats.surveys.asas3 import ASAS3_HEADER, read_asas3
from blazhko.reading.raw_table import RawTable, check_rows

FITS = b"SIMPLE  ="
# Enough to pass the longest preamble of a survey's file.
_HEAD_BYTES = 2**14


def open_table(path: Path) -> RawTable:
    try:
        table = _by_format(path)
    except IsADirectoryError:
        raise InputError(f"this is a folder; name its files, as in {path}/*.fits") from None
    except (PermissionError, FileNotFoundError) as error:
        raise InputError(str(error.strerror).lower()) from None
    return replace(table, keywords={**table.keywords, "PATH": path}).remembering()


def _by_format(path: Path) -> RawTable:
    # The libraries are imported on need: for a small text file they would take longer than the reading.
    head, size, n_lines = _measure(path)
    if head.startswith(FITS):
        from blazhko.reading.formats.fits_files import read_fits

        return read_fits(path, size)
    if head.startswith(b"PAR1"):
        from blazhko.reading.formats.parquet_files import read_parquet

        return read_parquet(path)
    if head.startswith(ZIP_ARCHIVE):
        from blazhko.reading.formats.workbooks import workbook_lines

        lines = list(enumerate(workbook_lines(path), 1))
        return read_delimited(lambda: (line for line in lines if line[1].strip()), "A workbook, read as text")
    if head.startswith(OLD_WORKBOOK):
        raise InputError("this is a workbook of Excel's old kind; save it as .xlsx or CSV")
    text = re.sub("\r\n?", "\n", head.decode(encoding_of(head), "replace"))
    if text.lstrip().startswith("<") and "<VOTABLE" in text:
        from blazhko.reading.formats.astropy_tables import read_votable

        return read_votable(path)
    # Leave room for the header; the rows themselves are counted as they are read.
    check_rows(n_lines - MAX_POINTS // 100)
    return _text_table(path, text)


def _text_table(path: Path, head: str) -> RawTable:
    if head.startswith("# %ECSV"):
        from blazhko.reading.formats.astropy_tables import read_ecsv

        return read_ecsv(path)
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
    return read_delimited(lambda: file_lines(path))


def _measure(path: Path) -> tuple[bytes, int, int]:
    """The first bytes, the size and the number of lines, after unzipping."""
    head, size, n_lines = b"", 0, 0
    stored = path.stat().st_size
    with open_bytes(path) as file:
        while max(size, stored) <= MAX_FILE_BYTES and (block := file.read(2**22)):
            head, size, n_lines = head or block[:_HEAD_BYTES], size + len(block), n_lines + block.count(b"\n")
    if max(size, stored) > MAX_FILE_BYTES:
        raise InputError(f"larger than the limit of {MAX_FILE_BYTES >> 20} MB", "too_large")
    return head, size, n_lines
