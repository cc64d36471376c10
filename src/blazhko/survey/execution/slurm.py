"""Follow jobs with squeue, and never wait for one that Slurm has forgotten.

Version 2.8 of Snakemake's Slurm plugin takes a job that squeue no longer lists to be running, and it loses
all its jobs when one query fails. Either way the run never ends. It offers no setting for this, so its
check is replaced. This is the one use of anything private; tests/slurm fails if it breaks.
"""

import asyncio
import subprocess
from collections.abc import AsyncIterator
from functools import partial
from typing import Any

_FAILED = {
    "BOOT_FAIL",
    "CANCELLED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
}
_QUERY_SECONDS = 60


def watch_queue(workflow: Any) -> None:
    """Does nothing unless the jobs go to Slurm with `--slurm-status-command squeue`."""
    if getattr(workflow.executor_settings, "status_command", None) == "squeue":
        executor = workflow.scheduler._executor
        executor.check_active_jobs = partial(_check_jobs, executor)


async def _check_jobs(executor: Any, jobs: list[Any]) -> AsyncIterator[Any]:
    """Report the jobs that have ended, and yield the others."""
    settings = executor.workflow.executor_settings
    executor.next_seconds_between_status_checks = settings.init_seconds_before_status_checks
    states = await asyncio.to_thread(_states, executor.run_uuid) if jobs else None
    for job in jobs:
        log = job.aux["slurm_logfile"]
        state = "UNKNOWN" if states is None else states.get(job.external_jobid, "FORGOTTEN")
        if state in _FAILED:
            message = f"Slurm job {job.external_jobid} ended as {state}. "
            executor.report_job_error(job, msg=message, aux_logs=[str(log)])
        elif state in ("COMPLETED", "FORGOTTEN"):
            # Snakemake goes on to look for the outputs, and counts the job as failed without them.
            executor.report_job_success(job)
            if state == "COMPLETED" and not settings.keep_successful_logs:
                log.unlink(missing_ok=True)
        else:
            yield job


def _states(run: str) -> dict[str, str] | None:
    """By job number. None if Slurm does not answer."""
    command = ["squeue", "--all", "--noheader", "--states=all", "--array", "--format=%i %T", "--name", run]
    try:
        answer = subprocess.run(command, capture_output=True, text=True, check=True, timeout=_QUERY_SECONDS)
    except (subprocess.SubprocessError, OSError):
        return None
    return {
        number: state for number, _, state in (line.partition(" ") for line in answer.stdout.splitlines())
    }
