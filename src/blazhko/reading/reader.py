"""Read light curves from files, whatever their format."""

import copy
import hashlib
import os
import shlex
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from blazhko.errors import InputError
from blazhko.lightcurve import LightCurve
from blazhko.quantities import to_position
from blazhko.reading.cleaning.bad_chunks import Losses
from blazhko.reading.columns.photometry import extract
from blazhko.reading.formats.opening import open_table
from blazhko.reading.joining.identity import SeveralStarsError
from blazhko.reading.joining.join import join
from blazhko.reading.points import Points, about
from blazhko.reading.raw_table import Position, check_rows
from blazhko.reading.star_table import StarNotHereError, StarTable, Wanted
from blazhko.reading.time.exclusion import without_spans
from blazhko.settings import parse
from blazhko.settings.read import ReadSettings
from blazhko.sources import expand, partition_folders

PathLike = str | os.PathLike[str]
# How many long tables a process keeps in memory for their other stars.
_REMEMBERED_TABLES = 8
# How many patterns a message repeats.
_QUOTED_PATTERNS = 6


def read(
    path: PathLike | Iterable[PathLike], *, ra: Any = None, dec: Any = None, **settings: Any
) -> LightCurve:
    """Read one star's light curve from a file, a glob, a folder of Parquet partitions, or a list of them.

    The keywords are the config's `read` settings, such as `band="r"` or `flux_column="pdcsap_flux"`.
    With `ra` and `dec`, in degrees, times that are known to be uncorrected are brought to the barycentre.
    The result has `time` (days, sorted), `mag`, `mag_err`, `chunk` and `band`; `meta["notes"]` says what
    was inferred. Raises InputError, naming the file and the cause, for one that is damaged or ambiguous.
    """
    if hasattr(path, "columns") or hasattr(path, "read"):
        raise InputError(f"read takes paths, not a {type(path).__name__}; analyze takes a table as it is")
    patterns = [os.fspath(each) for each in ([path] if isinstance(path, str | os.PathLike) else path)]
    parsed = parse({"read": settings}, "read()").read
    return without_spans(read_files(patterns, parsed, position=to_position(ra, dec)), parsed)


def read_files(
    patterns: list[str],
    settings: ReadSettings,
    losses: Losses | None = None,
    position: Position | None = None,
) -> LightCurve:
    """A damaged file costs its own points only. `losses` has the star's files that never arrived."""
    star = _Gathered(settings.star, losses or Losses())
    _gather([star], patterns, settings)
    return star.joined(patterns, settings, position)


def read_stars(
    patterns: list[str],
    names: Iterable[str],
    settings: ReadSettings,
    positions: Mapping[str, Position] | None = None,
) -> Iterator[tuple[str, LightCurve | InputError]]:
    """Each of these stars, or why it cannot be read, from one pass over each file. See `contents_of`."""
    stars = {name: _Gathered(name, Losses()) for name in names}
    _gather(list(stars.values()), patterns, settings)
    for name, star in stars.items():
        try:
            yield name, star.joined(patterns, settings, (positions or {}).get(name))
        except InputError as error:
            yield name, error


@dataclass(frozen=True)
class _File:
    path: Path
    stars: StarTable

    @cached_property
    def checksum(self) -> str:
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True)
class _Found:
    """A star's points in one file. `is_guess` if it is one of a table's stars, spelled otherwise."""

    name: str
    checksum: str
    parts: list[Points]
    is_guess: bool


@dataclass
class _Gathered:
    """What the files have of one star. `absent` says why one does not name it, `is_named` that one does."""

    wanted: Wanted
    losses: Losses
    found: list[_Found] = field(default_factory=list)
    failure: InputError | None = None
    absent: InputError | None = None
    is_named: bool = False

    @contextmanager
    def recording(self, path: Path) -> Iterator[None]:
        try:
            with self.losses.costing_only_itself():
                try:
                    with about(str(path)):
                        yield
                except StarNotHereError as error:
                    self.absent = self.absent or error
        except InputError as error:
            self.failure = self.failure or error

    def joined(self, patterns: list[str], settings: ReadSettings, position: Position | None) -> LightCurve:
        found = [each for each in self.found if not each.is_guess] or self.found
        try:
            if error := self.failure or (None if self.is_named or self.losses.errors else self.absent):
                raise error
            parts = [replace(part, name=each.name) for each in found for part in each.parts]
            curve = join(parts, settings, self.losses, position)
        except SeveralStarsError as error:
            files = shlex.join(patterns) if len(patterns) <= _QUOTED_PATTERNS else "FILE..."
            raise InputError(
                f"{error}; `blazhko init new_survey --from {files}` lists each star by itself, "
                "and read.same_star: true joins them if they are one after all",
                error.status,
            ) from None
        curve.meta["inputs"] = {each.name: each.checksum for each in found}
        return curve


def _gather(stars: list[_Gathered], patterns: list[str], settings: ReadSettings) -> None:
    paths = _paths(patterns)
    are_names_unique = len({path.name for path in paths}) == len(paths)
    for path in paths:
        if not (stars := [star for star in stars if not star.failure]):
            return
        try:
            file = _open(path, settings, is_shared=stars[0].wanted is not None)
        except InputError as error:
            for star in stars:
                with star.recording(path):
                    raise copy.copy(error) from None
        else:
            _take(stars, file, path, path.name if are_names_unique else str(path), settings)


def _take(stars: list[_Gathered], file: _File, path: Path, title: str, settings: ReadSettings) -> None:
    table, present, is_partition = file.stars, [], bool(partition_folders(path))
    for star in stars:
        with star.recording(path):
            name = table.name_of(star.wanted)
            # A file that names no star is of the one that the other files name, unless they are one table.
            if table.names or not is_partition or star.wanted is None:
                present.append((star, name))
            table.check_applies(star.wanted)
            star.is_named = True
    rows_of = table.batch(name for _, name in present)
    for star, name in present:
        with star.recording(path):
            is_guess = (len(table.names) > 1 or is_partition) and name not in (None, str(star.wanted))
            star.found.append(_Found(title, file.checksum, extract(rows_of(name), settings), is_guess))
            check_rows(sum(part.time.size for each in star.found for part in each.parts))


def _paths(patterns: list[str]) -> list[Path]:
    paths = []
    for pattern in patterns:
        if not (found := expand(pattern)):
            raise InputError(f"{pattern}: no such file", "missing_file")
        paths += found
    if not paths:
        raise InputError("no file was given", "missing_file")
    return list(dict.fromkeys(paths))


def _open(path: Path, settings: ReadSettings, is_shared: bool) -> _File:
    """A long table's stars are found once for all that this process takes from it."""
    if not is_shared or not path.is_file():
        return _read_file(path, settings)
    stat = path.stat()
    version = (stat.st_dev, stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)
    return _remembered(path.absolute(), version, replace(settings, star=None, band=None, exclude=()))


@lru_cache(_REMEMBERED_TABLES)
def _remembered(path: Path, version: tuple[int, ...], settings: ReadSettings) -> _File:
    return _read_file(path, settings)


def _read_file(path: Path, settings: ReadSettings) -> _File:
    return _File(path, StarTable(open_table(path, settings.star_column), settings))
