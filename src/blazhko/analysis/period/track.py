"""Follow the phase of a trial frequency through the years, and say how well that explains the data.

One shape is fitted, then its phase in each window, then the count of cycles between the windows, in turn.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from blazhko.analysis.fitting.calibration import OFFSET_PRIOR
from blazhko.analysis.fitting.priors import harmonic_priors
from blazhko.analysis.period.candidates import FUNDAMENTAL_SHARE, LONGEST_STEP, is_like_rr_lyrae
from blazhko.analysis.period.cycle_count import Count, count_cycles
from blazhko.analysis.period.runs import RUN_OFFSET, Runs
from blazhko.arrays import Bools, Floats
from blazhko.model.design import carriers
from blazhko.model.weighting import Weighting

N_ROUNDS, N_PHASES = 3, 128
# With fewer, a higher frequency would win by resolving the steep rise better.
N_HARMONICS = 10
# Runs follow Student's law with these degrees of freedom, so that a bad one costs little.
TAILS = 4
# A window whose phase is less sure than this, in cycles, does not help to count.
VAGUE = 0.08
# Within a season, a trial frequency is taken to be right to this, in cycles a day.
ROUGHEST = 0.02


@dataclass(frozen=True)
class Track:
    """The phase is frequency·t + count.course(t), for t from the epoch.

    `evidence` is the log likelihood of the data, and `offsets` are the zero points of the chunks.
    The count has tried the frequencies within about `reach`.
    """

    frequency: float
    count: Count | None
    evidence: float
    is_fundamental: bool
    is_like_rr_lyrae: bool
    amplitude: float
    offsets: Floats
    reach: float

    @property
    def mean_frequency(self) -> float:
        """Over the windows whose count is fixed, or over all."""
        assert self.count
        chosen = self.count.is_fixed if self.count.is_fixed.sum() > 1 else slice(None)
        return self.frequency + float(np.polyfit(self.count.time[chosen], self.count.phase[chosen], 1)[0])


def follow(runs: Runs, frequency: float, core: Bools) -> Track:
    """`core` marks the runs in which `frequency` was found, and which give the first shape."""
    steady, trust = frequency * runs.time, np.where(core, 1.0, 1e-9)
    first_visits = runs.starts[runs.windows]
    sizes = np.diff(first_visits, append=runs.time.size)
    centres, shares = runs.window_means(runs.time), runs.window_means(runs.in_chunk)
    longest = (
        np.maximum.reduceat(runs.time, first_visits) - np.minimum.reduceat(runs.time, first_visits)
    ).max()
    slope = LONGEST_STEP / max(longest, LONGEST_STEP / ROUGHEST)
    course: Floats = np.zeros(runs.time.size)
    shifts: Floats = np.zeros(centres.size)
    count = None
    for _ in range(N_ROUNDS):
        shape = _Shape(runs, steady + course + np.repeat(shifts, sizes), trust)
        chi2 = shape.chi2_by_shift(steady + course)
        log_likelihood = np.add.reduceat(shape.log_likelihood(chi2), runs.windows, axis=1)
        evidence = (logsumexp(log_likelihood, axis=0) - np.log(N_PHASES)).sum() - shape.price
        shifts, errors = _circular_means(log_likelihood)
        best = np.repeat(log_likelihood.argmax(axis=0), np.diff(runs.windows, append=runs.starts.size))
        trust = (TAILS + runs.sizes) / (TAILS + chi2[best, np.arange(best.size)])
        if (is_clear := errors < VAGUE).sum() < 2:
            count = None
            break
        phases = shifts + runs.window_means(course)
        count = count_cycles(
            centres[is_clear], phases[is_clear], errors[is_clear], slope, shares[:, is_clear]
        )
        course, shifts = count.course(runs.time), is_clear * (phases - count.course(centres))
    evidence += count.evidence if count else 0
    first, largest = abs(shape.coefficients[1]), np.abs(shape.coefficients).max()
    looks = first >= FUNDAMENTAL_SHARE * largest, is_like_rr_lyrae(frequency, shape.coefficients)
    return Track(frequency, count, evidence, *looks, first, shape.offsets, slope)


class _Shape:
    """A short Fourier series, with a zero point and a scatter for each chunk. `phase` is in cycles."""

    def __init__(self, runs: Runs, phase: Floats, trust: Floats) -> None:
        self._runs, self._orders = runs, np.arange(1.0, N_HARMONICS + 1)
        in_chunk = runs.in_chunk
        columns = np.vstack([carriers(phase, self._orders), in_chunk])
        size = float(np.sqrt(np.average(runs.values**2, weights=runs.weights))) + 1e-6
        of_harmonics = np.repeat(harmonic_priors(self._orders, size), 2)
        priors = np.concatenate([[1], of_harmonics, np.full(len(in_chunk), OFFSET_PRIOR)])
        self._own_level = runs.at_visits(RUN_OFFSET * runs.is_dense)
        self._weights, trust = runs.weights / (size / 4) ** 2, runs.at_visits(trust)
        run = np.repeat(runs.starts, runs.sizes)
        for _ in range(2):
            weighted = Weighting(trust * self._weights, run, self._own_level[None]).times(columns)
            matrix = weighted @ columns.T + np.diag(priors**-2)
            solution = np.linalg.solve(matrix, weighted @ runs.values)
            self._weights = runs.weights / self._variances(runs.values - solution @ columns, trust)
        self._harmonics, self.offsets = solution[1 : -len(in_chunk)], solution[-len(in_chunk) :]
        self._values = runs.values - solution[0] - self.offsets[runs.chunk]
        self.coefficients = np.append(0, self._harmonics.reshape(-1, 2) @ [1, -1j])
        self.price = (np.linalg.slogdet(matrix)[1] + ((solution / priors) ** 2).sum()) / 2 + np.log(
            priors
        ).sum()

    def _variances(self, residual: Floats, trust: Floats) -> Floats:
        """A chunk may be worse than the typical one, but not better: any shape can fit a single night."""
        runs = self._runs
        means = runs.total(runs.weights * residual) / runs.total(runs.weights)
        squares = runs.weights * (residual - runs.at_visits(means * runs.is_dense)) ** 2
        counted = np.minimum(trust, 1)
        by_chunk = np.bincount(runs.chunk, counted * squares) / (np.bincount(runs.chunk, counted) + 1e-300)
        typical = np.median(by_chunk[runs.chunk[counted >= np.median(counted)]]) + 1e-8
        # The typical scatter may be a modulation's misfit, which is no larger where the errors are.
        return np.maximum(by_chunk[runs.chunk], typical * np.minimum(runs.weights, 1))

    def chi2_by_shift(self, phase: Floats) -> Floats:
        """(shifts, runs)."""
        cycle = self._harmonics @ carriers(np.arange(8 * N_PHASES) / (8 * N_PHASES), self._orders)[1:]
        places = np.rint(phase * cycle.size).astype(np.int64) + 8 * np.arange(N_PHASES)[:, None]
        residual, runs = self._values - cycle[places % cycle.size], self._runs
        by_level = runs.total(self._weights * self._own_level * residual) ** 2 / self._discounts
        return runs.total(self._weights * residual**2) - by_level

    def log_likelihood(self, chi2: Floats) -> Floats:
        runs = self._runs
        size = runs.total(np.log(self._weights)) - np.log(self._discounts)
        return (size - (TAILS + runs.sizes) * np.log1p(chi2 / TAILS)) / 2

    @property
    def _discounts(self) -> Floats:
        return 1 + self._runs.total(self._weights * self._own_level**2)


def _circular_means(log_likelihood: Floats) -> tuple[Floats, Floats]:
    """Of each column, with its deviation, in cycles."""
    chances = np.exp(log_likelihood - logsumexp(log_likelihood, axis=0))
    mean = np.exp(2j * np.pi * np.arange(N_PHASES) / N_PHASES) @ chances
    deviation = np.sqrt(-2 * np.log(np.abs(mean).clip(1e-9, 1))) / (2 * np.pi)
    return np.angle(mean) / (2 * np.pi), np.hypot(deviation, 0.3 / N_PHASES)
