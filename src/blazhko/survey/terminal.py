"""What a run shows: its progress and its outcome, learnt from the records that Snakemake logs."""

import logging
import os
import sys
from contextlib import suppress
from typing import Any

from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake.logging import is_quiet_about, logger
from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

from blazhko.errors import InputError
from blazhko.survey.outcome import describe_failure, describe_success, tidy
from blazhko.survey.progress import Progress
from blazhko.survey.progress_bar import ProgressBar
from blazhko.survey.salvage import salvage
from blazhko.survey.stars import Survey

# `blazhko run` sets this to one of the two styles. Plain `snakemake` keeps its output.
STYLE_VARIABLE = "BLAZHKO_TERMINAL"
BAR, SNAKEMAKE = "bar", "snakemake"

# Snakemake's ways to say that a job has failed, which the outcome says better.
_JOB_EXCEPTIONS = {"RuleException", "CalledProcessError", "MissingOutputException"}
_JOB_FAILED = "Exiting because a job execution failed"
_INTERRUPTED = "Terminating processes on user request"
_OPENING = "Assuming unrestricted shared filesystem"
_CLUSTER_ADVICE = "For further error details see"
# A run of these alone may go on beside a survey that is under way, and must leave its files alone.
_ASIDE = ("paper", "partial_catalog")


class Terminal(logging.Handler):
    """Snakemake's log file is not affected."""

    def __init__(self, workflow: Any, survey: Survey) -> None:
        super().__init__()
        self._workflow, self._survey = workflow, survey
        self._style = os.environ.get(STYLE_VARIABLE)
        self._progress = Progress({}, survey)
        self._bar: ProgressBar | None = None
        self._is_interrupted = self._is_finished = False
        self._warnings: set[str] = set()
        if not workflow.is_main_process:
            return
        if self._style == BAR:
            for handler in logger.handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.addFilter(self._belongs_on_screen)
        logger.addHandler(self)

    def start(self) -> None:
        self._progress = Progress.of(self._workflow.dag, self._survey)
        is_quiet = is_quiet_about(self._workflow.output_settings.quiet or (), "progress")
        # The partial catalog's one job writes to the screen itself.
        if (
            self._style == BAR
            and not is_quiet
            and (self._progress.unit == "stars" or self._progress.total > 1)
        ):
            self._bar = ProgressBar(self._progress)

    def finish(self, succeeded: bool) -> None:
        for job in self._workflow.scheduler.failed:
            # Snakemake logs no error of a job whose outputs are missing.
            self._update(getattr(job, "jobid", None), has_failed=True)
        self._close_bar()
        is_aside = all(rule.startswith(_ASIDE) for rule in self._rules())
        self._survey.look_again()
        if succeeded:
            self._say(describe_success(self._survey, self._rules()))
        else:
            failures = [] if self._is_interrupted else self._progress.failures()
            salvaged = self._salvage() if failures else []
            self._say(describe_failure(None if is_aside else self._survey, failures, salvaged))
            if self._style == BAR and not self._is_interrupted:
                self._say(
                    [f"Snakemake's log: {path}" for path in self._workflow.logger_manager.get_logfile()]
                )
        if not is_aside:
            tidy(self._survey, made_catalog=succeeded and self._has_run("catalog"))
        self._is_finished = True
        if self._is_interrupted and self._style:
            # Snakemake would end as if a job had failed.
            raise KeyboardInterrupt

    def emit(self, record: logging.LogRecord) -> None:
        event, message = getattr(record, "event", None), str(record.msg)
        details = vars(record)
        if event == LogEvent.JOB_INFO:
            self._update(details["jobid"], has_started=True, has_failed=False, remark="")
        elif event == LogEvent.JOB_FINISHED:
            self._update(details["job_id"], has_succeeded=True, has_failed=False)
        elif event == LogEvent.JOB_ERROR and details["rule_msg"]:
            remark = " ".join(details["rule_msg"].partition(_CLUSTER_ADVICE)[0].split())
            self._update(details["jobid"], has_failed=True, remark=remark)
        elif event == LogEvent.JOB_ERROR:
            self._update(details["jobid"], has_failed=True)
        elif message.startswith(_INTERRUPTED):
            self._is_interrupted = True
        elif message == NOTHING_TO_BE_DONE_MSG and self._style == BAR:
            self._say(["Everything is up to date.", *describe_success(self._survey, self._rules())])

    def close(self) -> None:
        self._close_bar()
        super().close()

    def _salvage(self) -> list[str]:
        try:
            return salvage(self._survey, self._progress.crashes(), self._rules())
        except (OSError, InputError) as error:
            # A full disk, say, which may be what the stars failed on. Their causes must still be shown.
            self._say([f"The catalog or the report could not be written: {error}"])
            return []

    def _belongs_on_screen(self, record: logging.LogRecord) -> bool:
        """Whatever is no run, such as --summary; of a run, each warning once, and errors of no single job."""
        message = str(record.msg)
        if self._workflow.execution_settings is None:
            return not message.startswith(_OPENING)
        is_about_a_job = (
            getattr(record, "event", None) == LogEvent.JOB_ERROR
            or getattr(record, "exception", None) in _JOB_EXCEPTIONS
            or message.startswith(_JOB_FAILED)
        )
        has_jobs_to_blame = is_about_a_job and bool(self._progress.jobs)
        if (
            record.levelno < logging.WARNING
            or self._is_finished
            or has_jobs_to_blame
            or message in self._warnings
        ):
            return False
        self._warnings.add(message)
        if self._bar:
            tqdm.write(message, file=sys.stderr)
        return not self._bar

    def _update(self, number: int | None, **changes: Any) -> None:
        if number in self._progress.jobs:
            vars(self._progress.jobs[number]).update(changes)

    def _rules(self) -> set[str]:
        """Those that the targets need, whether they run or are up to date."""
        return {job.rule.name for job in self._workflow.dag.jobs}

    def _has_run(self, rule: str) -> bool:
        return any(job.rule == rule and job.has_succeeded for job in self._progress.jobs.values())

    def _close_bar(self) -> None:
        if self._bar:
            self._bar.close()
            self._bar = None

    def _say(self, lines: list[str]) -> None:
        if not self._workflow.touch:
            with suppress(BrokenPipeError):
                print(*lines, sep="\n", end="\n" if lines else "", file=sys.stderr)
