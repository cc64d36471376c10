"""The `blazhko` command."""

import argparse
import os
import shutil
import sys
from pathlib import Path
from typing import Any

from blazhko._version import __version__
from blazhko.errors import InputError, SettingsError

_PACKAGE = Path(__file__).parent
# A wheel carries the workflow inside the package; in a checkout it is at the root.
WORKFLOW = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[1]
_STARTERS = ("config.yaml", "stars.tsv", "kepler.yaml", "kepler.tsv", "README.md")
_SHOWN = (
    "period",
    "n_harmonics",
    "knot_spacing",
    "residual_rms",
    "n_extra",
    "modulation",
    "am_period",
    "am_depth",
    "pm_period",
    "pm_amplitude",
    "flags",
)


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments[:1] == ["run"]:
        run(arguments[1:])
    options = _parser().parse_args(arguments)
    try:
        return options.command(options)
    except (InputError, SettingsError) as error:
        print(f"blazhko: {error}", file=sys.stderr)
    except OSError as error:
        print(f"blazhko: {error.filename}: {error.strerror}", file=sys.stderr)
    return 1


def run(arguments: list[str]) -> None:
    """Become Snakemake, with this package's Snakefile and profiles."""
    arguments = [
        part
        for argument in arguments
        for part in (argument.split("=", 1) if argument.startswith("--workflow-profile=") else [argument])
    ]
    profile = "default"
    if "--workflow-profile" in arguments[:-1]:
        place = arguments.index("--workflow-profile")
        profile = arguments[place + 1]
        del arguments[place : place + 2]
    bundled = WORKFLOW / "workflow" / "profiles" / profile
    if bundled.is_dir() and not Path("profiles", profile).is_dir():
        profile = str(bundled)
    command = ["-m", "snakemake", "--workflow-profile", profile, "--snakefile", str(WORKFLOW / "Snakefile")]
    os.execv(sys.executable, [sys.executable, *command, *arguments])


def init(options: argparse.Namespace) -> int:
    folder = options.folder / "config"
    folder.mkdir(parents=True, exist_ok=True)
    for name in _STARTERS:
        if (folder / name).exists():
            print(f"kept  {folder / name}")
        else:
            shutil.copyfile(WORKFLOW / "config" / name, folder / name)
            print(f"wrote {folder / name}")
    print(f"List your stars in {folder / 'stars.tsv'}, then use `blazhko run` in {options.folder}.")
    return 0


def fit(options: argparse.Namespace) -> int:
    from blazhko.api import run_all, to_f0, to_settings
    from blazhko.reading.reader import read_files
    from blazhko.sources import SIMULATED
    from blazhko.stages.source import obtain
    from blazhko.star import Star
    from blazhko.survey.jobs import start_log

    settings, f0 = (
        to_settings(_config(options), str(options.config or "--set")),
        to_f0(options.f0, options.period),
    )
    if not options.quiet:
        start_log()
    files, first = options.files, options.files[0]
    curve = obtain(first, settings.read) if first.startswith(SIMULATED) else read_files(files, settings.read)
    name = options.name or Path(first).name.split(".")[0]
    result = run_all(curve, Star(name, " ".join(files), f0, options.t_min, options.t_max), settings)
    row = result.summary
    if row["status"] not in ("ok", "no_pulsation"):
        raise InputError(row["reason"] if first in row["reason"] else f"{first}: {row['reason']}")
    result.save(options.out)
    (options.out / "sheet.png").unlink(missing_ok=True)
    if not options.no_sheet:
        from blazhko.stages.sheet import write_sheet

        write_sheet(options.out)
    for key in ("status", "reason", *_SHOWN):
        if (value := row[key]) not in (None, "") and value == value:
            error = f" ± {row[f'{key}_err']:.2g}" if f"{key}_err" in row else ""
            print(f"{key:13} {f'{value:.8g}' if isinstance(value, float) else value}{error}")
    print(f"The tables are in {options.out}.", file=sys.stderr)
    return 0


def _config(options: argparse.Namespace) -> dict[str, Any]:
    from blazhko.survey.config import merged
    from blazhko.survey.config_file import parse_yaml, read_config

    config = read_config(options.config) if options.config else {}
    for change in options.set:
        name, equals, value = change.partition("=")
        section, dot, key = name.partition(".")
        if not (equals and dot):
            raise SettingsError(f"--set {change}: write it as in read.band=r")
        config = merged(config, {section: {key: parse_yaml(value, f"--set {change}")}})
    return config


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="blazhko", description="Fit and catalog modulated RR Lyrae stars.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    starter = commands.add_parser("init", help="write a config and a star list to start a survey from")
    starter.add_argument("folder", type=Path, metavar="DIR")
    starter.set_defaults(command=init)
    commands.add_parser("run", help="run the workflow in the current folder; takes Snakemake's arguments")
    one = commands.add_parser("fit", help="analyse one star, without the workflow")
    one.add_argument(
        "files", nargs="+", metavar="FILE", help="the star's light-curve files, or simulated:NAME"
    )
    one.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="folder for the tables and the sheet"
    )
    pulsation = one.add_mutually_exclusive_group()
    pulsation.add_argument(
        "--f0", type=float, help="pulsation frequency in cycles a day; by default it is found"
    )
    pulsation.add_argument("--period", type=float, help="pulsation period in days")
    one.add_argument("--t-min", type=float, help="first time to use")
    one.add_argument("--t-max", type=float, help="last time to use")
    one.add_argument("--name", help="the star's name; by default the first file's")
    one.add_argument("--config", type=Path, metavar="FILE", help="settings, as in a survey's config.yaml")
    one.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="a setting, as in read.band=r"
    )
    one.add_argument("--no-sheet", action="store_true", help="write the tables only")
    one.add_argument("--quiet", action="store_true", help="print no progress")
    one.set_defaults(command=fit)
    return parser
