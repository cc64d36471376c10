"""Run one stage on tables in memory. The workflow, the command line and `analyze` all come through here."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module

from blazhko.errors import InputError
from blazhko.lightcurve import LightCurve
from blazhko.settings import Settings
from blazhko.stages.graph import STAGES
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

log = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 20.0


def run_segment(obtain: Callable[[], LightCurve], star: Star, settings: Settings) -> Tables:
    """The first stage. `obtain` reads the light curve, and its InputError is recorded like any other."""
    return _recorded("segment", lambda: _module_run("segment")(obtain(), star, settings), {}, star, settings)


def run_stage(name: str, tables: Tables, star: Star, settings: Settings) -> Tables:
    """A later stage. Once a star has failed, its tables are empty and carry the status and reason."""
    inputs = {key: tables[key] for key in STAGES[name].reads}

    def compute() -> Tables:
        for table in inputs.values():
            if table.meta["status"] != "ok":
                raise InputError(table.meta["reason"], table.meta["status"])
        return _module_run(name)(inputs, star, settings)

    return _recorded(name, compute, inputs, star, settings)


def _module_run(name: str) -> Callable[..., Tables]:
    return import_module(f"blazhko.stages.{name}").run


@contextmanager
def _heartbeat(name: str) -> Iterator[None]:
    """With millions of points a stage may say nothing for minutes, which must not look like a hang."""
    done, start = threading.Event(), time.monotonic()
    place = f"stage {list(STAGES).index(name) + 1} of at most {len(STAGES)}"

    def beat() -> None:
        while not done.wait(HEARTBEAT_SECONDS):
            log.info("%s: %s, at work for %.0f s", name, place, time.monotonic() - start)

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _recorded(
    name: str, compute: Callable[[], Tables], inputs: Tables, star: Star, settings: Settings
) -> Tables:
    stage = STAGES[name]
    outcome = {"status": "ok", "reason": ""}
    try:
        with _heartbeat(name):
            outputs = compute()
    except InputError as error:
        outcome = {"status": error.status, "reason": " ".join(str(error).split())}
        log.info("%s: %s: %s", name, outcome["status"], outcome["reason"])
        outputs = {key: Table.from_rows(key, []) for key in stage.writes}
        if "summary" in outputs:
            row = {"star": star.name, "source": star.source, "flags": "", **outcome}
            outputs["summary"] = Table.from_rows("summary", [{**row, "n_points": len(inputs["lightcurve"])}])

    used = {section: settings.section(section) for section in stage.sections}
    checksums = {}
    for table in inputs.values():
        used = {**table.meta["settings"], **used}
        checksums.update(table.meta["inputs"])
    for table in outputs.values():
        table.meta.update(outcome, settings=used)
        table.meta.setdefault("inputs", checksums)
    return outputs
