"""Run a star's steps: read their tables, compute, and write the results with their stamps."""

import logging
import sys
from collections.abc import Collection
from pathlib import Path

from blazhko.stages.runner import run_segment, run_stage
from blazhko.storage.stamps import Stamp
from blazhko.storage.tables import Table, Tables, read_table, write_table
from blazhko.survey.freshness.notable import is_notable
from blazhko.survey.freshness.task import Task
from blazhko.survey.paths import STARS, result_path
from blazhko.survey.steps import FIRST_STEP, SHEET, STEPS, with_dependents


def start_log() -> None:
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S", stream=sys.stderr)
    logging.getLogger("blazhko").setLevel(logging.INFO)


def finish_star(task: Task, forced: Collection[str], sheets: str) -> None:
    """Run every step that is out of date or forced, passing the tables on in memory."""
    tables: Tables = {}
    for stage in task.stages:
        if stage in forced or not task.is_current(stage):
            tables |= run_step(stage, task, tables)
    if task.deserves_sheet(sheets) and (SHEET in forced or not task.is_current(SHEET)):
        run_step(SHEET, task, tables)


def run_step(step: str, task: Task, at_hand: Tables) -> Tables:
    """The tables that the step reads come from `at_hand`, or else from the star's folder."""
    # This comes first: if a file changes while it is read, the result must not vouch for the new one.
    fingerprint = task.fingerprints[step]
    inputs = {name: at_hand[name] if name in at_hand else _stored(name, task) for name in STEPS[step].reads}
    _discard_outdated(step, task)
    if step == SHEET:
        from blazhko.stages.sheet import write_sheet

        write_sheet(Path(STARS, task.folder), inputs, Stamp(fingerprint))
        return {}
    outputs = _compute(step, task, inputs)
    for name, table in outputs.items():
        stamp = Stamp(fingerprint, name == "summary" and is_notable(table.rows()[0]))
        write_table(table, Path(result_path(task.folder, name)), stamp)
    return outputs


def _stored(name: str, task: Task) -> Table:
    path = result_path(task.folder, name)
    if not task.has_current(name):
        raise RuntimeError(f"{path} is out of date: the star's data or the code changed during the run")
    return read_table(Path(path))


def _discard_outdated(step: str, task: Task) -> None:
    """Whenever a run stops, a star's folder must not hold old results beside new ones."""
    for later in reversed(with_dependents([step])):
        for name in STEPS[later].writes:
            if not task.has_current(name):
                Path(result_path(task.folder, name)).unlink(missing_ok=True)


def _compute(stage: str, task: Task, inputs: Tables) -> Tables:
    given = Task.from_record(task.given_to(stage))
    if stage != FIRST_STEP:
        return run_stage(stage, inputs, given.star, given.settings)
    from blazhko.stages.source import obtain

    manifest = Path(task.manifest) if task.manifest else None
    return run_segment(lambda: obtain(given.star, given.settings.read, manifest), given.star, given.settings)
