"""The steps of one star in the workflow: the stages, then the sheet. Each is a rule of its name."""

from collections.abc import Iterable

from blazhko.stages.graph import SHEET_TABLES, STAGES, Stage
from blazhko.survey.paths import result_path

SHEET = "sheet"
STEPS = {**STAGES, SHEET: Stage(SHEET_TABLES, (SHEET,), ())}
WRITER = {name: step for step, needs in STEPS.items() for name in needs.writes}
FIRST_STEP = next(iter(STEPS))
SUMMARY_STEP = WRITER["summary"]
# The setting `tables` says which stars keep what these steps make.
BEFORE_SUMMARY = list(STEPS)[: list(STEPS).index(SUMMARY_STEP)]


def writes(step: str, folder: str) -> list[str]:
    return [result_path(folder, name) for name in STEPS[step].writes]


def with_dependents(steps: Iterable[str]) -> list[str]:
    """These steps and all that build on them, in running order."""
    found = set(steps)
    for step, needs in STEPS.items():
        if any(WRITER[name] in found for name in needs.reads):
            found.add(step)
    return [step for step in STEPS if step in found]
