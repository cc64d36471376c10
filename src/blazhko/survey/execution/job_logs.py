"""A job's log, which is also how a run hears from a cluster's nodes."""

import logging
import re
import sys
from pathlib import Path

_STAR_LINE = re.compile(r"^([^:\n]+): (?:done|failed: (.*))\n", re.MULTILINE)
# The stages say how far they are in lines that start with the time.
_PROGRESS_LINE = re.compile(r"\d\d:\d\d:\d\d ")
_MESSAGE_LINES = 5


def start_log(star: str = "") -> None:
    """From now on, each line names that star."""
    form = f"%(asctime)s {star.replace('%', '%%')}{': ' * bool(star)}%(message)s"
    logging.basicConfig(format=form, datefmt="%H:%M:%S", stream=sys.stderr, force=bool(star))
    logging.getLogger("blazhko").setLevel(logging.INFO)


def note_star(folder: str, cause: str | None) -> None:
    """The line for a star that the job is through with. In one write, since its workers share the log."""
    sys.stdout.write(f"{folder}: failed: {cause}\n" if cause else f"{folder}: done\n")
    sys.stdout.flush()


def noted_stars(log: str) -> dict[str, str]:
    """By folder, the cause of the star's failure, or "" if it is done."""
    return dict(_STAR_LINE.findall(_text(log)))


def last_words(log: str) -> str:
    """The error with which a job ended, on one line, or "" if it was cut off."""
    lines = _text(log).strip().splitlines()
    has_traceback = any(line.startswith("Traceback") for line in lines)
    words: list[str] = []
    for line in reversed(lines[-_MESSAGE_LINES:]):
        is_frame = has_traceback and line.startswith(" ")
        if is_frame or _PROGRESS_LINE.match(line) or _STAR_LINE.match(f"{line}\n"):
            break
        words[:0] = line.split()
    return " ".join(words)


def _text(log: str) -> str:
    try:
        return Path(log).read_text("utf-8", errors="replace")
    except OSError:
        return ""
