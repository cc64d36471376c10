"""Write a star list for a folder of light curves, or for long tables of many stars."""

import csv
import io
import os
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from blazhko.errors import InputError, SettingsError
from blazhko.reading.contents import Contents, contents_of
from blazhko.reading.joining.identity import star_key, star_name
from blazhko.settings.read import ReadSettings
from blazhko.sources import AND, SIMULATED, archive_target, expand
from blazhko.star import Star
from blazhko.survey.star_list import MAX_FOLDER_BYTES, name_key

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
    """`unreadable` has a message for each file that is no table. Such files have their rows too."""

    entries: list[Entry]
    unreadable: list[str]


def list_stars(patterns: list[str], settings: ReadSettings) -> Listing:
    entries: dict[object, Entry] = {}
    unreadable = []
    for path in _files(patterns):
        try:
            contents = contents_of(path, settings)
        except InputError as error:
            contents = Contents()
            unreadable.append(f"{path}: {error}")
        for key, own in _entries_of(path, contents).items():
            entry = entries.setdefault(key, own)
            entry.files.append(path)
            entry.bands |= contents.bands
            entry.chosen = entry.chosen or own.chosen
    return Listing(list(entries.values()), unreadable)


def _files(patterns: list[str]) -> list[Path]:
    """A folder that is named stands for the files in it."""
    files: dict[Path, Path] = {}
    for pattern in patterns:
        found = expand(pattern)
        if len(found) == 1 and found[0].is_dir():
            found = sorted(path for path in found[0].iterdir() if not path.name.startswith("."))
        if not (found := [path for path in found if not path.is_dir()]):
            raise SettingsError(f"--from {pattern}: no such file")
        for path in found:
            files.setdefault(Path(os.path.abspath(path)), path)  # noqa: PTH100  (links keep their own names)
    return list(files)


def _entries_of(path: Path, contents: Contents) -> dict[object, Entry]:
    """By a key that the files of one star have in common."""
    if contents.stars:
        return {(contents.catalog or path, star): Entry(star, chosen=star) for star in contents.stars}
    if contents.target is None:
        return {path: Entry(_stem(path))}
    return {star_key(contents.target): Entry(star_name(contents.target))}


def _stem(path: Path) -> str:
    """Names such as 000248-2456.7 have a point of their own."""
    return re.sub(r"(\.[A-Za-z]\w{0,6})?(\.gz)?$", "", path.name) or path.name


def as_text(entries: list[Entry], survey: Path, star_column: str | int | None) -> str:
    """The star list of the survey in that folder."""
    survey = Path(os.path.abspath(survey))  # noqa: PTH100
    is_long = any(entry.chosen for entry in entries)
    columns = ["star", "source"] + ["read.star"] * is_long + ["read.star_column"] * bool(star_column)
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", delimiter="\t", lineterminator="\n")
    writer.writeheader()
    for name, entry in zip(_unique_names(entries), entries, strict=True):
        source = AND.join(_source(path, survey) for path in entry.files)
        writer.writerow(
            {"star": name, "source": source, "read.star": entry.chosen, "read.star_column": star_column}
        )
    return text.getvalue()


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


def _fit_for_a_list(name: str) -> str:
    """A leading # would make the row a comment."""
    name = " ".join(unicodedata.normalize("NFC", name).replace("\ufffd", "_").split()).lstrip("# ") or "star"
    while len(Star(name).folder.encode()) > MAX_FOLDER_BYTES - _NUMBER_BYTES:
        name = name[:-1].rstrip()
    return name
