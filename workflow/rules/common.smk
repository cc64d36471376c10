import json
import sys
from functools import cache
from pathlib import Path

# In a checkout, the jobs run the library beside this Snakefile, whatever else is installed.
ROOT = Path(workflow.basedir)
if (ROOT / "src" / "blazhko").is_dir():
    sys.path.insert(0, str(ROOT / "src"))

from blazhko.errors import SettingsError
from blazhko.survey.freshness.checksums import short_hash
from blazhko.survey.freshness.code_hash import code_hash
from blazhko.survey.inputs.config import load_config
from blazhko.survey.environment import export
from blazhko.survey.packs import Pack, marker_path
from blazhko.survey.paths import CATALOG, CATALOG_CSV, CATALOG_FITS, INCIDENCE, REPORT
from blazhko.survey.plan import Plan
from blazhko.survey.slurm import watch_queue
from blazhko.survey.stars import Survey
from blazhko.survey.steps import WRITER, reads, writes
from blazhko.survey.terminal import Terminal
from blazhko.survey.wishes import Wishes

try:
    # Snakemake has merged the files too, but it reads 010 as 8 and lets a repeated key through.
    config.clear()
    config.update(
        load_config([Path(name) for name in workflow.overwrite_configfiles], workflow.config_settings.config)
    )
    survey = Survey(config)
except SettingsError as error:
    sys.exit(f"blazhko: {error}")

terminal = Terminal(workflow, survey)
USES_CONDA = any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method)
export(ROOT, config, USES_CONDA)
if USES_CONDA:
    # Snakemake takes PYTHONPATH away from a conda job, and the environment has only the dependencies.
    shell.prefix('set -euo pipefail; export PYTHONPATH="$BLAZHKO_LIBRARY"; ')


wildcard_constraints:
    star="[^/]+",


@cache
def plan():
    try:
        survey.check_sources()
    except SettingsError as error:
        sys.exit(f"blazhko: {error}")
    return Plan(survey, Wishes.of(workflow))


def planned(inputs, outputs, must_run):
    """A job's inputs. It runs if the plan says so, whatever their time stamps say.

    A job that is up to date gets none. Marking them as ancient would not do for a run: Snakemake skips even a
    forced job if it lies behind one that is to run, and an ancient input is between them.
    """
    if must_run:
        workflow.dag.forcefiles.update(outputs)
        return inputs
    return [ancient(path) for path in inputs] if plan().wishes.only_inspects else []


def is_due(step, folder):
    """A cluster node runs what it is sent."""
    return not workflow.is_main_process or step in plan().due(folder)


def inputs_of(step):
    """Local light curves are no inputs, since a missing input would stop the whole run."""

    def inputs(wildcards):
        folder, manifest = wildcards.star, survey.tasks[wildcards.star].manifest
        paths = reads(step, folder) or ([manifest] if manifest else [])
        return planned(paths, writes(step, folder), is_due(step, folder))

    return inputs


def outputs_of(step):
    return writes(step, "{star}")


def step_of(wildcards, output):
    return WRITER[Path(output[0]).stem]


def task_of(wildcards, output):
    """Snakemake reruns nothing for a change in a parameter that takes `output`. That is left to the plan."""
    return json.dumps(survey.tasks[wildcards.star].to_record())


def pack_inputs(wildcards):
    pack = Pack.load(wildcards.pack)
    if workflow.dryrun:
        logger.info(pack.describe())
    return planned(pack.inputs, [marker_path(wildcards.pack)], must_run=True)


def catalog_inputs(wildcards):
    return planned(plan().needs.for_catalog, [CATALOG], plan().catalog_is_due)


def report_inputs(wildcards):
    return planned([CATALOG, *plan().needs.for_report], [REPORT], plan().report_is_due)


def grows(base, per_megabyte=0):
    """A resource that grows with the input tables, which have about 1 MB for 50,000 points, and on retry."""
    return lambda wildcards, input, attempt: int((base + per_megabyte * input.size_mb) * attempt)


def pack_minutes(wildcards, attempt):
    """Ten times the guess, which knows neither the node nor how hard the stars are."""
    return int((10 + 10 * Pack.load(wildcards.pack).seconds / 60) * attempt)
