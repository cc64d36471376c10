"""`blazhko fit`: one star, without the workflow."""

import argparse
import sys
from pathlib import Path
from typing import Any

from blazhko.errors import RESULTS, InputError

_SHOWN = (
    "period",
    "variable_type",
    "n_harmonics",
    "knot_spacing",
    "residual_rms",
    "n_extra",
    "modulation",
    "am_period",
    "am_depth",
    "pm_period",
    "pm_amplitude",
    "timing",
    "orbit_period",
    "flags",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="the star's light-curve files, or simulated:NAME"
    )
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="folder for the tables and the sheet"
    )
    pulsation = parser.add_mutually_exclusive_group()
    pulsation.add_argument(
        "--f0", type=float, help="pulsation frequency in cycles a day; by default it is found"
    )
    pulsation.add_argument("--period", type=float, help="pulsation period in days")
    parser.add_argument("--t-min", type=float, help="first time to use")
    parser.add_argument("--t-max", type=float, help="last time to use")
    parser.add_argument(
        "--ra", type=float, help="right ascension in degrees, to correct times to the barycentre"
    )
    parser.add_argument("--dec", type=float, help="declination in degrees")
    parser.add_argument("--name", help="the star's name; by default the first file's")
    parser.add_argument("--config", type=Path, metavar="FILE", help="settings, as in a survey's config.yaml")
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="a setting, as in read.band=r"
    )
    parser.add_argument("--no-sheet", action="store_true", help="write the tables only")
    parser.add_argument("--quiet", action="store_true", help="print no progress")
    parser.set_defaults(command=fit)


def fit(options: argparse.Namespace) -> int:
    from blazhko.api import run_all, to_f0, to_settings
    from blazhko.quantities import to_position
    from blazhko.reading.reader import read_files
    from blazhko.sources import SIMULATED
    from blazhko.stages.source import obtain
    from blazhko.star import Star
    from blazhko.survey.execution.job_logs import start_log

    settings, f0 = (
        to_settings(_config(options), str(options.config or "--set")),
        to_f0(options.f0, options.period),
    )
    if not options.quiet:
        start_log()
    files, first = options.files, options.files[0]
    name = options.name or Path(first).name.split(".")[0]
    star = Star(name, " ".join(files), f0, options.t_min, options.t_max)
    if first.startswith(SIMULATED):
        curve = obtain(star, settings.read)
    else:
        curve = read_files(files, settings.read, position=to_position(options.ra, options.dec))
    result = run_all(curve, star, settings)
    row = result.summary
    if row["status"] not in RESULTS:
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
    from blazhko.survey.inputs.config import with_changes
    from blazhko.survey.inputs.config_file import read_config

    return with_changes(read_config(options.config) if options.config else {}, options.set)
