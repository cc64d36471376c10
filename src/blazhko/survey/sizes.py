"""How much work a star is, guessed without reading it."""

from collections import Counter
from collections.abc import Collection

from blazhko.sources import SIMULATED
from blazhko.survey.freshness.checksums import size_of
from blazhko.survey.freshness.task import Task

# Up to about 40,000 points as text. Below it, starting a process for each rule costs as much as the analysis.
SMALL_MEGABYTES = 1.0
# A download has no size until it is there. This is four years of long cadence as text.
_ARCHIVE_MEGABYTES = 2.0
_MEGABYTES_PER_POINT = 25e-6
_GZIP_RATIO = 3
# From a ground-based star at 0.4 s to four years of Kepler at 15 s.
_SECONDS_PER_STAR = 0.4
_SECONDS_PER_MEGABYTE = 8.0
_SECONDS_PER_SHEET = 1.0


def guess_megabytes(tasks: Collection[Task]) -> dict[str, float]:
    """By folder. Stars with one source, as in a long table, each count for their share of it."""
    sharing = Counter(task.star.source for task in tasks)
    return {task.folder: _megabytes(task, sharing[task.star.source]) for task in tasks}


def guess_seconds(size: float, with_tables: bool, with_sheet: bool) -> float:
    analysis = _SECONDS_PER_STAR + _SECONDS_PER_MEGABYTE * size if with_tables else 0
    return analysis + (_SECONDS_PER_SHEET if with_sheet else 0)


def _megabytes(task: Task, n_sharing: int) -> float:
    if task.manifest:
        return _ARCHIVE_MEGABYTES
    if task.star.source.startswith(SIMULATED):
        from blazhko.simulation.ideal import preset

        truth = preset(task.star.source.removeprefix(SIMULATED))[0]
        return _MEGABYTES_PER_POINT * truth.span / truth.cadence
    zipped = [path for path in task.files if path.suffix == ".gz"]
    return (size_of(task.files) + (_GZIP_RATIO - 1) * size_of(zipped)) / 1e6 / n_sharing
