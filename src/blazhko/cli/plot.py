"""`blazhko plot`: a star's sheet, or one figure for a paper."""

import argparse
from pathlib import Path

from blazhko.errors import InputError, SettingsError
from blazhko.plots.panel_names import PANELS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "\n".join(["panels:", *(f"  {name:14}{shows}" for name, shows in PANELS.items())])
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the star's tables")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="a .pdf, .svg or .png file")
    parser.add_argument("--panel", choices=PANELS, metavar="NAME", help="one figure in place of the sheet")
    parser.add_argument(
        "--width", type=float, metavar="INCHES", help="of a panel; by default a column's, 3.35"
    )
    parser.add_argument("--title", help='of a panel; by default the star\'s name, and none for ""')
    parser.set_defaults(command=plot)


def plot(options: argparse.Namespace) -> int:
    from blazhko.api import load
    from blazhko.plots.style import save_for_print

    if options.out.suffix.lower() not in (".pdf", ".svg", ".png"):
        raise SettingsError(f"--out {options.out} must end in .pdf, .svg or .png")
    if not (options.folder / "model.parquet").exists():
        raise InputError(
            f"{options.folder} has no model.parquet; give a star's folder, such as results/stars/NAME"
        )
    try:
        figure = load(options.folder).plot(options.panel, width=options.width, title=options.title)
    except InputError as error:
        raise InputError(f"{options.folder}: {error}") from None
    save_for_print(figure, options.out)
    return 0
