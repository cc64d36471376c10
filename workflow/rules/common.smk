import sys
from functools import cache
from pathlib import Path

# In a checkout, the jobs run the library beside this file, whatever else is installed.
if (LIBRARY := Path(workflow.snakefile).parents[2] / "src").joinpath("blazhko").is_dir():
    sys.path.insert(0, str(LIBRARY))

from blazhko.errors import SettingsError
from blazhko.installation import WORKFLOW
from blazhko.survey.execution.plan import RunPlan
from blazhko.survey.execution.run_folder import RUN_VARIABLE, create_run_folder, load_batch, run_config
from blazhko.survey.execution.slurm import watch_queue
from blazhko.survey.execution.snakemake_state import (
    is_planning,
    is_touching,
    limit_resource,
    python_of,
    command_line_of,
)
from blazhko.survey.execution.terminal import Terminal
from blazhko.survey.freshness.checksums import size_of
from blazhko.survey.inputs.config import load_config
from blazhko.survey.paths import CATALOG, REPORT, job_input, job_output, result_path
from blazhko.survey.stars import Survey, options_of


configfile: str(WORKFLOW / "workflow" / "standalone.yaml")


def checked(function, *arguments):
    """A fault in the config or the star list ends the run with one line."""
    try:
        return function(*arguments)
    except SettingsError as error:
        sys.exit(f"blazhko: {error}")


@cache
def plan():
    """Made when a rule first asks for it, so `downloads` and `paper` read no results."""
    return checked(RunPlan, survey, command_line_of(workflow, rules))


if is_planning(workflow):
    settings = checked(load_config, config)
    survey = checked(Survey, settings)
    create_run_folder(settings, python_of(workflow))
    terminal = Terminal(survey, lambda: plan() if plan.cache_info().currsize else None)
    logger.addHandler(terminal)
options = options_of(run_config())


envvars:
    RUN_VARIABLE,


def due(rule):
    """The list of what is out of date in a job. It is new whenever something is."""

    def path(wildcards):
        batch = wildcards.get("batch", "")
        return plan().list_due(rule, batch) if is_planning(workflow) else job_input(rule, batch)

    return path


def handed_on(rule):
    """A batch's tables, for the later rules. The stars' own files are written beside it, one by one."""
    return temp(job_output(rule, "{batch}"))


@cache
def batch_of(name):
    return plan().batches[name] if is_planning(workflow) else load_batch(name)


def light_curves(wildcards):
    """The batches of a long table all get theirs from one job, which reads it once."""
    return job_output("segment", batch_of(wildcards.batch).reader)


def downloads_of(wildcards):
    """Local light curves are no inputs, since a missing input would stop the whole run."""
    manifests = sorted({task.manifest for task in batch_of(wildcards.batch).tasks if task.manifest})
    is_due = not is_planning(workflow) or plan().stars_due("segment", wildcards.batch)
    return manifests if is_due else [ancient(path) for path in manifests]


def all_batches(rule):
    return lambda wildcards: plan().outputs(rule)


def memory(base, per_megabyte=0):
    """Grows with the largest star, which has about 1 MB for 40,000 points, and on retry."""

    def megabytes(wildcards, attempt):
        # A download's size is only a guess until it is read.
        read = size_of([Path(result_path(wildcards.batch, "lightcurve"))]) / 1e6
        return int((base + per_megabyte * max(batch_of(wildcards.batch).megabytes, read)) * attempt)

    return megabytes


def minutes(wildcards, attempt):
    """Five times the guess for all the steps, which knows neither the node nor how hard the stars are."""
    return int((15 + 5 * batch_of(wildcards.batch).seconds / 60) * attempt)
