"""The `blazhko` command."""

import argparse
import sys

from blazhko._version import __version__
from blazhko.cli.fit import add_arguments as add_fit_arguments
from blazhko.cli.init import add_arguments as add_init_arguments
from blazhko.cli.run import run
from blazhko.errors import InputError, SettingsError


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


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="blazhko", description="Fit and catalog modulated RR Lyrae stars.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    add_init_arguments(
        commands.add_parser("init", help="write a config and a star list to start a survey from")
    )
    commands.add_parser("run", help="run the workflow in the current folder; takes Snakemake's arguments")
    add_fit_arguments(commands.add_parser("fit", help="analyse one star, without the workflow"))
    return parser
