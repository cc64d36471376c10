"""All that is taken from Snakemake's `workflow` object beyond what its manual describes.

These are its settings, by their public names. A job is not told that it is forced, though it must be, since
it passes over the stars that are up to date. tests/workflow fails if one of them moves.
"""

import os
import sys
from typing import Any

from blazhko.survey.execution.plan import CommandLine
from blazhko.survey.steps import STEPS

_FORCEABLE = ("download", *STEPS)


def is_planning(workflow: Any) -> bool:
    """A cluster's node parses the Snakefile too, but only runs what it is sent."""
    return workflow.is_main_process


def is_touching(workflow: Any) -> bool:
    return workflow.touch


def python_of(workflow: Any) -> str:
    uses_conda = any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method)
    return "python" if uses_conda else sys.executable


def limit_resource(workflow: Any, name: str, limit: int) -> None:
    """As --resources does, unless the user has."""
    if name not in workflow.global_resources:
        workflow.register_resource(name, limit)


def command_line_of(workflow: Any, rules: Any) -> CommandLine:
    """`rules` is the Snakefile's. A workflow that imports them may have given them other names."""
    asked = workflow.dag_settings
    names = {getattr(rules, own).rule.name: own for own in _FORCEABLE if rules.has(own)}
    targets = frozenset(map(os.path.relpath, asked.targets))
    forced = {*map(os.path.relpath, asked.forcerun), *(targets if asked.forcetargets else ())}
    files = {name for name in forced if "/" in name}
    own = {own for name, own in names.items() if asked.forceall or name in forced}
    # On a cluster the number of cores means little, and batches take their longest size.
    cores = workflow.cores if workflow.local_exec else 1
    return CommandLine(targets, frozenset(files | own), cores)
