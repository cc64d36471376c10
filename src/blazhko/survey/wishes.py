"""What Snakemake's command line asks of a run, as far as the plan depends on it."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from blazhko.survey.paths import REPORT, STARS


@dataclass(frozen=True)
class Wishes:
    wants_sheets: bool
    forced: frozenset[str]  # rules and files
    named_stars: frozenset[str]  # those with a file among the targets, which only its own rule can make
    picks_jobs: bool  # as with --until
    only_inspects: bool  # as with --report, --summary and --delete-all-output, which run no job
    cores: int

    @property
    def every_rule(self) -> bool:
        """Whether each rule of each star is to be in the graph, with no packs."""
        return self.picks_jobs or self.only_inspects

    @classmethod
    def of(cls, workflow: Any) -> "Wishes":
        """From Snakemake's `workflow`, once it has begun to build the graph."""
        asked = workflow.dag_settings
        targets = {os.path.relpath(name) for name in asked.targets} or {"all"}
        forced = {os.path.relpath(name) for name in asked.forcerun}
        inside = [Path(name) for name in targets | forced if name.startswith(f"{STARS}/")]
        return cls(
            wants_sheets=bool((targets | forced) & {"all", "html_report", REPORT}),
            forced=frozenset({rule.name for rule in workflow.rules} if asked.forceall else forced),
            named_stars=frozenset(path.relative_to(STARS).parts[0] for path in inside),
            picks_jobs=bool(asked.until or asked.omit_from or asked.allowed_rules or asked.batch),
            only_inspects=workflow.execution_settings is None,
            cores=_local_cores(workflow),
        )


def _local_cores(workflow: Any) -> int:
    """On a cluster the number of cores means little, and packs take their longest size."""
    return (workflow.local_exec and workflow.resource_settings.cores) or 1
