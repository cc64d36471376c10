"""Read light curves from files, whatever their format."""

import hashlib
import os
import shlex
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from blazhko.errors import InputError
from blazhko.lightcurve import LightCurve
from blazhko.quantities import to_position
from blazhko.reading.cleaning.bad_chunks import Losses
from blazhko.reading.columns.photometry import extract
from blazhko.reading.columns.stars import SeveralStarsError, StarNotHereError, StarRows, find_stars, one_star
from blazhko.reading.formats.opening import open_table
from blazhko.reading.joining.join import join
from blazhko.reading.points import Points, about
from blazhko.reading.raw_table import Position, RawTable, check_rows
from blazhko.settings import parse
from blazhko.settings.read import ReadSettings
from blazhko.sources import expand

PathLike = str | os.PathLike[str]
# How many long tables a process keeps in memory for their other stars.
_REMEMBERED_TABLES = 8
# How many patterns a message repeats.
_QUOTED_PATTERNS = 6


def read(
    path: PathLike | Iterable[PathLike], *, ra: Any = None, dec: Any = None, **settings: Any
) -> LightCurve:
    """Read one star's light curve from a file, a glob or a list of them.

    The keywords are the config's `read` settings, such as `band="r"` or `flux_column="pdcsap_flux"`.
    With `ra` and `dec`, in degrees, times that are known to be uncorrected are brought to the barycentre.
    The result has `time` (days, sorted), `mag`, `mag_err`, `chunk` and `band`; `meta["notes"]` says what
    was inferred. Raises InputError, naming the file and the cause, for one that is damaged or ambiguous.
    """
    if hasattr(path, "columns") or hasattr(path, "read"):
        raise InputError(f"read takes paths, not a {type(path).__name__}; analyze takes a table as it is")
    patterns = [os.fspath(each) for each in ([path] if isinstance(path, str | os.PathLike) else path)]
    return read_files(patterns, parse({"read": settings}, "read()").read, position=to_position(ra, dec))


def read_files(
    patterns: list[str],
    settings: ReadSettings,
    losses: Losses | None = None,
    position: Position | None = None,
) -> LightCurve:
    """A damaged file costs its own points only. `losses` has the star's files that never arrived."""
    losses = losses or Losses()
    try:
        parts, checksums = _read_each(_paths(patterns), settings, losses)
        curve = join(parts, settings, losses, position)
    except SeveralStarsError as error:
        files = shlex.join(patterns) if len(patterns) <= _QUOTED_PATTERNS else "FILE..."
        raise InputError(
            f"{error}; `blazhko init new_survey --from {files}` lists each star by itself, "
            "and read.same_star: true joins them if they are one after all",
            error.status,
        ) from None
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


def _read_each(
    paths: list[Path], settings: ReadSettings, losses: Losses
) -> tuple[list[Points], dict[str, str]]:
    are_names_unique = len({path.name for path in paths}) == len(paths)
    parts, checksums, elsewhere = list[Points](), {}, []
    for path in paths:
        name = path.name if are_names_unique else str(path)
        with losses.costing_only_itself():
            try:
                with about(str(path)):
                    file = _open(path, settings)
                    own = extract(one_star(file.table, file.stars, settings), settings)
                    check_rows(sum(part.time.size for part in parts + own))
            except StarNotHereError as error:
                elsewhere.append(error)
            else:
                parts += [replace(part, name=name) for part in own]
                checksums[name] = file.checksum
    if elsewhere and not parts:
        raise elsewhere[0]
    return parts, checksums


@dataclass(frozen=True)
class _File:
    table: RawTable
    stars: StarRows | None
    checksum: str


def _open(path: Path, settings: ReadSettings) -> _File:
    """A long table is parsed once for all the stars that this process takes from it."""
    if settings.star is None or not path.is_file():
        return _read_file(path, settings)
    stat = path.stat()
    version = (stat.st_dev, stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)
    return _remembered(path.absolute(), version, replace(settings, star=None, band=None))


@lru_cache(_REMEMBERED_TABLES)
def _remembered(path: Path, version: tuple[int, ...], settings: ReadSettings) -> _File:
    return _read_file(path, settings)


def _read_file(path: Path, settings: ReadSettings) -> _File:
    table = open_table(path)
    with path.open("rb") as file:
        return _File(table, find_stars(table, settings), hashlib.file_digest(file, "sha256").hexdigest())
