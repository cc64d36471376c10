"""`blazhko init`: start a survey."""

import argparse
import shutil
from pathlib import Path

from blazhko.cli.run import WORKFLOW

_STARTERS = ("config.yaml", "stars.tsv", "kepler.yaml", "kepler.tsv", "README.md")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.set_defaults(command=init)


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
