"""Judge a trial frequency by a short Fourier series, which tells aliases apart where one term cannot."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from blazhko.analysis.classification import Shape, single_mode_type
from blazhko.analysis.data import Data
from blazhko.analysis.harmonic_series import HarmonicSeries
from blazhko.analysis.sampling import run_starts
from blazhko.arrays import Complexes, Floats, Ints

# Candidates are compared on at most this many points.
MOST_POINTS = 4000
# The series has a harmonic for this many points, within these limits.
POINTS_PER_HARMONIC, FEWEST_HARMONICS, MOST_HARMONICS = 9, 2, 6
# What a harmonic must gain in deviance. Above AIC's 4, since every one of many trials gets to overfit.
PRICE_OF_HARMONIC = 7.0
# A series at f0/2 or f0/3 fits too, but its first harmonic has less than this share of the largest.
FUNDAMENTAL_SHARE = 0.5
N_STEPS = 4
# In days. Fewer visits than the second number are kept as single points.
VISIT, FEWEST_VISITS = 0.025, 20
# The longest step, in cycles over the span.
LONGEST_STEP = 0.15


@dataclass(frozen=True)
class Candidate:
    frequency: float
    score: float  # a deviance: lower is better
    is_fundamental: bool
    is_like_rr_lyrae: bool


@dataclass(frozen=True)
class Sample:
    """Times from the epoch, and magnitudes with each chunk's level and each band's scale taken out."""

    time: Floats
    values: Floats
    weights: Floats

    @classmethod
    def of(cls, data: Data) -> "Sample":
        """The wildest values are pulled in, so that they cannot rule the sums.

        A short series misses a real star by about the typical error, so no point gets much more weight.
        """
        values, weights = data.merged.mag, data.merged.weights
        low, high = np.quantile(values, [0.03, 0.97])
        values = np.clip(values, 1.5 * low - 0.5 * high, 1.5 * high - 0.5 * low)
        centred = values - np.average(values, weights=weights) if high > low else np.zeros_like(values)
        # Beside a survey, a spacecraft's small errors would leave that no say in the count of cycles.
        typical = max(np.median(1 / weights[kind]) for kind in data.kinds)
        sample = cls(data.time - data.epoch, centred, 1 / (1 / weights + typical))
        return sample if data.is_continuous else sample._by_visit()

    def _by_visit(self) -> "Sample":
        """Exposures minutes apart share their errors and their misfit, and so count once."""
        starts = run_starts(self.time, VISIT)
        if starts.size < FEWEST_VISITS:
            return self
        weights, counts = np.add.reduceat(self.weights, starts), np.diff(starts, append=self.time.size)
        time, values = (
            np.add.reduceat(self.weights * each, starts) / weights for each in (self.time, self.values)
        )
        weights /= np.sqrt(counts)
        return Sample(time, values - np.average(values, weights=weights), weights)

    @property
    def order(self) -> int:
        return int(np.clip(self.time.size // POINTS_PER_HARMONIC, FEWEST_HARMONICS, MOST_HARMONICS))

    def without(self, frequency: float) -> "Sample":
        series = HarmonicSeries(2 * np.pi * frequency * self.time, self.values, self.weights, self.order)
        return replace(self, values=self.values - series.evaluate(series.coefficients(self.order)))

    def refine(self, frequency: float) -> Candidate:
        """Gauss-Newton on the frequency."""
        time, values, weights = self.time[self._some], self.values[self._some], self.weights[self._some]
        time = time - np.average(time, weights=weights)
        trials, reach = [], LONGEST_STEP / np.ptp(time)
        for _ in range(N_STEPS):
            series = HarmonicSeries(2 * np.pi * frequency * time, values, weights, self.order)
            scores = (time.size * np.log(series.rss) + PRICE_OF_HARMONIC * np.arange(self.order + 1))[1:]
            coefficients = series.coefficients(1 + int(scores.argmin()))
            sizes = np.abs(coefficients[1:])
            is_fundamental = sizes[0] >= FUNDAMENTAL_SHARE * sizes.max()
            trials.append((float(frequency), scores.min(), is_fundamental, coefficients))
            slope = 2 * np.pi * time * series.evaluate(1j * np.arange(coefficients.size) * coefficients)
            step = (
                (weights * slope) @ (values - series.evaluate(coefficients)) / (weights @ slope**2 + 1e-300)
            )
            frequency += float(np.clip(step, -reach, reach))
        frequency, score, is_fundamental, coefficients = min(trials, key=lambda trial: trial[1])
        return Candidate(frequency, score, is_fundamental, is_like_rr_lyrae(frequency, coefficients))

    @cached_property
    def _some(self) -> Ints:
        return np.random.default_rng(0).permutation(self.time.size)[:MOST_POINTS]


def is_like_rr_lyrae(frequency: float, coefficients: Complexes) -> bool:
    first, second = np.append(coefficients, 0)[1:3]
    phi21 = (np.angle(second) - 2 * np.angle(first) - np.pi / 2) % (2 * np.pi)
    # A series of one harmonic says nothing of the second.
    ratio_err = 0.0 if second else 1.0
    shape = Shape(1 / frequency, abs(first), abs(second) / (abs(first) + 1e-300), phi21, ratio_err=ratio_err)
    return single_mode_type(shape) is not None
