"""`blazhko manual`: find the manual, which an installed package carries too."""

import argparse

from blazhko.installation import WORKFLOW


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pages = sorted(path.stem for path in (WORKFLOW / "docs").glob("*.md"))
    parser.add_argument("page", nargs="?", choices=pages, metavar="PAGE", help="print this page")
    parser.set_defaults(command=manual)


def manual(options: argparse.Namespace) -> int:
    folder = WORKFLOW / "docs"
    if options.page:
        print((folder / f"{options.page}.md").read_text(encoding="utf-8"), end="")
        return 0
    print(f"The manual is in {folder}. `blazhko manual PAGE` prints a page:")
    for path in sorted(folder.glob("*.md")):
        title = path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
        print(f"  {path.stem:18}{title}")
    print(f"The settings are in {WORKFLOW / 'config/README.md'}.")
    return 0
