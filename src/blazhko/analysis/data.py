"""A light curve as the analysis takes it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from blazhko.arrays import Bools, Floats, Ints

# A longer pause is a break, after which a spacecraft may have another temperature and pointing. In days.
BREAK = 0.4
# A shorter run of points cannot tell a trend from the pulsation, in days. No night is this long.
MIN_STRETCH = 2.0
# Further than this from such a run, the points of its chunk are a survey's or an observer's. In days.
REACH_OF_STRETCH = 10.0
# This share of the points or nights decides what kind of data they are.
DECIDING_SHARE = 0.7
# Across a longer gap, knots are skipped and the count of cycles is checked. In days.
LONG_GAP = 30.0
# No survey returns to a star this often in one night.
DENSE_NIGHT = 15
# Exposures through several filters within this many days show the star at one moment.
ALL_FILTERS = 0.007


@dataclass(frozen=True)
class Data:
    """Sorted points. Weights have a mean of 1, `chunk` counts from 0, and `cadence` is Δ if there is one.

    With several bands, `in_reference_band` marks the chunks whose amplitudes the model gives.
    `known_levels` are the chunks' zero points, once a shape has been fitted.
    """

    time: Floats
    mag: Floats
    weights: Floats
    chunk: Ints
    epoch: float
    cadence: float | None
    in_reference_band: Bools | None = None
    known_levels: Floats | None = None

    @cached_property
    def level(self) -> float:
        """The median, once the chunks are at their mean zero point. Those of two files can be far apart."""
        in_reference = slice(None) if self.in_reference_band is None else self.in_reference_band[self.chunk]
        levels = self.chunk_levels[self.chunk][in_reference]
        return float(np.median(self.mag[in_reference] - (levels - levels.mean())))

    @property
    def span(self) -> float:
        return float(self.time[-1] - self.time[0])

    @property
    def n_chunks(self) -> int:
        return int(self.chunk.max()) + 1

    @cached_property
    def n_moments(self) -> int:
        """The number of points, with those of several bands at one time counted once."""
        return self.time.size if self.in_reference_band is None else run_starts(self.time, ALL_FILTERS).size

    @cached_property
    def chunk_levels(self) -> Floats:
        if self.known_levels is not None:
            return self.known_levels
        medians = np.array([np.median(self.mag[self.chunk == c]) for c in range(self.n_chunks)])
        if not self.is_campaign:
            return medians
        # An observer who follows the maxima has a bright median, so all who overlap share a level.
        in_band = np.ones(self.n_chunks, bool) if self.in_reference_band is None else self.in_reference_band
        main = int((np.bincount(self.chunk) * in_band).argmax())
        low, high = np.quantile(self.mag[self.chunk == main], [0.02, 0.98])
        overlaps = in_band & (np.abs(medians - medians[main]) <= high - low)
        return np.where(overlaps, np.median(self.mag[overlaps[self.chunk]]), medians)

    @cached_property
    def chunk_sizes(self) -> Floats:
        """How much each chunk varies beside those of the reference band: 1 if there is one band."""
        if self.in_reference_band is None:
            return np.ones(self.n_chunks)
        counts = np.bincount(self.chunk)
        spread = np.bincount(self.chunk, np.abs(self.mag - self.chunk_levels[self.chunk])) / counts
        reference = np.average(spread, weights=counts * self.in_reference_band) + 1e-12
        return np.where(self.in_reference_band, 1, np.clip(spread / reference, 0.2, 5))

    @cached_property
    def is_unbroken(self) -> Bools:
        """For each point, whether it is a spacecraft's: its chunk is mostly dense runs of days."""
        first, last, sizes = runs_of_chunks(self.time, self.chunk)
        lengths, chunk = self.time[last] - self.time[first], self.chunk[first]
        is_long = (lengths >= MIN_STRETCH) & (lengths < sizes * BREAK / 8)
        is_long &= (np.bincount(chunk, sizes * is_long) > DECIDING_SHARE * np.bincount(chunk, sizes))[chunk]
        is_near = np.zeros(self.time.size, bool)
        for begin, end in zip(first[is_long], last[is_long], strict=True):
            reach = self.time[begin] - REACH_OF_STRETCH, self.time[end] + REACH_OF_STRETCH
            part = slice(*np.searchsorted(self.time, reach))
            is_near[part] |= self.chunk[part] == self.chunk[begin]
        return is_near

    @property
    def is_spacecraft(self) -> Bools:
        """For each chunk."""
        return np.bincount(self.chunk, self.is_unbroken) > 0

    @cached_property
    def is_continuous(self) -> bool:
        """Whether a spacecraft has most of the points, and most of the dense nights too."""
        n_days = night_starts(self.time[self.is_unbroken], 1.0).size
        has_most_nights = n_days > DECIDING_SHARE * (n_days + len(self.dense_runs))
        return bool(has_most_nights and self.is_unbroken.mean() > DECIDING_SHARE)

    @cached_property
    def is_campaign(self) -> bool:
        """Whether most points from the ground lie in dense nights, as observers record them."""
        time = self.time[~self.is_unbroken]
        sizes = np.diff(night_starts(time, 1.0), append=time.size)
        return not self.is_continuous and 2 * sizes[sizes >= DENSE_NIGHT].sum() > time.size

    @property
    def needs_close_knots(self) -> bool:
        """Wide ones swing wildly beside a spacecraft's runs, and close ones beside a campaign's nights."""
        return bool(self.is_unbroken.any()) and not self.is_campaign

    @cached_property
    def handovers(self) -> Floats:
        """The times at which an observer begins a dense run late in the night of others."""
        if not (time := self.time[~self.is_unbroken]).size:
            return time
        first, _, sizes = runs_of_chunks(time, self.chunk[~self.is_unbroken])
        resumed, places = np.searchsorted(time, last_resumption(time)), [0]
        for place in np.sort(first[sizes >= DENSE_NIGHT]):
            if place - max(resumed[place], places[-1]) >= DENSE_NIGHT:
                places.append(place)
        return time[places[1:]]

    def night_of(self, time: Floats, is_unbroken: Bools, longest: float = 1.0) -> Ints:
        """For sorted times, the number of each one's night. A longer run is cut into `longest` days.

        A spacecraft and observers who take turns have nights of their own, as they have errors of their own.
        """
        began = np.empty(time.size)
        for part, handovers in ((is_unbroken, None), (~is_unbroken, self.handovers)):
            starts = night_starts(time[part], longest, handovers)
            first = np.flatnonzero(part)[starts]
            began[part] = np.repeat(first, np.diff(starts, append=part.sum()))
        return np.unique(began, return_inverse=True)[1]

    @cached_property
    def run(self) -> Ints:
        """For each point, the number of its run: what one chunk holds of one night."""
        night = self.night_of(self.time, self.is_unbroken)
        return np.unique(night * self.n_chunks + self.chunk, return_inverse=True)[1]

    @cached_property
    def dense_runs(self) -> list[Ints]:
        """The points of each run that an observer followed closely."""
        runs = np.split(np.argsort(self.run, kind="stable"), np.cumsum(np.bincount(self.run))[:-1])
        return [points for points in runs if points.size >= DENSE_NIGHT and not self.is_unbroken[points[0]]]

    @cached_property
    def long_gaps(self) -> list[tuple[float, float]]:
        return long_gaps(self.time)

    @property
    def covered(self) -> float:
        """The span without the long gaps, but for a night on either side of each."""
        return self.span - sum(end - begin - BREAK for begin, end in self.long_gaps)

    @property
    def longest_run(self) -> float:
        """The longest span without a long gap."""
        return float(np.diff([self.time[0], *np.ravel(self.long_gaps), self.time[-1]])[::2].max())

    def part(self, points: Ints | Bools) -> "Data":
        time, mag, weights = self.time[points], self.mag[points], self.weights[points]
        return replace(self, time=time, mag=mag, weights=weights, chunk=self.chunk[points])

    def less_chunk_means(self, values: Floats) -> Floats:
        return values - (np.bincount(self.chunk, values) / np.bincount(self.chunk))[self.chunk]

    def less_run_means(self, values: Floats) -> Floats:
        """Of the dense runs alone."""
        values = values.copy()
        for points in self.dense_runs:
            values[points] -= values[points].mean()
        return values

    def weights_without(self, outliers: Ints) -> Floats:
        weights = self.weights.copy()
        weights[outliers] = 0
        return weights


