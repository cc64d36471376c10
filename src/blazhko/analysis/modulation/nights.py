"""A light curve as nights. A point, a long run at the telescope and a day of Kepler are each one night."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.sampling import run_numbers
from blazhko.arrays import Bools, Floats, Ints

# Quicker exposures are averaged, which bounds the cost of short cadence. In days.
FINEST_STEP = 0.005
# Unbroken data are cut into nights of which this many fit into the shortest period, or into 3 d.
NIGHTS_PER_PERIOD = 2.5
# Further observers in one night share the weather of the first ones, which bounds the cost.
MOST_OBSERVERS = 6


@dataclass(frozen=True)
class Nights:
    """The points that are in use, with times from the epoch. Each night runs from one of `starts`.

    `is_unbroken` marks a spacecraft's nights. `observer` counts the dense runs within each point's night,
    with all other points as one more.
    """

    time: Floats
    weights: Floats
    chunk: Ints
    starts: Ints
    is_unbroken: Bools
    observer: Ints
    _step_of_point: Ints
    _share_of_step: Floats

    @classmethod
    def of(cls, data: Data, weights: Floats, f0: float, shortest_period: float) -> "Nights":
        used, time = weights > 0, data.time - data.epoch
        steps = (time - time[0]) // FINEST_STEP * data.n_chunks + data.chunk
        _, first, step = np.unique(steps[used], return_index=True, return_inverse=True)
        totals = np.bincount(step, weights[used]).astype(float)
        times = np.bincount(step, (weights * time)[used]) / totals
        chunk, is_unbroken = data.chunk[used][first], data.is_unbroken[used][first]
        night = run_numbers(time[used], data.is_unbroken[used], night_length(f0, shortest_period))[first]
        # Nights may overlap, and follow each other in the order of their middles.
        middle = np.bincount(night, totals * times)[night] / np.bincount(night, totals)[night]
        order = np.lexsort((times, night, middle))
        starts = np.flatnonzero(np.diff(night[order], prepend=-1))
        step_of_point, share = np.zeros(time.size, np.int64), np.zeros(time.size)
        step_of_point[used], share[used] = np.argsort(order)[step], weights[used] / totals[step]
        is_unbroken = is_unbroken[order][starts]
        run = np.where(data.is_dense, 1 + data.run, 0)[used][first]
        part = np.unique(night * (run.max() + 1) + run, return_inverse=True)[1][order]
        observer = part - np.repeat(np.minimum.reduceat(part, starts), np.diff(starts, append=part.size))
        points = times[order], totals[order], chunk[order]
        return cls(*points, starts, is_unbroken, observer % MOST_OBSERVERS, step_of_point, share)

    def take(self, values: Floats) -> Floats:
        """From the points of the light curve to those here."""
        return np.bincount(self._step_of_point, self._share_of_step * values).astype(float)

    def total(self, values: Floats) -> Floats:
        """The weighted sum over each night: (…, points) to (…, nights)."""
        return np.add.reduceat(self.weights * values, self.starts, axis=-1)

    def mean(self, values: Floats) -> Floats:
        return self.total(values) / self.total(np.ones(self.time.size))

    def at_points(self, nightly: Floats) -> Floats:
        return np.repeat(nightly, np.diff(self.starts, append=self.time.size), axis=-1)

    def joined(self, nightly: Floats) -> Floats:
        """(k, nights) to (k, points). Each night keeps its mean, and slopes towards its neighbours."""
        lines = np.array([np.interp(self.time, self.centres, row) for row in nightly])
        return lines + self.at_points(nightly - self.mean(lines))

    @cached_property
    def centres(self) -> Floats:
        return self.mean(self.time)

    @cached_property
    def kind(self) -> Ints:
        """0 for each night, but 1 for a spacecraft's if there are others, which the weather scatters more."""
        return np.unique(self.is_unbroken, return_inverse=True)[1]

    @property
    def gaps(self) -> Floats:
        """From the middle of the night before to that of each, and 0 for the first."""
        return np.diff(self.centres, prepend=self.centres[0])

    @cached_property
    def span(self) -> float:
        return float(np.ptp(self.time))

    @property
    def reach(self) -> float:
        """From the middle of the first night to that of the last, or the span of a single one."""
        return float(np.ptp(self.centres)) or self.span

    def cycles_covered(self, frequency: float) -> float:
        """How many cycles of a modulation the data follow. A gap counts for half a cycle at most."""
        return float(np.minimum(self._pauses * frequency, 0.5).sum())

    @cached_property
    def _pauses(self) -> Floats:
        return np.diff(np.sort(self.time))

    def loses_count(self, frequency: float) -> Bools:
        """Whether the gap before each night holds half as many cycles of a modulation as the data cover.

        A fit picks the count across such a gap that suits it best, and the star's own may be another.
        """
        return frequency * self.gaps > max(self.cycles_covered(frequency), 1) / 2

    def cycles_in_a_row(self, frequency: float) -> float:
        """Of the longest stretch that keeps the count."""
        stretches = np.split(self.centres, np.flatnonzero(self.loses_count(frequency)))
        return float(frequency * max(map(np.ptp, stretches)))

    def out_of_step(self, frequency: float) -> Floats:
        """For each night, the chance that a fitted sinusoid is at a wrong phase there.

        The fit follows the stretch with the most nights, and any other as far as it has as many.
        """
        stretch = np.cumsum(self.loses_count(frequency))
        sizes = np.bincount(stretch)
        return 1 - sizes[stretch] / sizes.max()


def night_length(f0: float, shortest_period: float) -> float:
    """Whole pulsation cycles, over which the harmonics do not leak into each other."""
    return max(1, int(f0 * min(shortest_period, 3) / NIGHTS_PER_PERIOD)) / f0
