"""Run a star's steps: get their tables, compute, and write the results with their stamps."""

import hashlib
import logging
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from blazhko.errors import InputError
from blazhko.lightcurve import LightCurve
from blazhko.stages.runner import run_segment, run_stage
from blazhko.storage.stamps import Stamp
from blazhko.storage.tables import Table, Tables, read_table, write_table
from blazhko.survey.execution.handover import Received
from blazhko.survey.freshness.checksums import short_hash
from blazhko.survey.freshness.notable import is_notable
from blazhko.survey.freshness.task import Task
from blazhko.survey.paths import STARS, file_name
from blazhko.survey.steps import BEFORE_SUMMARY, FIRST_STEP, SHEET, STEPS, WRITER, with_dependents

log = logging.getLogger(__name__)


class StarSteps:
    def __init__(self, task: Task, received: Received) -> None:
        self.task, self._received = task, received
        self._folder, self._tables = Path(STARS, task.folder), Tables()

    def take_from_table(self, curve: Callable[[], LightCurve]) -> Tables:
        """The first step of a star that is read with others. With the same points, its results stay."""
        self._check_source()
        outputs = run_segment(curve, *self.task.given_to(FIRST_STEP))
        self.task = replace(self.task, curve_hash=_hash_of(outputs["lightcurve"]))
        self._discard_outdated(FIRST_STEP)
        if self.task.is_among(self.task.tables) and self.task.is_due(FIRST_STEP):
            self._write(outputs["lightcurve"])
        return outputs

    def run(self, step: str) -> Tables:
        # This comes first: if a file changes while it is read, the result must not vouch for the new one.
        fingerprint = self.task.fingerprints[step]
        if step == FIRST_STEP:
            self._check_source()
        inputs = {name: self._table(name) for name in STEPS[step].reads}
        self._discard_outdated(step)
        if step == SHEET:
            from blazhko.stages.sheet import write_sheet

            write_sheet(self._folder, inputs, Stamp(fingerprint))
            return {}
        star, settings = self.task.given_to(step)
        if step == FIRST_STEP:
            outputs = run_segment(self._read, star, settings)
        else:
            outputs = run_stage(step, inputs, star, settings)
        notable = "summary" in outputs and is_notable(outputs["summary"].rows()[0])
        if notable and self.task.tables == "notable":
            self._keep_earlier_tables()
        if step not in BEFORE_SUMMARY or self.task.is_among(self.task.tables):
            for table in outputs.values():
                self._write(table, notable)
        return outputs

    def _check_source(self) -> None:
        if self.task.planned_hash not in (None, self.task.source.hash):
            raise OSError(f"{self.task.star.source} has changed during the run, or this node cannot see it")

    def _read(self) -> LightCurve:
        from blazhko.stages.source import obtain

        manifest = Path(self.task.manifest) if self.task.manifest else None
        return obtain(self.task.star, self.task.settings.read, manifest)

    def _table(self, name: str) -> Table:
        """From an earlier job, or from the star's folder. One that was not kept, or is damaged, is made."""
        if name not in self._tables:
            step = WRITER[name]
            self._tables |= self._received.tables(self.task, step) or self._stored(name) or self.run(step)
        return self._tables[name]

    def _stored(self, name: str) -> Tables:
        try:
            return {name: read_table(self._folder / file_name(name))} if self.task.has_current(name) else {}
        except InputError as error:
            log.warning("%s; making it again", error)
            return {}

    def _keep_earlier_tables(self) -> None:
        """Only the summary shows that a star is notable."""
        for step in BEFORE_SUMMARY:
            for name in STEPS[step].writes:
                if step in self.task.forced or not self.task.has_current(name):
                    self._write(self._table(name))

    def _write(self, table: Table, notable: bool = False) -> None:
        stamp = Stamp(self.task.fingerprints[WRITER[table.name]], notable)
        write_table(table, self._folder / file_name(table.name), stamp)

    def _discard_outdated(self, step: str) -> None:
        """Whenever a run stops, a star's folder must not hold old results beside new ones."""
        present = {path.name for path in self._folder.iterdir()} if self._folder.is_dir() else set()
        for later in reversed(with_dependents([step])):
            for name in STEPS[later].writes:
                if file_name(name) in present and not self.task.has_current(name):
                    (self._folder / file_name(name)).unlink(missing_ok=True)


def _hash_of(lightcurve: Table) -> str:
    """Of all but the checksums of its files, which any other star's points change."""
    columns = [np.asarray(values) for values in lightcurve.columns.values()]
    # The width of an array of text may be that of another star's longest label.
    content = [
        "\n".join(each.tolist()).encode() if each.dtype.kind == "U" else each.tobytes() for each in columns
    ]
    return short_hash(
        [lightcurve.meta | {"inputs": None}, [hashlib.sha256(each).hexdigest() for each in content]]
    )
