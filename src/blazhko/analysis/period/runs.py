"""A light curve as runs: what one observer or instrument recorded in one night."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blazhko.analysis.data import Data
from blazhko.arrays import Bools, Floats, Ints

# More visits than this would add only time, so whole runs are skipped.
MOST_VISITS = 5000
# A run of this many visits shows a part of the shape, and has a zero point of its own, about this far off.
DENSE, RUN_OFFSET = 3, 0.05
# A window holds enough visits to show a phase, and one in this many of all. It lasts no longer than a season.
FEWEST_VISITS, MOST_WINDOWS, LONGEST_WINDOW = 8, 80, 120.0


@dataclass(frozen=True)
class Runs:
    """Means over short visits, run after run. Times are from the epoch, and each run begins at a `start`."""

    time: Floats
    values: Floats
    weights: Floats
    chunk: Ints
    starts: Ints
    n_chunks: int

    @classmethod
    def of(cls, data: Data, visit: float) -> "Runs":
        """`visit` is in days. As in the search, no visit gets much more weight than the typical one."""
        run = data.run
        steps = ((data.time - data.time[0]) // visit).astype(np.int64)
        _, first, place = np.unique(run * (steps[-1] + 1) + steps, return_index=True, return_inverse=True)
        values, weights = data.merged.mag, data.merged.weights
        totals = np.bincount(place, weights)
        time, values = (
            np.bincount(place, weights * each) / totals for each in (data.time - data.epoch, values)
        )
        variances = np.sqrt(np.bincount(place)) / totals
        kept = run[first] % int(np.ceil(first.size / MOST_VISITS)) == 0
        starts = np.flatnonzero(np.diff(run[first][kept], prepend=-1))
        weights = 2 / (1 + variances / np.median(variances))
        return cls(time[kept], values[kept], weights[kept], data.chunk[first][kept], starts, data.n_chunks)

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.starts, append=self.time.size)

    @property
    def is_dense(self) -> Bools:
        return self.sizes >= DENSE

    @cached_property
    def in_chunk(self) -> Floats:
        """(chunks, visits): 1 where the visit is the chunk's."""
        return np.eye(self.n_chunks)[:, self.chunk]

    def window_means(self, values: Floats) -> Floats:
        firsts = self.starts[self.windows]
        return np.add.reduceat(self.weights * values, firsts, axis=-1) / np.add.reduceat(self.weights, firsts)

    def total(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.starts, axis=-1)

    def at_visits(self, values: Floats) -> Floats:
        return np.repeat(values, self.sizes, axis=-1)

    @cached_property
    def windows(self) -> Ints:
        """The first run of each group whose phase is measured together."""
        times, worth = self.time[self.starts], np.where(self.is_dense, FEWEST_VISITS, self.sizes)
        enough, firsts, gathered = max(FEWEST_VISITS, worth.sum() / MOST_WINDOWS), [0], worth[0]
        for run in range(1, times.size):
            is_new_night = times[run] - times[run - 1] > 0.5
            if is_new_night and (gathered >= enough or times[run] - times[firsts[-1]] > LONGEST_WINDOW):
                firsts.append(run)
                gathered = 0
            gathered += worth[run]
        return np.array(firsts)
