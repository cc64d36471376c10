"""One bar on a terminal. In a file or a pipe, a line now and then."""

import os
import sys
import threading
from typing import Any

from tqdm import tqdm

from blazhko.survey.progress import Progress

TERMINAL_SECONDS = 0.5
FILE_SECONDS = 60.0
_COUNT = "{n_fmt}/{total_fmt} {unit} [{elapsed}<{remaining}{postfix}]"


class ProgressBar:
    """Its clock runs on while one star takes minutes, and it names the rules at work."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._stop = progress, threading.Event()
        is_terminal = sys.stderr.isatty()
        self._bar = tqdm(
            total=progress.total,
            unit=progress.unit,
            bar_format="{percentage:3.0f}%|{bar}| " + _COUNT,
            smoothing=0,
            disable=not is_terminal,
            **_shape() if is_terminal else {},
        )
        self._thread = threading.Thread(target=self._follow, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stop.set()
        self._thread.join()
        self._bar.close()

    def _follow(self) -> None:
        if self._bar.disable:
            self._print_lines()
            return
        while not self._stop.wait(TERMINAL_SECONDS):
            self._draw(self._at_work())
        self._draw("")

    def _draw(self, at_work: str) -> None:
        self._bar.n = self._progress.count_through()
        self._bar.set_postfix_str(at_work)

    def _print_lines(self) -> None:
        progress, elapsed = self._progress, 0.0
        while not self._stop.wait(FILE_SECONDS):
            elapsed += FILE_SECONDS
            line = tqdm.format_meter(
                progress.count_through(),
                progress.total,
                elapsed,
                unit=progress.unit,
                bar_format=_COUNT,
                postfix=self._at_work(),
            )
            print(line, file=sys.stderr)

    def _at_work(self) -> str:
        return " ".join(rule for rule in self._progress.running_rules() if rule != "pack")


def _shape() -> dict[str, Any]:
    """A container's terminal may give its size as zero, and tqdm would then draw nothing."""
    return (
        {"dynamic_ncols": True}
        if all(os.get_terminal_size(sys.stderr.fileno()))
        else {"ncols": 79, "nrows": 24}
    )
