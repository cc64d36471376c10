"""`blazhko run`: the workflow."""

import argparse
import io
import re
import sys
from contextlib import redirect_stderr
from pathlib import Path

from blazhko.errors import SettingsError
from blazhko.installation import SNAKEFILE, WORKFLOW

_HELP = """\
usage: blazhko run [TARGET ...] [OPTION ...]

Analyse the stars of config/stars.tsv with the settings of config/config.yaml,
and write results/. Only what is missing or out of date is computed.

targets:
  (none)            the catalog, the stars' sheets and results/report.html
  catalog           the tables and the catalog, without plots
  downloads         the archive's files alone
  partial_catalog   results/partial/catalog.csv, of the stars that are done
  paper             the figures of Motta, Soto & Catelan (2022)

options:
  --set KEY=VALUE   a setting for this run, as in read.band=r or sheets=notable
  --configfile FILE          lay this file over config/config.yaml
  -d, --directory DIR        the survey's folder; by default the current one
  -c, --cores N              use N cores; by default all
  -n, --dry-run              list the jobs, and run none
  -R, --forcerun RULE ...    run these rules even where they are up to date
  --workflow-profile slurm   send the jobs to Slurm
  --unlock                   free the folder after a run was killed
  -q, --quiet                show no progress
  --show-snakemake           show Snakemake's output in place of the bar
  --help-snakemake           list Snakemake's options, which all work here
"""
_OWN_OPTIONS = ("--set", "--workflow-profile", "--show-snakemake")
# Snakemake's default, which changes nothing. As an option, it ends the values of one like --config before it.
_SPACER = "--mode=default"
_NAMING_RULES = ("--set-threads", "--set-resources", "--forcerun", "-R")
# With these, the user is after what Snakemake prints.
_TALKATIVE = ("dryrun", "touch", "verbose", "printshellcmds", "debug", "debug_dag", "logger")


def run(arguments: list[str]) -> int:
    """Run Snakemake in this process, with this package's Snakefile and profiles."""
    own, others = _split(arguments)
    if own.help:
        print(_HELP, end="")
        return 0

    from snakemake.cli import args_to_api

    from blazhko.survey.execution.terminal import Terminal

    fixed = ["--workflow-profile", _profile(own.workflow_profile), "--snakefile", SNAKEFILE]
    parser, options = _parse(["--help"] if own.help_snakemake else [*fixed, *_with_rules_for_pack(others)])
    _pass_on_settings(options, own.set)
    if options.report and not options.targets:
        options.targets = ["all", "sheets"]
    _drop_default_rate_limit(options, parser)
    is_talkative = any(getattr(options, name) for name in _TALKATIVE)
    if own.show_snakemake or is_talkative or options.executor in ("dryrun", "touch"):
        succeeded = args_to_api(options, parser)
    else:
        Terminal.screen, Terminal.shows_bar = sys.stderr, options.quiet is None
        with redirect_stderr(io.StringIO()) as said:
            succeeded = args_to_api(options, parser)
        if Terminal.latest and Terminal.latest.is_a_run:
            Terminal.latest.conclude(succeeded)
        else:
            print(said.getvalue(), end="", file=sys.stderr)
    if Terminal.latest and Terminal.latest.is_interrupted:
        raise KeyboardInterrupt
    return 0 if succeeded else 1


def _drop_default_rate_limit(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    """Under a limit, each job leaves a timer that wakes Snakemake every second for the rest of the run."""
    limit = options.max_jobs_per_timespan
    if f"{limit.max_jobs}/{limit.timespan:g}s" == parser.get_default("max_jobs_per_timespan"):
        options.max_jobs_per_timespan = None


def _with_rules_for_pack(arguments: list[str]) -> list[str]:
    """In the options that name rules, `pack` stands for all the steps of a star."""
    from blazhko.survey.steps import STEPS

    spelled, option = [], ""
    for argument in arguments:
        option = argument if argument.startswith("-") else option
        is_pack = option in _NAMING_RULES and re.match(r"pack($|[=:])", argument)
        spelled += [step + argument.removeprefix("pack") for step in STEPS] if is_pack else [argument]
    return spelled


def _split(arguments: list[str]) -> tuple[argparse.Namespace, list[str]]:
    """This program's options, and the arguments that are left for Snakemake."""
    parser = argparse.ArgumentParser(
        "blazhko run", _HELP.partition("\n")[0].removeprefix("usage: "), add_help=False, allow_abbrev=False
    )
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--workflow-profile", default="default")
    parser.add_argument("--show-snakemake", action="store_true")
    parser.add_argument("--help-snakemake", action="store_true")
    parser.add_argument("-h", "--help", action="store_true")
    spaced = []
    for argument in arguments:
        spaced += [_SPACER, argument] if argument.partition("=")[0] in _OWN_OPTIONS else [argument]
    return parser.parse_known_args(spaced)


def _pass_on_settings(options: argparse.Namespace, changes: list[str]) -> None:
    """Config files bypass Snakemake's own reader, which ends in a traceback on much that people save."""
    from blazhko.survey.inputs.config import as_config_entries

    files = [Path(name).absolute() for name in options.configfile or []]
    options.config, options.configfile = [*(options.config or []), *as_config_entries(files, changes)], []


def _profile(name: str) -> str:
    """A survey's own profile of that name comes before the package's."""
    bundled = WORKFLOW / "workflow" / "profiles" / name
    return str(bundled) if bundled.is_dir() and not Path("profiles", name).is_dir() else name


def _parse(arguments: list[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Without Snakemake's note on its profile, and without the 150 lines of usage before an error."""
    from snakemake.cli import parse_args

    with redirect_stderr(io.StringIO()) as said:
        try:
            return parse_args(arguments)
        except SystemExit as stop:
            if not stop.code:
                raise
    fault = said.getvalue().rpartition(": error: ")[2].strip()
    raise SettingsError(f"{fault}; see `blazhko run --help`")
