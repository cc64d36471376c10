"""One bar on a terminal. In a file or a pipe, a line now and then."""

import os
import threading
from typing import Any, TextIO

from tqdm import tqdm

from blazhko.survey.execution.progress import Progress

TERMINAL_SECONDS = 0.5
FILE_SECONDS = 60.0
_COUNT = "{n_fmt}/{total_fmt} stars [{elapsed}<{remaining}{postfix}]"


class ProgressBar:
    """It counts a star in parts, step by step. Its clock runs on while one takes minutes."""

    def __init__(self, progress: Progress, screen: TextIO) -> None:
        self._progress, self._screen, self._stop = progress, screen, threading.Event()
        self._bar = tqdm(
            total=progress.n_stars(),
            file=screen,
            bar_format="{percentage:3.0f}%|{bar}| " + _COUNT,
            smoothing=0,
            disable=not screen.isatty(),
            **_shape(screen) if screen.isatty() else {},
        )
        self._thread = threading.Thread(
            target=self._print_lines if self._bar.disable else self._draw, daemon=True
        )
        self._thread.start()

    def close(self, is_complete: bool) -> None:
        self._stop.set()
        self._thread.join()
        self._bar.n = self._bar.total if is_complete else self._state()[0]
        self._bar.postfix = ""
        self._bar.close()

    def _state(self) -> tuple[int, str]:
        return int(self._bar.total * self._progress.share_done()), " ".join(self._progress.running_rules())

    def _draw(self) -> None:
        while not self._stop.wait(TERMINAL_SECONDS):
            self._bar.n, at_work = self._state()
            self._bar.set_postfix_str(at_work)

    def _print_lines(self) -> None:
        elapsed = 0.0
        while not self._stop.wait(FILE_SECONDS):
            (count, at_work), elapsed = self._state(), elapsed + FILE_SECONDS
            line = tqdm.format_meter(count, self._bar.total, elapsed, bar_format=_COUNT, postfix=at_work)
            print(line, file=self._screen)


def _shape(screen: TextIO) -> dict[str, Any]:
    """A container's terminal may give its size as zero, and tqdm would then draw nothing."""
    return (
        {"dynamic_ncols": True} if all(os.get_terminal_size(screen.fileno())) else {"ncols": 79, "nrows": 24}
    )
