"""What a run shows: its progress and its outcome, from the events that Snakemake offers to loggers."""

import logging
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar, TextIO

from snakemake_interface_logger_plugins.common import LogEvent

from blazhko.archive.manifest import expire_if_empty
from blazhko.survey.execution.outcome import describe_failure, describe_success
from blazhko.survey.execution.plan import RunPlan
from blazhko.survey.execution.progress import Job, Progress
from blazhko.survey.execution.progress_bar import ProgressBar
from blazhko.survey.stars import Survey


class Terminal(logging.Handler):
    """`plan` gives the plan, if the run's targets have needed one."""

    # Snakemake calls no handler when nothing is to be done, so `blazhko run` has the last word.
    latest: ClassVar["Terminal | None"] = None
    # Where `blazhko run` wants a bar. Snakemake's own output then goes elsewhere.
    screen: ClassVar[TextIO | None] = None
    shows_bar: ClassVar[bool] = False

    def __init__(self, survey: Survey, plan: Callable[[], RunPlan | None]) -> None:
        super().__init__()
        self._survey, self._plan, self._progress = survey, plan, Progress({})
        self._bar: ProgressBar | None = None
        self._errors: list[str] = []
        self.is_a_run = self.has_started = self.is_interrupted = self._has_named_causes = False
        Terminal.latest = self

    def emit(self, record: logging.LogRecord) -> None:
        event, details, jobs = getattr(record, "event", None), vars(record), self._progress.jobs
        if event == LogEvent.WORKFLOW_STARTED:
            self.is_a_run = True
        # A rule without a log only names a target.
        elif event == LogEvent.JOB_INFO and details["log"]:
            batch, target = (details["wildcards"].get(key, "") for key in ("batch", "target"))
            jobs[details["jobid"]] = Job(
                details["rule_name"], batch, details["log"][0], target.replace("_", " ")
            )
        elif event == LogEvent.JOB_FINISHED and (job := jobs.get(details["job_id"])):
            job.has_succeeded = True
        elif event == LogEvent.JOB_ERROR and (job := jobs.get(details["jobid"])):
            job.has_failed, job.remark = True, " ".join((details["rule_msg"] or job.remark).split())
        elif record.levelno >= logging.ERROR:
            self._errors.append(record.getMessage())

    def start(self) -> None:
        self.has_started, plan = True, self._plan()
        self._progress.due = plan.asked if plan else {}
        if self.screen and self.shows_bar and self._progress.n_stars():
            self._bar = ProgressBar(self._progress, self.screen)
        # Snakemake ends after Ctrl-C as if a job had failed.
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._interrupt)

    def _interrupt(self, *_: Any) -> None:
        self.is_interrupted = True
        raise KeyboardInterrupt

    def finish(self, succeeded: bool, logs: list[str]) -> None:
        """A star may crash in a job that succeeds. The run then ends with an error all the same."""
        failures = [] if self.is_interrupted else self._progress.failures()
        if self._bar:
            self._bar.close(is_complete=succeeded)
        plan, self._has_named_causes = self._plan(), bool(failures)
        self._survey.look_again()
        if succeeded and not failures:
            self._say(describe_success(self._survey, self._rules()))
        else:
            self._say(describe_failure(self._survey if plan else None, failures, self._rules()))
            self._say([f"Snakemake's log: {path}" for path in logs if self.screen and failures])
        if plan or "download" in self._rules():
            for task in self._survey.tasks.values():
                if task.manifest and task.settings.download.retry_empty:
                    expire_if_empty(Path(task.manifest))
        if succeeded and failures:
            sys.exit(1)

    def touch(self) -> None:
        if plan := self._plan():
            plan.touch((job.rule, job.batch) for job in self._progress.jobs.values())

    def conclude(self, succeeded: bool) -> None:
        """What is left to say of a run whose own output was not shown."""
        if succeeded and not self.has_started:
            self._say(["Everything is up to date.", *describe_success(self._survey, self._rules())])
        elif not (succeeded or self._has_named_causes or self.is_interrupted):
            self._say(self._errors)

    def _rules(self) -> set[str]:
        """Those that have run, or whose results the targets need."""
        planned = [rule for rule, _ in plan.asked] if (plan := self._plan()) else []
        return {*planned, *(job.rule for job in self._progress.jobs.values())}

    def _say(self, lines: list[str]) -> None:
        with suppress(BrokenPipeError):
            print(*lines, sep="\n", end="\n" if lines else "", file=self.screen or sys.stderr)
