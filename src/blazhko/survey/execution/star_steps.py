"""Run a star's steps: get their tables, compute, and write the results with their stamps."""

import logging
from collections.abc import Callable
from pathlib import Path

from blazhko.errors import InputError
from blazhko.lightcurve import LightCurve
from blazhko.stages.runner import run_segment, run_stage
from blazhko.storage.stamps import Stamp
from blazhko.storage.tables import Table, Tables, read_table, write_table
from blazhko.survey.execution.handover import Received
from blazhko.survey.freshness.notable import is_notable
from blazhko.survey.freshness.task import Task
from blazhko.survey.paths import STARS, file_name
from blazhko.survey.steps import BEFORE_SUMMARY, FIRST_STEP, SHEET, STEPS, WRITER, with_dependents

log = logging.getLogger(__name__)


class StarSteps:
    """`curve` gives the light curve, where it was read together with other stars'."""

    def __init__(self, task: Task, received: Received, curve: Callable[[], LightCurve] | None = None) -> None:
        self._task, self._received, self._curve = task, received, curve
        self._folder, self._tables = Path(STARS, task.folder), Tables()

    def run(self, step: str) -> Tables:
        # This comes first: if a file changes while it is read, the result must not vouch for the new one.
        fingerprint = self._task.fingerprints[step]
        if step == FIRST_STEP and self._task.planned_hash not in (None, self._task.source.hash):
            raise OSError(f"{self._task.star.source} has changed during the run, or this node cannot see it")
        inputs = {name: self._table(name) for name in STEPS[step].reads}
        self._discard_outdated(step)
        if step == SHEET:
            from blazhko.stages.sheet import write_sheet

            write_sheet(self._folder, inputs, Stamp(fingerprint))
            return {}
        star, settings = self._task.given_to(step)
        if step == FIRST_STEP:
            outputs = run_segment(self._curve or self._read, star, settings)
        else:
            outputs = run_stage(step, inputs, star, settings)
        notable = "summary" in outputs and is_notable(outputs["summary"].rows()[0])
        if notable and self._task.tables == "notable":
            self._keep_earlier_tables()
        if step not in BEFORE_SUMMARY or self._task.is_among(self._task.tables):
            for table in outputs.values():
                self._write(table, notable)
        return outputs

    def _read(self) -> LightCurve:
        from blazhko.stages.source import obtain

        manifest = Path(self._task.manifest) if self._task.manifest else None
        return obtain(self._task.star, self._task.settings.read, manifest)

    def _table(self, name: str) -> Table:
        """From an earlier job, or from the star's folder. One that was not kept, or is damaged, is made."""
        if name not in self._tables:
            step = WRITER[name]
            self._tables |= self._received.tables(self._task, step) or self._stored(name) or self.run(step)
        return self._tables[name]

    def _stored(self, name: str) -> Tables:
        try:
            return {name: read_table(self._folder / file_name(name))} if self._task.has_current(name) else {}
        except InputError as error:
            log.warning("%s; making it again", error)
            return {}

    def _keep_earlier_tables(self) -> None:
        """Only the summary shows that a star is notable."""
        for step in BEFORE_SUMMARY:
            for name in STEPS[step].writes:
                if step in self._task.forced or not self._task.has_current(name):
                    self._write(self._table(name))

    def _write(self, table: Table, notable: bool = False) -> None:
        stamp = Stamp(self._task.fingerprints[WRITER[table.name]], notable)
        write_table(table, self._folder / file_name(table.name), stamp)

    def _discard_outdated(self, step: str) -> None:
        """Whenever a run stops, a star's folder must not hold old results beside new ones."""
        present = {path.name for path in self._folder.iterdir()} if self._folder.is_dir() else set()
        for later in reversed(with_dependents([step])):
            for name in STEPS[later].writes:
                if file_name(name) in present and not self._task.has_current(name):
                    (self._folder / file_name(name)).unlink(missing_ok=True)
