"""Read light curves, whatever their format."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from blazhko.arrays import as_labels, filled
from blazhko.errors import InputError
from blazhko.lightcurve import LightCurve
from blazhko.limits import MAX_FILE_BYTES, MAX_POINTS
from blazhko.reading.bad_chunks import Losses
from blazhko.reading.bands import ALL
from blazhko.reading.decoding import encoding_of, open_bytes
from blazhko.reading.formats.delimited import read_delimited
from blazhko.reading.joining import join
from blazhko.reading.photometry import extract
from blazhko.reading.points import Points, about
from blazhko.reading.raw_table import RawTable, check_rows
from blazhko.settings import parse
from blazhko.settings.read import ReadSettings
from blazhko.sources import expand

PathLike = str | os.PathLike[str]
# The faults that no setting mends. Any other is the user's to settle, and stops the star.
_DAMAGED = ("unreadable", "no_data")


def read(path: PathLike | Iterable[PathLike], **settings: Any) -> LightCurve:
    """Read one star's light curve from a file, a glob or a list of them.

    The keywords are the config's `read` settings, such as `band="r"` or `flux_column="pdcsap_flux"`.
    The result has `time` (days, sorted), `mag`, `mag_err` and `chunk`; `meta["notes"]` says what was
    inferred. Raises InputError, naming the file and the cause, for one that is damaged or ambiguous.
    """
    patterns = [path] if isinstance(path, str | os.PathLike) else path
    return read_files([os.fspath(each) for each in patterns], parse({"read": settings}, "read()").read)


def read_files(patterns: list[str], settings: ReadSettings, losses: Losses | None = None) -> LightCurve:
    """A damaged file costs its own points only. `losses` has the star's files that never arrived."""
    paths, losses = _paths(patterns), losses or Losses()
    are_names_unique = len({path.name for path in paths}) == len(paths)
    parts, checksums, n_points = [], {}, 0
    for path in paths:
        name = path.name if are_names_unique else str(path)
        try:
            with about(str(path)):
                part, checksums[name] = _read_file(path, settings)
                check_rows(n_points := n_points + part.time.size)
        except InputError as error:
            if error.status not in _DAMAGED:
                raise
            losses.errors.append(error)
        else:
            parts.append(replace(part, name=name))
    curve = join(parts, settings, losses)
    curve.meta["inputs"] = checksums
    return curve


def _paths(patterns: list[str]) -> list[Path]:
    paths = []
    for pattern in patterns:
        if not (found := expand(pattern)):
            raise InputError(f"{pattern}: no such file", "missing_file")
        paths += found
    if not paths:
        raise InputError("no file was given", "missing_file")
    return list(dict.fromkeys(paths))


def _read_file(path: Path, settings: ReadSettings) -> tuple[Points, str]:
    try:
        part = extract(_open(path), settings)
        with path.open("rb") as file:
            return part, hashlib.file_digest(file, "sha256").hexdigest()
    except IsADirectoryError:
        raise InputError(f"this is a folder; name its files, as in {path}/*.fits") from None
    except (PermissionError, FileNotFoundError) as error:
        raise InputError(str(error.strerror).lower()) from None


def from_table(table: Any, settings: ReadSettings) -> LightCurve:
    """From a lightkurve `LightCurve`, a collection of them, or an astropy table."""
    from blazhko.reading.formats.astropy_tables import from_astropy

    tables = [table] if hasattr(table, "columns") else list(table)
    parts, losses = [], Losses()
    for number, each in enumerate(tables, 1):
        name = f"light curve {number}" if len(tables) > 1 else ""
        try:
            with about(name):
                parts.append(replace(extract(from_astropy(each), settings), name=name))
        except InputError as error:
            if error.status not in _DAMAGED:
                raise
            losses.errors.append(error)
    return join(parts, settings, losses)


def from_values(
    time: ArrayLike,
    mag: ArrayLike,
    mag_err: ArrayLike | None,
    chunk: ArrayLike | None,
    band: ArrayLike | None,
    settings: ReadSettings,
) -> LightCurve:
    """Labels of several bands are all kept, unless the settings choose one."""
    times, error = filled(time), None if mag_err is None else filled(mag_err)
    points = Points(
        times,
        filled(mag),
        np.full(times.shape, error) if error is not None and not error.ndim else error,
        chunk=None if chunk is None else as_labels(chunk),
        band=None if band is None else as_labels(band),
    )
    given = {
        "time": times,
        "mag": points.value,
        "mag_err": points.error,
        "chunk": points.chunk,
        "band": points.band,
    }
    for name, values in given.items():
        if values is not None and values.shape != (times.size,):
            raise InputError(f"{name} has the shape {values.shape}, but there are {times.size} times")
    return join([points], replace(settings, band=settings.band or ALL))


def _open(path: Path) -> RawTable:
    head, size, n_lines = _measure(path)
    if head.startswith(b"SIMPLE  ="):
        from blazhko.reading.formats.fits_files import read_fits

        return read_fits(path, size)
    if head.startswith(b"PAR1"):
        from blazhko.reading.formats.parquet_files import read_parquet

        return read_parquet(path)
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or a zip archive; save it as CSV, or unpack it")
    # Leave room for the header; the rows themselves are counted as they are read.
    check_rows(n_lines - MAX_POINTS // 100)
    if head.decode(encoding_of(head), "replace").startswith("# %ECSV"):
        from blazhko.reading.formats.astropy_tables import read_ecsv

        return read_ecsv(path)
    return read_delimited(path)


def _measure(path: Path) -> tuple[bytes, int, int]:
    """The first bytes, the size and the number of lines, after unzipping."""
    head, size, n_lines = b"", 0, 0
    stored = path.stat().st_size
    with open_bytes(path) as file:
        while max(size, stored) <= MAX_FILE_BYTES and (block := file.read(2**22)):
            head, size, n_lines = head or block[:400], size + len(block), n_lines + block.count(b"\n")
    if max(size, stored) > MAX_FILE_BYTES:
        raise InputError(f"larger than the limit of {MAX_FILE_BYTES >> 20} MB", "too_large")
    return head, size, n_lines
