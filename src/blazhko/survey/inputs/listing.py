"""Write a star list for a folder of light curves, or for long tables of many stars."""

import os
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from blazhko.errors import InputError, SettingsError
from blazhko.reading.contents import Contents, contents_of
from blazhko.reading.formats.opening import FOLDER_BANDS
from blazhko.reading.formats.splitting import quoted
from blazhko.reading.joining.identity import star_key, star_name
from blazhko.settings.read import ReadSettings
from blazhko.sources import AND, SIMULATED, archive_target, expand, partition_folders
from blazhko.star import Star
from blazhko.survey.inputs.star_list import MAX_FOLDER_BYTES, name_key

# Room in a folder's name for the number that tells equal names apart.
_NUMBER_BYTES = 10


@dataclass
class Entry:
    """A row of the list. `chosen` is the star's name within a long table."""

    name: str
    files: list[Path] = field(default_factory=list)
    chosen: str | None = None
    bands: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class Listing:
    """`unreadable` has a message for each file that is no table. Such files have their rows too.

    `unnamed` has one for each table with rows that are of no star.
    """

    entries: list[Entry]
    unreadable: list[str]
    unnamed: list[str]


def list_stars(patterns: list[str], settings: ReadSettings) -> Listing:
    entries: dict[object, Entry] = {}
    unreadable, unnamed = {}, []
    found = {}
    for path in _files(patterns):
        try:
            found[path] = contents_of(path, settings)
        except InputError as error:
            found[path] = Contents()
            unreadable[path] = f"{path}: {error}"
    in_long_tables = {
        (each.catalog, star) for each in found.values() if each.stars[1:] for star in each.stars
    }
    with_names = {_table_of(path) for path, each in found.items() if each.stars}
    for path, contents in found.items():
        if not contents.stars and _table_of(path) in with_names and path not in unreadable:
            unnamed.append(f"{path}: Left out this partition, whose rows name no star.")
            continue
        if contents.unnamed:
            unnamed.append(f"{path}: {contents.unnamed}")
        for key, own in _entries_of(path, contents, in_long_tables).items():
            entry = entries.setdefault(key, own)
            entry.files.append(path)
            entry.bands |= contents.bands
            entry.chosen = entry.chosen or own.chosen
    return Listing(list(entries.values()), list(unreadable.values()), unnamed)


def _files(patterns: list[str]) -> list[Path]:
    """A folder that is named stands for the files in it, and in its folders of bands, as OGLE has them."""
    files: dict[Path, Path] = {}
    for pattern in patterns:
        found = expand(pattern)
        if len(found) == 1 and found[0].is_dir():
            folders = [found[0], *filter(Path.is_dir, (found[0] / band for band in FOLDER_BANDS))]
            found = [
                path for each in folders for path in sorted(each.iterdir()) if not path.name.startswith(".")
            ]
        if not (found := [path for path in found if not path.is_dir()]):
            raise SettingsError(f"--from {pattern}: no such file")
        for path in found:
            files.setdefault(Path(os.path.abspath(path)), path)  # noqa: PTH100  (links keep their own names)
    return list(files)


def _entries_of(
    path: Path, contents: Contents, in_long_tables: set[tuple[str | None, str]]
) -> dict[object, Entry]:
    """By a key that the files of one star have in common."""
    is_shared = contents.catalog and any(
        (contents.catalog, star) in in_long_tables for star in contents.stars
    )
    if len(contents.stars) > 1 or (contents.stars and _table_of(path) != path) or is_shared:
        scope = contents.catalog or _table_of(path)
        return {(scope, star): Entry(star, chosen=star) for star in contents.stars}
    if contents.target is None:
        is_of_a_band = path.parent.name in FOLDER_BANDS
        return {(path.parent.parent, path.name) if is_of_a_band else path: Entry(_stem(path))}
    return {star_key(contents.target): Entry(star_name(contents.target))}


def _table_of(path: Path) -> Path:
    """The folder of a partitioned table, or else the file itself."""
    return next((folder.parent for folder in partition_folders(path)), path)


def _stem(path: Path) -> str:
    """Names such as 000248-2456.7 have a point of their own."""
    return re.sub(r"(\.[A-Za-z]\w{0,6})?(\.gz)?$", "", path.name).lstrip("# ") or path.name


def as_text(entries: list[Entry], survey: Path, star_column: str | int | None) -> str:
    """The star list of the survey in that folder."""
    survey = Path(os.path.abspath(survey))  # noqa: PTH100
    is_long = any(entry.chosen for entry in entries)
    columns = ["star", "source"] + ["read.star"] * is_long + ["read.star_column"] * bool(star_column)
    rows = [columns]
    for name, entry in zip(_unique_names(entries), entries, strict=True):
        cells = {
            "star": name,
            "source": AND.join(_source(path, survey) for path in entry.files),
            "read.star": _on_one_line(entry.chosen or ""),
            "read.star_column": str(star_column),
        }
        rows.append([cells[column] for column in columns])
    return "".join("\t".join(map(quoted, row)) + "\n" for row in rows)


def _source(path: Path, survey: Path) -> str:
    """A file within the survey's folder moves with it."""
    text = str(path.relative_to(survey) if path.is_relative_to(survey) else path)
    if not text.isprintable() or text != text.strip():
        raise SettingsError(f"{text!r}: a star list cannot hold this file's name; rename it")
    is_misread = archive_target(text) or text.isdecimal() or text.lower().startswith((SIMULATED, "~"))
    return f"./{text}" if is_misread else text


def _unique_names(entries: list[Entry]) -> list[str]:
    names, taken = [], set[str]()
    repeats: dict[str, int] = {}
    for entry in entries:
        name = plain = _fit_for_a_list(entry.name)
        while name_key(name) in taken:
            repeats[plain] = repeats.get(plain, 1) + 1
            name = f"{plain}_{repeats[plain]}"
        taken.add(name_key(name))
        names.append(name)
    return names


def _on_one_line(name: str) -> str:
    return re.sub(r"[\x00-\x1f\xa0]", " ", name).strip()


def _fit_for_a_list(name: str) -> str:
    name = _on_one_line(unicodedata.normalize("NFC", name).replace("\ufffd", "_")) or "star"
    while len(Star(name).folder.encode()) > MAX_FOLDER_BYTES - _NUMBER_BYTES:
        name = name[:-1].rstrip()
    return name
