"""`blazhko init`: start a survey."""

import argparse
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from blazhko.errors import SettingsError
from blazhko.installation import WORKFLOW

_CONFIG, _LIST = "config/config.yaml", "config/stars.tsv"
# Each file of a new survey, and where the workflow has it. The last two serve plain `snakemake`.
_STARTERS = {
    **{
        name: name for name in (_CONFIG, _LIST, "config/kepler.yaml", "config/kepler.tsv", "config/README.md")
    },
    "Snakefile": "workflow/starter.smk",
    "profiles/default/config.yaml": "workflow/profiles/default/config.yaml",
}
_ALL_BANDS = "\n# Some stars have several bands. Name one to fit it alone.\nread:\n  band: all\n"
# How many files with one kind of fault are named.
_NAMED = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument(
        "--from",
        dest="patterns",
        nargs="+",
        action="extend",
        metavar="PATTERN",
        help="list the stars of these files, folders or globs: a row per file, or per star of a long table",
    )
    parser.add_argument(
        "--star-column", metavar="NAME", help="the column that names a long table's stars, if it is not found"
    )
    parser.set_defaults(command=init)


def init(options: argparse.Namespace) -> int:
    if options.patterns:
        _init_from_files(options)
        print(f"Use `blazhko run` in {options.folder}.")
        return 0
    if options.star_column:
        raise SettingsError("--star-column goes with --from")
    _copy_starters(options.folder, _STARTERS)
    print(f"List your stars in {options.folder / _LIST}, then use `blazhko run` in {options.folder}.")
    return 0


def _copy_starters(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        if (folder / name).exists():
            print(f"kept  {folder / name}")
        else:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(WORKFLOW / _STARTERS[name], folder / name)
            print(f"wrote {folder / name}")


def _init_from_files(options: argparse.Namespace) -> None:
    from blazhko.settings.read import ReadSettings
    from blazhko.survey.inputs.listing import as_text, list_stars

    column = int(options.star_column) if (options.star_column or "").isdecimal() else options.star_column
    listing = list_stars(options.patterns, ReadSettings(star_column=column))
    text, path = as_text(listing.entries, options.folder, column), options.folder / _LIST
    if not _is_untouched(path) and path.read_bytes() != text.encode():
        raise SettingsError(f"{path} has a list of stars already; delete it, or name another folder")
    _copy_starters(options.folder, (name for name in _STARTERS if name != _LIST))
    path.write_bytes(text.encode())
    print(f"wrote {path}, with {len(listing.entries)} stars")
    _warn([f"listed, but unreadable: {message}" for message in listing.unreadable])
    _warn(listing.unnamed)
    if any(len(entry.bands) > 1 for entry in listing.entries):
        _ask_for_all_bands(options.folder / _CONFIG)


def _warn(messages: list[str]) -> None:
    for message in messages[:_NAMED]:
        print(f"blazhko: {message}", file=sys.stderr)
    if len(messages) > _NAMED:
        print(f"blazhko: and {len(messages) - _NAMED} more such files", file=sys.stderr)


def _is_untouched(path: Path) -> bool:
    return not path.exists() or path.read_bytes() == (WORKFLOW / "config" / path.name).read_bytes()


def _ask_for_all_bands(config: Path) -> None:
    if _is_untouched(config):
        config.write_text(config.read_text() + _ALL_BANDS)
        print(f"Some stars have several bands, so {config} sets read.band to all.")
    else:
        print(f"Some stars have several bands: {config} must set read.band, to one of them or to all.")
