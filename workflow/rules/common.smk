import json
import os
import sys
import time
from pathlib import Path

# In a checkout, the jobs run the library beside this Snakefile, whatever else is installed.
ROOT = Path(workflow.basedir)
if (ROOT / "src" / "blazhko").is_dir():
    sys.path.insert(0, str(ROOT / "src"))

from blazhko.errors import SettingsError
from blazhko.archive.manifest import last_empty
from blazhko.stages.graph import SHEET_TABLES, STAGES
from blazhko.survey.code_hash import code_hash
from blazhko.survey.config import load_config
from blazhko.survey.environment import export
from blazhko.survey.outcome import finish
from blazhko.survey.packs import marker_path, plan_packs, void_outdated
from blazhko.survey.stars import Survey, sheet_path, short_hash, table_path

try:
    config.update(load_config([Path(name) for name in workflow.overwrite_configfiles], config))
    survey = Survey(config)
except SettingsError as error:
    sys.exit(f"blazhko: {error}")

STARTED = time.time()
IN_PACK = "BLAZHKO_IN_PACK" in os.environ
PACKS = plan_packs(survey)
if workflow.is_main_process:
    void_outdated(survey, PACKS)

export(ROOT, config, any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method))


wildcard_constraints:
    star="[^/]+",


def inputs_of(stage):
    return lambda wildcards: survey.inputs(stage, wildcards.star)


def outputs_of(stage):
    return [table_path("{star}", name) for name in STAGES[stage].writes]


def spec_of(stage):
    return lambda wildcards: survey.spec(stage, wildcards.star)


def grows(base, per_megabyte=0):
    """A resource that grows with the input tables, which have about 1 MB for 50,000 points, and on retry."""
    return lambda wildcards, input, attempt: int((base + per_megabyte * input.size_mb) * attempt)


def star_results(with_sheets):
    """What must exist before the stars can be gathered."""
    if PACKS:
        return [marker_path(name) for name in PACKS] + survey.manifests()
    tables = [path for star in survey.stars for path in survey.final_outputs(star)]
    return tables + survey.manifests() + [sheet_path(star) for star in survey.stars if with_sheets]


def say_outcome(succeeded):
    is_survey = not IN_PACK and set(workflow.dag_settings.targets) != {"paper"}
    if is_survey and (message := finish(survey, succeeded, STARTED)):
        print(message, file=sys.stderr)
