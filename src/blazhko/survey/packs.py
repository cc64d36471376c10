"""Many stars in one job.

The stars' results are not the job's declared outputs: Snakemake would throw them all away when one star
fails. Its only output is a marker, and it skips what is up to date, so a retry does just what is missing.
"""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from blazhko.storage.atomic import atomic
from blazhko.survey.freshness.checksums import short_hash
from blazhko.survey.paths import PACKS

# Starting a pack takes about two seconds. It should be small beside the work, and a pack short enough
# that the cores finish together.
_LONGEST_SECONDS = 120
_SHORTEST_SECONDS = 10


@dataclass(frozen=True)
class Pack:
    """The job reads this from a file, so that a cluster node need not plan the survey again."""

    tasks: list[dict[str, Any]]  # as from `Task.to_record`
    due: dict[str, list[str]]  # by folder, the steps that the plan expects to run
    inputs: list[str]  # files that other jobs must write first
    forced: list[str]  # steps to run even if they are up to date
    sheets: str  # as the setting
    seconds: float  # a rough guess of the work

    def save(self) -> str:
        """Returns the name, which is the rule's wildcard."""
        name = short_hash(record := vars(self))
        with atomic(Path(PACKS, f"{name}.json")) as partial:
            partial.write_text(json.dumps(record))
        return name

    def describe(self) -> str:
        return "\n".join(f"In a pack, {folder}: {' '.join(steps)}" for folder, steps in self.due.items())

    @classmethod
    def load(cls, name: str) -> "Pack":
        return cls(**json.loads(Path(PACKS, f"{name}.json").read_text()))


def marker_path(name: str) -> str:
    return f"{PACKS}/{name}.done"


def split_evenly(seconds: dict[str, float], cores: int) -> list[list[str]]:
    """Runs of stars with about equal work, as many as keep the cores busy."""
    total = sum(seconds.values())
    rounds = math.ceil(total / (cores * _LONGEST_SECONDS))
    count = min(rounds * cores, math.ceil(total / _SHORTEST_SECONDS))
    groups: dict[int, list[str]] = {}
    before = 0.0
    for folder, cost in seconds.items():
        groups.setdefault(int(count * before / total), []).append(folder)
        before += cost
    return list(groups.values())


def split_by_count(folders: Sequence[str], size: int) -> list[list[str]]:
    return [list(folders[start : start + size]) for start in range(0, len(folders), size)]
