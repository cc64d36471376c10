"""Which stars share their jobs. A large star is a batch of one.

Results are stamped star by star, so a star that comes into another batch is not analysed again.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from blazhko.sources import SIMULATED
from blazhko.survey.freshness.checksums import size_of
from blazhko.survey.freshness.task import Source, Task

# Up to about 40,000 points as text. Below it, starting a process for each rule costs as much as the analysis.
_SMALL_MEGABYTES = 1.0
# A download has no size until it is there. This is four years of long cadence as text.
_ARCHIVE_MEGABYTES = 2.0
_MEGABYTES_PER_POINT = 25e-6
_GZIP_RATIO = 3
# From a ground-based star at 0.3 s to four years of Kepler at 6 s.
_SECONDS_PER_STAR, _SECONDS_PER_MEGABYTE, _SECONDS_PER_SHEET = 0.3, 3.0, 1.0
# A batch's jobs take eight seconds to start. The short kind only serves to keep idle cores busy.
_LONGEST_SECONDS, _SHORTEST_SECONDS = 400, 15


@dataclass(frozen=True)
class Batch:
    """`reader` is the batch that reads its stars: itself, or one that has all the stars of a long table.

    `megabytes` is the most data that one of its jobs holds, as text, and `seconds` a guess of all their work.
    """

    tasks: list[Task]
    reader: str
    megabytes: float
    seconds: float


def make_batches(
    tasks: Collection[Task], size: int | None, cores: int, alone: Collection[str] = ()
) -> dict[str, Batch]:
    """By name: a star's folder, `batch@1` for several, or `table@1` for one that only reads.

    `size` is the setting `pack`. The stars whose folders are in `alone` share no job after the reading.
    """
    megabytes = _guess_megabytes(tasks)
    seconds = {task.folder: _guess_seconds(task, megabytes[task.folder]) for task in tasks}
    is_large = {folder: size is None and each > _SMALL_MEGABYTES for folder, each in megabytes.items()}
    shares = {folder: not is_large[folder] and folder not in alone and size != 0 for folder in seconds}
    weights = {folder: 1.0 if size else seconds[folder] for folder in seconds if shares[folder]}
    batches, numbers = dict[str, Batch](), Counter[str]()

    def name_of(kind: str, members: list[Task]) -> str:
        numbers[kind] += len(members) > 1
        return f"{kind}@{numbers[kind]}" if len(members) > 1 else members[0].folder

    def add(name: str, members: list[Task], reader: str) -> None:
        sizes = [megabytes[task.folder] for task in members]
        held = sum(sizes) if name.startswith("table@") else max(sizes)
        batches[name] = Batch(members, reader, held, sum(seconds[task.folder] for task in members))

    drawing = _SECONDS_PER_SHEET * sum(shares[task.folder] and task.sheets == "all" for task in tasks)
    room, fitting = size or _even_share(sum(weights.values()), drawing, cores), []
    for family in _families(tasks):
        if sum(weights.get(task.folder, math.inf) for task in family) <= room:
            fitting.append(family)
            continue
        add(reader := name_of("table", family), family, reader)
        parts = [[task] for task in family if not shares[task.folder]]
        for members in [*parts, *_filled([[task] for task in family if shares[task.folder]], weights, room)]:
            add(name_of("batch", members), members, reader)
    for members in _filled(fitting, weights, room):
        add(name := name_of("batch", members), members, name)
    return batches


def _even_share(total: float, drawing: float, cores: int) -> float:
    """The seconds in each of as many batches as let the cores finish together.

    The sheets' share does not count towards the longest, since a run for the catalog draws none.
    """
    rounds = math.ceil((total - drawing) / (cores * _LONGEST_SECONDS))
    return total / max(1, min(rounds * cores, int(total / _SHORTEST_SECONDS)))


def _filled(groups: list[list[Task]], weights: dict[str, float], room: float) -> list[list[Task]]:
    """The groups in their order, joined into runs of about that weight."""
    runs, before = defaultdict[int, list[Task]](list), 0.0
    for group in groups:
        weight = sum(weights[task.folder] for task in group)
        runs[int((before + weight / 2) / room)] += group
        before += weight
    return list(runs.values())


def _families(tasks: Collection[Task]) -> Iterator[list[Task]]:
    """Stars that are linked by the tables that they share, each of which is to be read once."""
    from_source, of_file = defaultdict[object, list[Task]](list), defaultdict[Path, list[object]](list)
    for task in tasks:
        from_source[task.source if task.source.files and not task.manifest else task.folder].append(task)
    for source in from_source:
        for path in source.files if isinstance(source, Source) else []:
            of_file[path].append(source)
    for first in list(from_source):
        family, waiting = list[Task](), [first]
        while waiting:
            family += from_source.pop(source := waiting.pop(), [])
            for path in source.files if isinstance(source, Source) else []:
                waiting += of_file.pop(path, [])
        if family:
            yield family


def _guess_seconds(task: Task, megabytes: float) -> float:
    return _SECONDS_PER_STAR + _SECONDS_PER_MEGABYTE * megabytes + _SECONDS_PER_SHEET * (task.sheets == "all")


def _guess_megabytes(tasks: Collection[Task]) -> dict[str, float]:
    """By folder, without reading. A star of a long table counts for its share of it."""
    users = Counter[Path]()
    for source, count in Counter(task.source for task in tasks).items():
        users.update(dict.fromkeys(source.files, count))

    @cache
    def share(source: Source) -> float:
        return sum(size_of([f]) * _GZIP_RATIO ** (f.suffix == ".gz") / users[f] for f in source.files) / 1e6

    return {task.folder: _unread_megabytes(task) or share(task.source) for task in tasks}


def _unread_megabytes(task: Task) -> float | None:
    if not task.star.source.startswith(SIMULATED):
        return _ARCHIVE_MEGABYTES if task.manifest else None
    from blazhko.simulation.ideal import preset

    truth = preset(task.star.source.removeprefix(SIMULATED))[0]
    return _MEGABYTES_PER_POINT * truth.span / truth.cadence
