"""A light curve as the analysis takes it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from blazhko.analysis.sampling import (
    BREAK,
    DECIDING_SHARE,
    DENSE_NIGHT,
    long_gaps,
    night_starts,
    run_numbers,
    run_starts,
    unbroken_points,
)
from blazhko.arrays import Bools, Floats, Ints, less_means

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
        """For each point, whether it is a spacecraft's."""
        return unbroken_points(self.time, self.chunk)

    @cached_property
    def kinds(self) -> list[Bools]:
        """The points from the ground and then a spacecraft's, as far as there are any."""
        return [self.is_unbroken == kind for kind in np.unique(self.is_unbroken)]

    @cached_property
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
    def run(self) -> Ints:
        """For each point, the number of its run: what one chunk holds of one night."""
        return run_numbers(self.time, self.chunk)

    @cached_property
    def is_dense(self) -> Bools:
        """For each point, whether an observer followed its run closely."""
        return (np.bincount(self.run)[self.run] >= DENSE_NIGHT) & ~self.is_unbroken

    @cached_property
    def dense_runs(self) -> list[Ints]:
        """The points of each such run."""
        points = np.flatnonzero(self.is_dense)[np.argsort(self.run[self.is_dense], kind="stable")]
        return np.split(points, np.flatnonzero(np.diff(self.run[points], prepend=-1)))[1:]

    @cached_property
    def night(self) -> Ints:
        """For each point, the number of its night. A spacecraft and each dense run have their own."""
        return run_numbers(self.time, np.where(self.is_dense, 2 + self.chunk, self.is_unbroken))

    @cached_property
    def weather_terms(self) -> Floats:
        """(1 or 3, n): a level and, if any run is dense, the slope and the bow that its airmass gives it."""
        level = np.ones(self.time.size)
        if not self.dense_runs:
            return level[None]
        lapse = less_means(self.time, self.run) * self.is_dense
        return np.array([level, lapse, less_means(lapse**2, self.run)])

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

    def as_one_chunk(self, mag: Floats) -> "Data":
        """With magnitudes that are already on one scale."""
        return Data(self.time, mag, self.weights, 0 * self.chunk, self.epoch, self.cadence)

    @cached_property
    def merged(self) -> "Data":
        """One chunk, with each chunk's level and each band's scale taken out."""
        size = self.chunk_sizes[self.chunk]
        merged = self.as_one_chunk((self.mag - self.chunk_levels[self.chunk]) / size)
        return replace(merged, weights=self.weights * size**2)

    def less_chunk_means(self, values: Floats) -> Floats:
        return less_means(values, self.chunk)

    def less_run_means(self, values: Floats) -> Floats:
        """Of the dense runs alone."""
        return np.where(self.is_dense, less_means(values, self.run), values)

    def weights_without(self, outliers: Ints) -> Floats:
        weights = self.weights.copy()
        weights[outliers] = 0
        return weights
