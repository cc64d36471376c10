"""Run a pack's stars in a child process, so that one which kills it costs no other."""

import faulthandler
import multiprocessing
import os
import signal
import sys
import traceback
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from blazhko.survey.freshness.task import Task
from blazhko.survey.job_logs import note_star
from blazhko.survey.packs import Pack
from blazhko.survey.paths import star_log

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def run_pack(pack: Pack, n_workers: int) -> int:
    """Prints a line for each star, and returns the number of those that failed."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Snakemake allows each library all the job's cores, but here each worker has one.
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    waiting = deque(map(Task.from_record, pack.tasks))
    with ThreadPoolExecutor(n_workers) as pool:
        return sum(pool.map(lambda _: _keep_working(pack, waiting), range(n_workers)))


def _keep_working(pack: Pack, waiting: deque[Task]) -> int:
    worker, n_failed = None, 0
    while task := _next(waiting):
        worker = worker or _Worker(pack)
        cause = worker.run(task)
        note_star(task.folder, cause)
        if cause:
            n_failed += 1
            # The next star must not inherit whatever the fault has left behind.
            worker.close()
            worker = None
    if worker:
        worker.close()
    return n_failed


def _next(waiting: deque[Task]) -> Task | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


class _Worker:
    """A process that takes one star after another, and pays for its imports once."""

    def __init__(self, pack: Pack) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, pack.forced, pack.sheets))
        self._process.start()
        far_end.close()

    def run(self, task: Task) -> str | None:
        """The cause, if the star fails."""
        try:
            self._pipe.send(task)
            return self._pipe.recv()
        except (EOFError, OSError):
            self._process.join()
        code = self._process.exitcode or 0
        if code == -signal.SIGKILL:
            return "its process was killed, perhaps for lack of memory"
        return f"its process ended with {signal.strsignal(-code) if code < 0 else f'status {code}'}"

    def close(self) -> None:
        self._pipe.close()
        self._process.join()


def _serve(pipe: Connection, forced: list[str], sheets: str) -> None:
    """Ends when the parent closes the pipe, or dies."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    from blazhko.survey.jobs import finish_star, start_log

    start_log()
    faulthandler.enable()
    with suppress(EOFError, ConnectionError):
        while True:
            task = pipe.recv()
            try:
                _log_to(Path(star_log(task.folder)))
                finish_star(task, forced, sheets)
            except Exception as error:
                traceback.print_exc()
                pipe.send(" ".join(f"{type(error).__name__}: {error}".split()))
            else:
                pipe.send(None)


def _log_to(path: Path) -> None:
    """At the level of the file descriptor, which a crash in compiled code writes to as well."""
    sys.stderr.flush()
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as log:
        os.dup2(log.fileno(), sys.stderr.fileno())
