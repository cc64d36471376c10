"""The mean level of a spacecraft's data, on knots of its own.

A spacecraft's level ramps after each break and drifts in between. Following that with the harmonics'
knots would force close knots on every curve. So the level has a smoothing spline to itself, which starts
afresh after each break.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.sparse import csr_array

from blazhko.analysis.data import Data
from blazhko.analysis.sampling import BREAK, stretches
from blazhko.arrays import Bools, Floats, Ints
from blazhko.model.banded import BlockBand, Cholesky

NODE_SPACING = 0.25
# The range of the cutoff, the frequency of which the trend follows half, in cycles a day.
SLOWEST_CUTOFF, QUICKEST_CUTOFF = 0.01, 0.45
# At most this share of f0, or the trend would take a noticeable part of period doubling at f0/2.
CUTOFF_OVER_F0 = 0.25
N_CUTOFFS = 9
# Over fewer pulsation cycles than this, a slope could stand in for the pulsation.
CYCLES_FOR_SLOPE = 1.2
# After a break the cutoff starts at its quickest, and falls with this time scale in days.
SETTLING_TIME = 2.0


@dataclass(frozen=True)
class Trend:
    """Straight lines between nodes. Each node belongs to a chunk, over which `value` has a mean of 0.

    The `ground_chunks` do not share it, not even while a spacecraft watches.
    """

    time: Floats
    value: Floats
    chunk: Ints
    cutoff: float
    edf: float
    ground_chunks: Ints = field(default_factory=lambda: np.empty(0, np.int64))

    def at(self, time: Floats) -> Floats:
        return np.interp(time, self.time, self.value)

    def covers(self, chunk: Ints) -> Bools:
        return ~np.isin(chunk, self.ground_chunks)

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.value**2)))


class TrendSmoother:
    """Least squares with a penalty on curvature. A wave of frequency f is followed by 1/(1 + (f/cutoff)⁴)."""

    def __init__(self, data: Data, weights: Floats, f0: float) -> None:
        self._ground_chunks = np.flatnonzero(~data.is_spacecraft)
        self._is_own = ~_beside_spacecraft(data, weights > 0)
        time, weights = data.time, weights * self._is_own
        self._weights, used, self._quickest = weights, weights > 0, min(QUICKEST_CUTOFF, CUTOFF_OVER_F0 * f0)
        self._place_nodes(time[used], data.chunk[used], CYCLES_FOR_SLOPE / f0)
        # It is held at zero in a survey's nights, where a level for each would take all that they say.
        self._held = np.interp(self.nodes, time[used], data.is_unbroken[used]) < 0.5
        self._left = np.clip(np.searchsorted(self.nodes, time, "right") - 1, 0, self.nodes.size - 2)
        self._right_share = np.clip((time - self.nodes[self._left]) / np.diff(self.nodes)[self._left], 0, 1)
        self._weight_per_day = weights.sum() / (NODE_SPACING * self.nodes.size)

    def best_cutoff(self, values: Floats) -> float:
        """The one of highest restricted likelihood."""
        sums, squares = (self._weights * values) @ self._lines, self._weights @ values**2
        spare = np.count_nonzero(self._weights) - (self.nodes.size - self._bends.size)

        def deviance(cutoff: float) -> float:
            factor = self._factor(cutoff)
            misfit = max(squares - sums @ cho_solve_banded((factor, True), sums), 1e-12 * squares, 1e-300)
            return (
                spare * np.log(misfit) + 2 * np.log(factor[0]).sum() - np.log(self._stiffness(cutoff)).sum()
            )

        cutoffs = np.geomspace(min(SLOWEST_CUTOFF, self._quickest), self._quickest, N_CUTOFFS)
        return float(min(cutoffs, key=deviance))

    def fit(self, values: Floats, cutoff: float, n_chunks: int) -> tuple[Trend, Floats]:
        """The trend, and the mean that was taken out of it in each chunk."""
        factor = self._factor(cutoff)
        level = cho_solve_banded((factor, True), (self._weights * values) @ self._lines)
        means = np.bincount(self._chunk, level, n_chunks) / np.bincount(self._chunk, None, n_chunks).clip(1)
        # The edf is the derivative of ln det(s·XᵀWX + P) at s = 1.
        edf = 2 * np.log(self._factor(cutoff, 1.01)[0] / factor[0]).sum() / np.log(1.01)
        level -= means[self._chunk]
        return Trend(self.nodes, level, self._chunk, cutoff, float(edf), self._ground_chunks), means

    def smooth(self, values: Floats, cutoff: float) -> Floats:
        """What the trend would take of each column of `values` (n, m)."""
        sums = self._lines.T.multiply(self._weights) @ values
        return self._lines @ cho_solve_banded((self._factor(cutoff), True), sums, check_finite=False)

    def variance(self, cutoff: float) -> Floats:
        """At the nodes, for points of unit weight and variance."""
        matrix = BlockBand(self.nodes.size, 1, 3)
        matrix.diagonals[:, :, 0] = self._matrix(cutoff).T
        return Cholesky(matrix).into_inverse().diagonals[:, 0, 0].copy()

    def _place_nodes(self, time: Floats, chunk: Ints, shortest: float) -> None:
        """A stretch too short for a slope gets two nodes, which `_matrix` ties to one level."""
        nodes, chunks, bends, ages, flats, count = [], [], [], [], [], 0
        for first, last in zip(*stretches(time, chunk), strict=True):
            length = max(time[last] - time[first], 1e-7)
            size = 2 if length < shortest else max(1 + int(np.ceil(length / NODE_SPACING)), 3)
            nodes.append(own := time[first] + np.linspace(0, length, size))
            chunks.append(np.full(size, chunk[first]))
            bends.append(count + np.arange(size - 2))
            ages.append(own[:-2] - own[0])
            if size == 2:
                flats.append(count)
            count += size
        self.nodes, self._chunk = np.concatenate(nodes), np.concatenate(chunks)
        self._bends, self._ages, self._flats = (
            np.concatenate(bends),
            np.concatenate(ages),
            np.array(flats, int),
        )

    def _stiffness(self, cutoff: float) -> Floats:
        """The weight of each second difference."""
        local = np.maximum(cutoff, self._quickest * np.exp(-self._ages / SETTLING_TIME))
        return self._weight_per_day / (2 * np.pi * local) ** 4 / NODE_SPACING**3

    @cached_property
    def _gram(self) -> Floats:
        right, size = self._right_share, self.nodes.size
        gram = np.zeros((3, size))
        gram[0] = np.bincount(self._left, self._weights * (1 - right) ** 2, size)
        gram[0] += np.bincount(self._left + 1, self._weights * right**2, size)
        gram[1] = np.bincount(self._left, self._weights * right * (1 - right), size)
        return gram

    def _matrix(self, cutoff: float, gram_factor: float = 1.0) -> Floats:
        """By diagonals, in LAPACK's lower form."""
        matrix, stiffness, stencil = gram_factor * self._gram, self._stiffness(cutoff), (1, -2, 1)
        for i in range(3):
            for offset in range(3 - i):
                matrix[offset, self._bends + i] += stencil[i] * stencil[i + offset] * stiffness
        tie = 1e4 * self._weight_per_day
        matrix[0, self._flats] += tie
        matrix[0, self._flats + 1] += tie
        matrix[1, self._flats] -= tie
        matrix[0, self._held] += tie
        return matrix

    def _factor(self, cutoff: float, gram_factor: float = 1.0) -> Floats:
        return cholesky_banded(self._matrix(cutoff, gram_factor), lower=True, check_finite=False)

    @cached_property
    def _lines(self) -> csr_array:
        """(points, nodes): from the levels at the nodes to those at the points."""
        shares = (self._is_own * [1 - self._right_share, self._right_share]).T.ravel()
        nodes, rows = np.add.outer(self._left, [0, 1]).ravel(), 2 * np.arange(self._left.size + 1)
        return csr_array((shares, nodes, rows), shape=(self._left.size, self.nodes.size))


def _beside_spacecraft(data: Data, used: Bools) -> Bools:
    """The points from the ground that fall into a spacecraft's run. They must not break its trend."""
    of_spacecraft = np.r_[-np.inf, data.time[used & data.is_unbroken], np.inf]
    pause = np.diff(of_spacecraft)[np.searchsorted(of_spacecraft, data.time) - 1]
    return ~data.is_unbroken & (pause <= BREAK)
