"""The catalog and the report of a run in which stars have crashed.

Snakemake runs no job behind a failed one, and the failure must stand, for its retries and its exit status.
"""

from collections.abc import Collection, Mapping
from pathlib import Path

from blazhko.survey.paths import CATALOG, REPORT
from blazhko.survey.progress import Failure
from blazhko.survey.stars import Survey


def salvage(survey: Survey, crashes: Mapping[str, Failure], rules: Collection[str]) -> list[str]:
    """Returns the files written. `crashes` are by folder, and `rules` are those that the targets need."""
    unfinished = survey.unfinished()
    # If no star ran, the fault is the machine's, and an earlier catalog is worth more than an empty one.
    is_worth_it = crashes and set(unfinished) <= crashes.keys() and len(unfinished) < len(survey.tasks)
    if not is_worth_it or "catalog" not in rules:
        return []

    # Every start of the workflow imports this module, and few need these.
    from blazhko.survey.gathering import gather_catalog, gather_report

    reasons = {
        folder: f"failed: {crashes[folder].cause} (see {crashes[folder].log})" for folder in unfinished
    }
    gather_catalog(survey, Path(CATALOG), reasons)
    if "html_report" not in rules:
        return [CATALOG]
    gather_report(survey, Path(REPORT), is_final=False)
    return [CATALOG, REPORT]
