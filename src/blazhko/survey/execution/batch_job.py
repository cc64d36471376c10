"""One step for the stars of a batch.

The stars' results are not the job's declared outputs: Snakemake would delete them all before the job, and
again if it fails.
"""

import pickle
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from blazhko.sources import SIMULATED
from blazhko.storage.atomic import atomic
from blazhko.survey.execution.handover import FAILED, Received, entry
from blazhko.survey.execution.job_logs import note_star, start_log
from blazhko.survey.execution.workers import Crash, each_in_a_child
from blazhko.survey.freshness.task import Task
from blazhko.survey.steps import FIRST_STEP


def run_batch(step: str, tasks: list[Task], inputs: list[str], output: Path, n_workers: int = 1) -> bool:
    """Whether any star is left for the later jobs. One that crashes must not hold up the others."""
    earlier = Received(inputs)
    failed = [task for task in tasks if earlier.has_failed(task)]
    due = [task for task in tasks if not earlier.has_failed(task) and task.is_due(step)]
    in_tables = [task for task in due if step == FIRST_STEP and _is_in_a_table(task)]
    # Each worker needs open files of its own, and a worker alone reads a table once.
    received, curves = cache(lambda: Received(inputs)), cache(lambda: _read_together(in_tables))

    def read(task: Task) -> Any:
        return curves().pop(task.folder)()

    def work(task: Task) -> bytes:
        from blazhko.survey.execution.star_steps import StarSteps

        start_log(task.folder)
        curve = partial(read, task) if in_tables and _is_in_a_table(task) else None
        return pickle.dumps(StarSteps(task, received(), curve).run(step), pickle.HIGHEST_PROTOCOL)

    with atomic(output) as path, ZipFile(path, "w") as handed_on:
        for task, result in each_in_a_child(work, due, 1 if in_tables else n_workers):
            if isinstance(result, Crash):
                failed.append(task)
            else:
                handed_on.writestr(entry(task, step), result)
            note_star(task.folder, result if isinstance(result, Crash) else None)
        for task in failed:
            handed_on.writestr(entry(task, FAILED), "")
    return not failed or len(failed) < len(tasks)


def _is_in_a_table(task: Task) -> bool:
    return task.settings.read.star is not None and not (
        task.manifest or task.star.source.startswith(SIMULATED)
    )


def _read_together(tasks: list[Task]) -> dict[str, Callable[[], Any]]:
    from blazhko.reading.reader import Request, read_together

    # A file that changes while it is read must not pass for the new one.
    tasks = [task for task in tasks if task.planned_hash == task.source.hash]
    requests = [
        Request([task.star.source], task.settings.read, position=task.star.position) for task in tasks
    ]
    return dict(zip((task.folder for task in tasks), read_together(requests), strict=True))
