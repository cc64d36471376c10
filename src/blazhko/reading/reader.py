"""Read light curves from files, whatever their format."""

import copy
import hashlib
import os
import shlex
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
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
from blazhko.reading.star_table import StarNotHereError, StarTable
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


@dataclass(frozen=True)
class Request:
    """Where a star's points are, and how they are read. `losses` has its files that never arrived."""

    patterns: list[str]
    settings: ReadSettings
    losses: Losses = field(default_factory=Losses)
    position: Position | None = None


def read_files(
    patterns: list[str],
    settings: ReadSettings,
    losses: Losses | None = None,
    position: Position | None = None,
) -> LightCurve:
    """A damaged file costs its own points only."""
    return read_together([Request(patterns, settings, losses or Losses(), position)])[0]()


def read_together(requests: list[Request]) -> list[Callable[[], LightCurve]]:
    """One pass over each file, however many stars have points in it, and one file in memory at a time.

    For each request there is a function that joins its light curve, or raises its InputError.
    """
    titles = cache(_titles)
    stars = [_Gathered(request) for request in requests]
    # By the settings that shape a whole table, too. Most surveys have one set of them.
    users: dict[ReadSettings, dict[Path, list[_Gathered]]] = defaultdict(lambda: defaultdict(list))
    for star in stars:
        try:
            star.titles = titles(tuple(star.request.patterns))
        except InputError as error:
            star.failure = error
        by_path = users[replace(star.request.settings, star=None, band=None, exclude=())]
        for path in star.titles:
            by_path[path].append(star)
    for settings, by_path in users.items():
        for path, sharing in by_path.items():
            _gather([star for star in sharing if not star.failure], path, settings)
    return [star.joined for star in stars]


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

    checksum: str
    parts: list[Points]
    is_guess: bool


@dataclass
class _Gathered:
    """What the files have of one star. `absent` says why one does not name it, `is_named` that one does.

    `titles` has the star's files in their order, each with the name that messages give it.
    """

    request: Request
    titles: dict[Path, str] = field(default_factory=dict)
    found: dict[Path, _Found] = field(default_factory=dict)
    failure: InputError | None = None
    absent: InputError | None = None
    is_named: bool = False

    @contextmanager
    def recording(self, path: Path) -> Iterator[None]:
        try:
            with self.request.losses.costing_only_itself():
                try:
                    with about(str(path)):
                        yield
                except StarNotHereError as error:
                    self.absent = self.absent or error
        except InputError as error:
            self.failure = self.failure or error

    def joined(self) -> LightCurve:
        patterns, losses = self.request.patterns, self.request.losses
        found = {title: self.found[path] for path, title in self.titles.items() if path in self.found}
        found = {title: each for title, each in found.items() if not each.is_guess} or found
        try:
            if error := self.failure or (None if self.is_named or losses.errors else self.absent):
                raise error
            parts = [replace(part, name=title) for title, each in found.items() for part in each.parts]
            curve = join(parts, self.request.settings, losses, self.request.position)
        except SeveralStarsError as error:
            files = shlex.join(patterns) if len(patterns) <= _QUOTED_PATTERNS else "FILE..."
            raise InputError(
                f"{error}; `blazhko init new_survey --from {files}` lists each star by itself, "
                "and read.same_star: true joins them if they are one after all",
                error.status,
            ) from None
        curve.meta["inputs"] = {title: each.checksum for title, each in found.items()}
        return curve


def _gather(stars: list[_Gathered], path: Path, settings: ReadSettings) -> None:
    if not stars:
        return
    try:
        # A program that asks for one star of a table will probably ask for the next.
        is_one_of_many = len(stars) == 1 and stars[0].request.settings.star is not None
        file = _open(path, settings, is_one_of_many)
    except InputError as error:
        for star in stars:
            with star.recording(path):
                raise copy.copy(error) from None
    else:
        _take(stars, file, path)


def _take(stars: list[_Gathered], file: _File, path: Path) -> None:
    table, present, is_partition = file.stars, [], bool(partition_folders(path))
    for star in stars:
        wanted = star.request.settings.star
        with star.recording(path):
            name = table.name_of(wanted)
            # A file that names no star is of the one that the other files name, unless they are one table.
            if table.names or not is_partition or wanted is None:
                present.append((star, name))
            table.check_applies(wanted)
            star.is_named = True
    rows_of = table.batch(name for _, name in present)
    for star, name in present:
        settings = star.request.settings
        with star.recording(path):
            is_guess = (len(table.names) > 1 or is_partition) and name not in (None, str(settings.star))
            star.found[path] = _Found(file.checksum, extract(rows_of(name), settings), is_guess)
            check_rows(sum(part.time.size for each in star.found.values() for part in each.parts))


def _titles(patterns: tuple[str, ...]) -> dict[Path, str]:
    """A file goes by its name, unless another has the same."""
    paths: dict[Path, None] = {}
    for pattern in patterns:
        if not (found := expand(pattern)):
            raise InputError(f"{pattern}: no such file", "missing_file")
        paths |= dict.fromkeys(found)
    if not paths:
        raise InputError("no file was given", "missing_file")
    are_names_unique = len({path.name for path in paths}) == len(paths)
    return {path: path.name if are_names_unique else str(path) for path in paths}


def _open(path: Path, settings: ReadSettings, is_remembered: bool) -> _File:
    if not is_remembered or not path.is_file():
        return _read_file(path, settings)
    stat = path.stat()
    version = (stat.st_dev, stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)
    return _remembered(path.absolute(), version, settings)


@lru_cache(_REMEMBERED_TABLES)
def _remembered(path: Path, version: tuple[int, ...], settings: ReadSettings) -> _File:
    return _read_file(path, settings)


def _read_file(path: Path, settings: ReadSettings) -> _File:
    return _File(path, StarTable(open_table(path, settings.star_column), settings))
