"""One step for the stars of a batch.

The stars' results are not the job's declared outputs: Snakemake would delete them all before the job, and
again if it fails.
"""

import pickle
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from blazhko.storage.atomic import atomic
from blazhko.survey.execution.handover import FAILED, Received, entry
from blazhko.survey.execution.job_logs import note_star, start_log
from blazhko.survey.execution.workers import Crash, each_in_a_child
from blazhko.survey.freshness.table_index import Index, add_to_index, index_of
from blazhko.survey.freshness.task import Task
from blazhko.survey.steps import FIRST_STEP


def run_batch(step: str, tasks: list[Task], inputs: list[str], output: Path, n_workers: int = 1) -> bool:
    """Whether any star is left for the later jobs. One that crashes must not hold up the others."""
    earlier = Received(inputs)
    failed = [task for task in tasks if earlier.has_failed(task)]
    due = [task for task in tasks if not earlier.has_failed(task) and task.is_due(step)]
    # Stars that share a file share this job, so no other writes their table's index.
    in_tables = {t.folder: t for t in due if step == FIRST_STEP and t.is_in_a_table and t.source.files}
    # Each worker needs open files of its own, and a worker alone reads a table once.
    received, curves = cache(lambda: Received(inputs)), cache(lambda: _read_together(in_tables.values()))

    def work(task: Task) -> tuple[str | None, bytes]:
        from blazhko.survey.execution.star_steps import StarSteps

        start_log(task.folder)
        steps = StarSteps(task, received())
        if task.folder in in_tables:
            tables = steps.take_from_table(lambda: curves().pop(task.folder)())
        else:
            tables = steps.run(step)
        return steps.task.curve_hash, pickle.dumps(tables, pickle.HIGHEST_PROTOCOL)

    indexes = defaultdict[str, Index](dict)
    with atomic(output) as path, ZipFile(path, "w") as handed_on:
        for task, result in each_in_a_child(work, due, 1 if in_tables else n_workers):
            note_star(task.folder, result if isinstance(result, Crash) else None)
            if isinstance(result, Crash):
                failed.append(task)
                continue
            curve_hash, tables = result
            if curve_hash:
                indexes[index_of(task.star.source)][task.folder] = [task.reading, curve_hash]
            handed_on.writestr(
                entry(replace(task, curve_hash=curve_hash) if curve_hash else task, step), tables
            )
        for task in failed:
            handed_on.writestr(entry(task, FAILED), "")
        for name, entries in indexes.items():
            add_to_index(name, entries)
    return not failed or len(failed) < len(tasks)


def _read_together(tasks: Iterable[Task]) -> dict[str, Callable[[], Any]]:
    from blazhko.reading.reader import Request, read_together

    # A file that changes while it is read must not pass for the new one.
    tasks = [task for task in tasks if task.planned_hash == task.source.hash]
    requests = [
        Request([task.star.source], task.settings.read, position=task.star.position) for task in tasks
    ]
    return dict(zip((task.folder for task in tasks), read_together(requests), strict=True))
