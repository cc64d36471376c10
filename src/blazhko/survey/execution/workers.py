"""Work in child processes, so that a star which kills one costs no other."""

import faulthandler
import multiprocessing
import os
import signal
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class Crash(str):
    """The cause, in place of a result."""


def each_in_a_child(
    work: Callable[[Item], Result], items: Sequence[Item], n_workers: int
) -> Iterator[tuple[Item, Result | Crash]]:
    """A child takes one item after another, and pays for its imports once. After a crash, a new one starts.

    The children are forked, so the caller must not have loaded a numerical library with its threads.
    """
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Snakemake allows each library all the job's cores, but here each worker has one.
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    waiting, busy = list(reversed(range(len(items)))), dict[Any, tuple[Any, int]]()
    while waiting or busy:
        while waiting and len(busy) < n_workers:
            pipe, far_end = multiprocessing.Pipe()
            child = multiprocessing.get_context("fork").Process(
                target=_serve, args=(work, items, waiting[-1], far_end, [pipe, *busy])
            )
            child.start()
            far_end.close()
            busy[pipe] = child, waiting.pop()
        for pipe in wait(list(busy)):  # type: ignore[assignment]
            child, place = busy.pop(pipe)
            result = _answer(pipe, child)
            if waiting and not isinstance(result, Crash):
                busy[pipe] = child, waiting.pop()
                with suppress(OSError):
                    pipe.send(busy[pipe][1])
            else:
                pipe.close()
                child.join()
            yield items[place], result


def _answer(pipe: Connection, child: Any) -> Any:
    with suppress(EOFError, OSError):
        return pipe.recv()
    child.join()
    if (code := child.exitcode) == -signal.SIGKILL:
        return Crash("its process was killed, perhaps for lack of memory")
    return Crash(f"its process ended with {signal.strsignal(-code) if code < 0 else f'status {code}'}")


def _serve(
    work: Callable[[Item], Result], items: Sequence[Item], place: int, pipe: Connection, parents: list[Any]
) -> None:
    """Ends when the parent closes the pipe, or dies."""
    for end in parents:
        end.close()
    faulthandler.enable()
    with suppress(EOFError, ConnectionError):
        while True:
            try:
                result: Result | Crash = work(items[place])
            except Exception as error:
                traceback.print_exc()
                result = Crash(" ".join(f"{type(error).__name__}: {error}".split()))
            pipe.send(result)
            place = pipe.recv()