def long_gaps(time: Floats) -> list[tuple[float, float]]:
    return [(float(time[i]), float(time[i + 1])) for i in np.flatnonzero(np.diff(time) > LONG_GAP)]


def stretches(time: Floats, chunk: Ints) -> tuple[Ints, Ints]:
    """The first and the last point of each run of a chunk. Runs that overlap, as in two bands, make one."""
    first, last, _ = map(np.sort, runs_of_chunks(time, chunk))
    is_apart = first[1:] > last[:-1]
    return first[np.append(True, is_apart)], last[np.append(is_apart, True)]


def runs_of_chunks(time: Floats, chunk: Ints) -> tuple[Ints, Ints, Ints]:
    """The first point, the last and the size of each chunk's runs, whatever the others see meanwhile."""
    order = np.argsort(chunk, kind="stable")
    ends = np.flatnonzero((np.diff(time[order]) > BREAK) | (np.diff(chunk[order]) != 0))
    first, last = np.append(0, ends + 1), np.append(ends, time.size - 1)
    return order[first], order[last], last - first + 1


def last_resumption(time: Floats) -> Floats:
    """For each point, the first time after the latest break."""
    return np.maximum.accumulate(np.where(np.diff(time, prepend=-np.inf) > BREAK, time, -np.inf))


def night_starts(time: Floats, longest: float, handovers: Floats | None = None) -> Ints:
    """The first point after each break or handover. A longer run is cut into pieces of `longest` days."""
    resumed = last_resumption(time)
    if handovers is not None:
        latest = np.append(-np.inf, handovers)[np.searchsorted(handovers, time, "right")]
        resumed = np.maximum(resumed, latest)
    return np.flatnonzero(np.diff(resumed + (time - resumed) // longest * longest, prepend=-np.inf))


def run_starts(time: Floats, width: float) -> Ints:
    """The first point of each run that lasts less than `width`."""
    starts = [0]
    while (following := int(np.searchsorted(time, time[starts[-1]] + width))) < time.size:
        starts.append(following)
    return np.array(starts)
