"""B-splines on evenly spaced knots, and the difference penalty on their coefficients."""

from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np
from scipy.linalg import eigvals_banded

from blazhko.arrays import Floats, Ints

Gaps = tuple[tuple[float, float], ...]

# The penalty across a skipped gap stays this strong at least, so that the matrix stays well conditioned.
WEAKEST_TIE = 1e-4


@dataclass(frozen=True)
class Basis:
    """`n_splines` B-splines over [start, stop], penalised by differences of order `penalty_order`.

    Each of the `gaps`, from one time to another, is crossed in a few knot intervals however long it is.
    """

    start: float
    stop: float
    n_splines: int
    degree: int = 3
    penalty_order: int = 1
    gaps: Gaps = ()

    @property
    def n_intervals(self) -> int:
        return self.n_splines - self.degree

    @property
    def spacing(self) -> float:
        covered = self.stop - self.start - sum(end - begin for begin, end in self.gaps)
        return covered / (self.n_intervals - len(self.gaps) * intervals_in_gap(self.degree))

    @property
    def width(self) -> int:
        """How many neighbouring splines a point or the penalty ties together."""
        return max(self.degree, self.penalty_order) + 1

    def position(self, time: Floats) -> Floats:
        """Knot intervals from the start."""
        position = (time - self.start) / self.spacing
        for begin, end in self.gaps:
            skipped = (end - begin) / self.spacing - intervals_in_gap(self.degree)
            position -= skipped * np.clip((time - begin) / (end - begin), 0, 1)
        return position

    def even_times(self, count: int) -> Floats:
        """Times from start to stop that are evenly spread over the knot intervals."""
        corners = np.array([self.start, *np.ravel(self.gaps), self.stop])
        return np.interp(np.linspace(0, self.n_intervals, count), self.position(corners), corners)

    def local(self, time: Floats) -> tuple[Ints, Floats]:
        """Each time's interval (n,) and the splines that are not zero there (degree + 1, n)."""
        position = self.position(time)
        interval = np.floor(position).astype(np.int64)
        interval[(interval >= self.n_intervals) & (time <= self.stop)] = self.n_intervals - 1
        return interval, _cardinal(position - interval, self.degree)

    def rows(self, time: Floats) -> tuple[Ints, Floats]:
        """The first spline (n,) and the weights (width, n) that give a curve at any time.

        Past the ends the coefficients go on with zero differences, which costs no penalty: a
        curve levels off for order 1 and continues along a line for order 2.
        """
        interval, values = self.local(time)
        last, order = self.n_splines - 1, self.penalty_order
        if self.width == len(values) and ((interval >= 0) & (interval < self.n_intervals)).all():
            return interval, values
        first = np.clip(interval, 0, self.n_splines - self.width)
        weights = np.zeros((self.width, time.size))
        for shift, value in enumerate(values):
            spline = interval + shift
            inside = np.flatnonzero((spline >= 0) & (spline <= last))
            weights[spline[inside] - first[inside], inside] += value[inside]
            for beyond, slots in ((-spline, range(order)), (spline - last, range(-1, -1 - order, -1))):
                outside = np.flatnonzero(beyond > 0)
                for node, slot in enumerate(slots):
                    weights[slot, outside] += value[outside] * _lagrange(-beyond[outside], node, order)
        return first, weights

    def mean_over(self, time: Floats) -> Floats:
        """Each spline's mean at these times, which lie within the basis."""
        interval, values = self.local(time)
        splines = np.add.outer(np.arange(len(values)), interval)
        return np.bincount(splines.ravel(), values.ravel(), self.n_splines) / time.size

    def penalty(self) -> Floats:
        """DᵀD by diagonals: element [j, o] is row j, column j + o."""
        order = self.penalty_order
        stencil = [(-1) ** i * comb(order, i) for i in range(order + 1)]
        bands, weights = np.zeros((self.n_splines, self.width)), self._difference_weights
        for i in range(order + 1):
            for offset in range(order + 1 - i):
                bands[i : i + self.n_splines - order, offset] += stencil[i] * stencil[i + offset] * weights
        return bands

    def penalty_trace(self, diagonals: Floats) -> Floats:
        """tr(DᵀD·C) for each curve's symmetric C, given by diagonals (J, width, p)."""
        both_sides = np.where(np.arange(self.width), 2, 1)
        return np.tensordot(self.penalty() * both_sides, diagonals, 2)

    @cached_property
    def penalty_eigenvalues(self) -> Floats:
        values = eigvals_banded(self.penalty().T[: self.penalty_order + 1], lower=True)
        # Those of the polynomials that cost nothing must be 0, not rounding errors.
        return np.where(np.arange(values.size) < self.penalty_order, 0, np.abs(values))

    def roughness(self, coefficients: Floats) -> Floats:
        """What the penalty charges for each curve of `coefficients` (J, p), at τ = 1."""
        return self._difference_weights @ np.diff(coefficients, self.penalty_order, axis=0) ** 2

    @cached_property
    def _difference_weights(self) -> Floats:
        """A curve may change as much across a skipped gap as it could if the gap had all its knots."""
        order, crossing = self.penalty_order, intervals_in_gap(self.degree)
        weights = np.ones(self.n_splines - order)
        for begin, end in self.gaps:
            without_data = int(np.ceil(self.position(np.array([begin]))[0])) + self.degree
            tie = (crossing * self.spacing / (end - begin)) ** (2 * order - 1)
            weights[max(without_data - order, 0) : without_data + 1] = max(tie, WEAKEST_TIE)
        return weights


def intervals_in_gap(degree: int) -> int:
    """Enough for one spline to touch the data of neither side."""
    return degree + 2


def _cardinal(x: Floats, degree: int) -> Floats:
    # De Boor's recurrence for unit spacing. scipy.interpolate gives the same values, but
    # importing it would cost every job more than most of them spend on splines.
    values = np.ones((1, x.size))
    for d in range(1, degree + 1):
        rising = (x + np.arange(d - 1, -1, -1)[:, None]) / d
        raised = np.zeros((d + 1, x.size))
        raised[:-1] = (1 - rising) * values
        raised[1:] += rising * values
        values = raised
    return values


def _lagrange(x: Ints, node: int, n_nodes: int) -> Floats:
    weight = np.ones(x.size)
    for other in range(n_nodes):
        if other != node:
            weight *= (x - other) / (node - other)
    return weight
