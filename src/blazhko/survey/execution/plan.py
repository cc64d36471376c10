"""Tell Snakemake what is out of date, in its own terms.

It goes by the times of files, which any copy upsets, and it knows a batch only as a whole. So each job has
an input that lists what is due in it, by the results' stamps. If anything is, that file is written anew.
If nothing is, it is dated long ago, like the job's output, and Snakemake sees no reason to run the job.
"""

import os
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from blazhko.errors import SettingsError
from blazhko.stages.graph import stages_for
from blazhko.storage.stamps import has_stamp, restamp
from blazhko.survey.execution.batches import make_batches
from blazhko.survey.execution.run_folder import save_batch
from blazhko.survey.freshness.task import Task
from blazhko.survey.paths import CATALOG, REPORT, STARS, job_input, job_output, result_path
from blazhko.survey.stars import Survey
from blazhko.survey.steps import FIRST_STEP, SHEET, STEPS, SUMMARY_STEP, WRITER, with_dependents, writes

# Snakemake takes a time of zero for none.
_LONG_AGO = (1, 1)


@dataclass(frozen=True)
class CommandLine:
    """What Snakemake's command line asks for. `forced` has rules and files."""

    targets: frozenset[str] = frozenset()
    forced: frozenset[str] = frozenset()
    cores: int = 1


class RunPlan:
    """`asked` has the jobs that Snakemake has asked about, by rule and batch, with their due stars."""

    def __init__(self, survey: Survey, command: CommandLine) -> None:
        survey.check_sources()
        self.survey, self.asked = survey, dict[tuple[str, str], list[str]]()
        files = [Path(name) for name in command.targets | command.forced if name.startswith(f"{STARS}/")]
        named = {(path.parent.name, path.stem) for path in files if path.parent.name in survey.tasks}
        for folder, name in named:
            # What is asked for by name is made, whatever `tables` and `sheets` say.
            task = survey.tasks[folder]
            survey.tasks[folder] = (
                replace(task, sheets="all") if name == SHEET else replace(task, tables="all")
            )
        for folder, task in survey.tasks.items() if command.forced else ():
            survey.tasks[folder] = replace(task, forced=_forced_steps(task, command.forced))
        self._due_steps = {folder: _due_steps(task) for folder, task in survey.tasks.items()}
        alone = {folder for folder, _ in named}
        self.batches = make_batches(survey.tasks.values(), survey.options.pack, command.cores, alone)
        for name, batch in self.batches.items():
            tasks = [task.for_jobs() for task in batch.tasks if self._due_steps[task.folder]]
            save_batch(name, replace(batch, tasks=tasks))

    def list_due(self, rule: str, batch: str = "") -> str:
        """Bring the job's list up to date, and return its path."""
        path, output = Path(job_input(rule, batch)), Path(job_output(rule, batch))
        if (rule, batch) in self.asked:
            return str(path)
        self.asked[rule, batch] = stars = self.stars_due(rule, batch) if batch else []
        is_due = bool(stars) if batch else not has_stamp(*self._gathered(rule))
        path.parent.mkdir(parents=True, exist_ok=True)
        # With the time, since Snakemake passes over a new input that has the old content.
        path.write_text("\n".join([f"# Due at {time.time()}", *stars, ""]), "utf-8")
        # The catalog's and the report's jobs always have an old output, which a new list is newer than.
        if not stars or output.exists():
            output.touch()
            os.utime(output, _LONG_AGO)
        if not is_due:
            os.utime(path, _LONG_AGO)
        return str(path)

    def stars_due(self, step: str, batch: str) -> list[str]:
        return [task.folder for task in self.batches[batch].tasks if step in self._due_steps[task.folder]]

    def _gathered(self, rule: str) -> tuple[str, str]:
        if rule == "catalog":
            return CATALOG, self.survey.catalog_fingerprint()
        return REPORT, self.survey.report_fingerprint()

    def outputs(self, step: str) -> list[str]:
        """Of the step's jobs, in the batches that have a star which takes it."""

        def takes(task: Task) -> bool:
            return task.sheets != "none" if step == SHEET else step in stages_for(task.settings)

        names = dict.fromkeys(
            self._batch_of[task.folder] for task in self.survey.tasks.values() if takes(task)
        )
        return [job_output(step, name) for name in names]

    def output_with(self, folder: str, name: str) -> str:
        """Of the job that makes a star's table or sheet."""
        if folder not in self._batch_of:
            raise SettingsError(f"{result_path(folder, name)}: no star of that name is listed")
        step, batch = WRITER[name], self._batch_of[folder]
        return job_output(step, self.batches[batch].reader if step == FIRST_STEP else batch)

    @cached_property
    def _batch_of(self) -> dict[str, str]:
        """A table's batch comes before those that it reads for."""
        return {task.folder: name for name, batch in self.batches.items() for task in batch.tasks}

    def touch(self, jobs: Iterable[tuple[str, str]]) -> None:
        """For --touch: stamp what these jobs would have made anew as if they had."""
        for rule, batch in jobs:
            for folder in self.asked.get((rule, batch), []):
                for path in writes(rule, folder):
                    restamp(path, self.survey.tasks[folder].fingerprints[rule])
            if rule in ("catalog", "html_report"):
                self.survey.look_again()
                if not self.survey.unfinished():
                    restamp(*self._gathered(rule))


def _due_steps(task: Task) -> list[str]:
    """Whether a star is notable shows only in the run."""
    is_undecided = task.sheets == "notable" and task.is_due(SUMMARY_STEP)
    return [step for step in STEPS if task.is_due(step) or (step == SHEET and is_undecided)]


def _forced_steps(task: Task, forced: frozenset[str]) -> tuple[str, ...]:
    steps = [step for step in STEPS if step in forced or not forced.isdisjoint(writes(step, task.folder))]
    is_fetched_again = task.manifest and not forced.isdisjoint(["download", task.manifest])
    return tuple(with_dependents([FIRST_STEP] if is_fetched_again else steps))
