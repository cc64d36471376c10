"""What a run has to do, and in which jobs.

Snakemake would decide from time stamps and from its own records, and a copy of the folder upsets both. Here
each result's stamp is compared with what it should be. Only stars that need work enter Snakemake's graph.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from blazhko.archive.manifest import last_empty
from blazhko.storage.stamps import has_stamp
from blazhko.survey.freshness.task import Task
from blazhko.survey.packs import Pack, marker_path, split_by_count, split_evenly
from blazhko.survey.paths import CATALOG, REPORT
from blazhko.survey.sizes import SMALL_MEGABYTES, guess_megabytes, guess_seconds
from blazhko.survey.stars import Survey
from blazhko.survey.steps import FIRST_STEP, SHEET, STEPS, SUMMARY_STEP, with_dependents, writes
from blazhko.survey.wishes import Wishes


@dataclass(frozen=True)
class Needs:
    """The files to ask Snakemake for."""

    for_catalog: list[str]
    for_report: list[str]


class Plan:
    """Each part is worked out when a rule first asks for it, so `downloads` and `paper` read no results."""

    def __init__(self, survey: Survey, wishes: Wishes) -> None:
        self._survey, self.wishes = survey, wishes
        self._sheets = survey.options.sheets if wishes.wants_sheets else "none"
        self._due: dict[str, list[str]] = {}

    def due(self, folder: str) -> list[str]:
        """The star's steps that would run if their results were asked for."""
        if folder not in self._due:
            task = self._survey.tasks[folder]
            forced = self._forced(task)
            self._due[folder] = [step for step in STEPS if step in forced or not task.is_current(step)]
        return self._due[folder]

    @cached_property
    def catalog_is_due(self) -> bool:
        return (
            "catalog" in self.wishes.forced
            or any(map(self._due_stages, self._survey.tasks.values()))
            or not has_stamp(CATALOG, self._survey.catalog_fingerprint())
        )

    @cached_property
    def report_is_due(self) -> bool:
        return (
            self.catalog_is_due
            or any(map(self._sheet_is_due, self._survey.tasks.values()))
            or not has_stamp(REPORT, self._survey.report_fingerprint())
        )

    @cached_property
    def needs(self) -> Needs:
        needs = Needs([], [])
        to_analyse, to_draw = [], []
        for task in self._survey.tasks.values():
            if not self._is_packed(task):
                self._add_own_jobs(task, needs)
            elif self._due_stages(task):
                to_analyse.append(task)
            elif self._sheet_is_due(task):
                to_draw.append(task)
        needs.for_catalog.extend(self._pack(group, True) for group in self._groups(to_analyse, True))
        needs.for_report.extend(self._pack(group, False) for group in self._groups(to_draw, False))
        return needs

    def _forced(self, task: Task) -> list[str]:
        names = self.wishes.forced
        if not names:
            return []
        steps = [step for step in STEPS if names.intersection([step, *writes(step, task.folder)])]
        if "pack" in names or (task.manifest and names.intersection(["download", task.manifest])):
            steps.append(FIRST_STEP)
        return with_dependents(steps)

    def _due_stages(self, task: Task) -> list[str]:
        return [stage for stage in task.stages if stage in self.due(task.folder)]

    def _sheet_is_undecided(self, task: Task) -> bool:
        return self._sheets == "notable" and SUMMARY_STEP in self.due(task.folder)

    def _sheet_is_due(self, task: Task) -> bool:
        is_wanted = self._sheet_is_undecided(task) or task.deserves_sheet(self._sheets)
        return is_wanted and SHEET in self.due(task.folder)

    @cached_property
    def _megabytes(self) -> dict[str, float]:
        return guess_megabytes(self._survey.tasks.values())

    def _is_packed(self, task: Task) -> bool:
        if self.wishes.every_rule or task.folder in self.wishes.named_stars:
            return False
        if self._survey.options.pack is not None:
            return self._survey.options.pack > 0
        if task.manifest:
            # The archive is to be asked again. A pack can look at the answer, and stop if it is the same.
            return not Path(task.manifest).exists() and last_empty(Path(task.manifest)) is not None
        return self._megabytes[task.folder] <= SMALL_MEGABYTES

    def _add_own_jobs(self, task: Task, needs: Needs) -> None:
        stages = task.stages if self.wishes.every_rule else self._due_stages(task)
        tables = [path for stage in stages for path in writes(stage, task.folder)]
        needs.for_catalog.extend(tables)
        if self._sheet_is_undecided(task):
            # A rule must write its output, whereas a pack can look at the summary first.
            needs.for_report.append(self._pack([task], False, after=tables))
        elif self._sheet_is_due(task) or (self.wishes.every_rule and task.deserves_sheet(self._sheets)):
            needs.for_report.extend(writes(SHEET, task.folder))

    def _seconds(self, task: Task, with_tables: bool) -> float:
        return guess_seconds(self._megabytes[task.folder], with_tables, self._sheets != "none")

    def _groups(self, tasks: list[Task], with_tables: bool) -> list[list[Task]]:
        if size := self._survey.options.pack:
            groups = split_by_count([task.folder for task in tasks], size)
        else:
            # A download can fail, and then its pack does not start.
            groups = [[task.folder] for task in tasks if task.manifest]
            seconds = {task.folder: self._seconds(task, with_tables) for task in tasks if not task.manifest}
            groups += split_evenly(seconds, self.wishes.cores)
        return [[self._survey.tasks[folder] for folder in group] for group in groups]

    def _due_in_pack(self, task: Task, with_tables: bool) -> list[str]:
        stages = self._due_stages(task) if with_tables else []
        return [*stages, SHEET] if self._sheet_is_due(task) else stages

    def _pack(self, tasks: list[Task], with_tables: bool, after: Iterable[str] = ()) -> str:
        """Write down a pack's work, and return its marker."""
        forced = {step for task in tasks for step in self._forced(task) if with_tables or step == SHEET}
        pack = Pack(
            tasks=[task.to_record() for task in tasks],
            due={task.folder: self._due_in_pack(task, with_tables) for task in tasks},
            inputs=sorted({*after, *(task.manifest for task in tasks if task.manifest)}),
            forced=sorted(forced),
            sheets=self._sheets,
            seconds=sum(self._seconds(task, with_tables) for task in tasks),
        )
        return marker_path(pack.save())
