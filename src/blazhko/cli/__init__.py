"""The `blazhko` command."""

import argparse
import signal
import sys

from blazhko._version import __version__
from blazhko.cli.export import add_arguments as add_export_arguments
from blazhko.cli.fit import add_arguments as add_fit_arguments
from blazhko.cli.init import add_arguments as add_init_arguments
from blazhko.cli.manual import add_arguments as add_manual_arguments
from blazhko.cli.next import add_arguments as add_next_arguments
from blazhko.cli.plot import add_arguments as add_plot_arguments
from blazhko.cli.run import run
from blazhko.errors import InputError, SettingsError


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        if arguments[:1] == ["run"]:
            return run(arguments[1:])
        options = _parser().parse_args(arguments)
        return options.command(options)
    except KeyboardInterrupt:
        # Python may still wait for threads, and would answer a further Ctrl-C with a traceback.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        print("blazhko: interrupted", file=sys.stderr)
        return 128 + signal.SIGINT
    except (InputError, SettingsError) as error:
        print(f"blazhko: {error}", file=sys.stderr)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        print(f"blazhko: {cause}", file=sys.stderr)
    return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="blazhko", description="Fit and catalog modulated RR Lyrae stars.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    add_init_arguments(
        commands.add_parser("init", help="write a config and a star list to start a survey from")
    )
    commands.add_parser("run", help="analyse the survey in the current folder")
    add_fit_arguments(commands.add_parser("fit", help="analyse one star, without the workflow"))
    add_next_arguments(commands.add_parser("next", help="list a star's next maxima"))
    add_export_arguments(commands.add_parser("export", help="write a table as a journal takes it"))
    add_plot_arguments(commands.add_parser("plot", help="draw a star's sheet, or one figure for a paper"))
    add_manual_arguments(commands.add_parser("manual", help="list the manual's pages, or print one"))
    return parser
