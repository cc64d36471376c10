"""Least squares in the noise of a real star and a real instrument, whose sizes come from the data.

To first order, a change of amplitude adds a multiple of the mean shape S, a change of phase a multiple of its
slope S′, and an instrument adds a level. Each observer of a dense night has a level, and from the airmass a
slope and a bow. So a night comes down to the normal equations N of a few changes. One point gives an N of
rank one and a dense night a full one. A spacecraft's nights have variances of their own.

Scatter between nights, of covariance Σ, turns N into (1 + NΣ)⁻¹N, so a thousand points in one night count as
one night. A random walk of amplitude and phase ties each night to the next, which is a banded system.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from blazhko.analysis.modulation.nights import FINEST_STEP, Nights
from blazhko.arrays import Floats, quick_cos_sin
from blazhko.model.smoothing import balance

# The places of the variances: of a point of weight 1; of amplitude and phase, that of a random walk in a day
# and that of a smooth bend; and between the nights of each kind, that of each change.
POINT, WALK, BEND, NIGHTLY = slice(0, 1), slice(1, 3), slice(3, 5), slice(5, None)
BEND_BLOCKS = ("amplitude bend", "phase bend")
NIGHTS_AT_ONCE = 24


@dataclass(frozen=True)
class Block:
    """Columns (m, points), whose coefficients have a prior of mean 0 and these deviations."""

    columns: Floats
    priors: Floats | float


class Regression:
    """`of_star` are S and S′, and `weather` (observers, terms, points) begins with each one's level.

    They are the rows of `changes`, and `source` says which of the nightly variances each has.
    The priors of the `BEND_BLOCKS` are in units of the bend.
    """

    def __init__(self, nights: Nights, of_star: Floats, weather: Floats, values: Floats) -> None:
        self.nights, self.values = nights, values
        self.changes = changes = np.vstack([of_star, *weather])
        self.source = np.append([0, 1], np.tile(2 + np.arange(weather.shape[1]), len(weather)))
        self.information = np.stack([nights.total(row * changes).T for row in changes], axis=1)
        self.blocks: dict[str, Block] = {}
        self.places: dict[str, slice] = {}
        # The values come first in the sums of products, and the blocks' columns after them.
        self.gram, self.coupling = (
            np.array([[nights.weights @ values**2]]),
            nights.total(changes * values).T[:, :, None],
        )

    def with_blocks(self, blocks: dict[str, Block]) -> "Regression":
        wider = object.__new__(Regression)
        wider.__dict__ = {**self.__dict__, "blocks": self.blocks | blocks, "places": dict(self.places)}
        count = len(self.gram) - 1
        for name, block in blocks.items():
            wider.places[name] = slice(count, count := count + len(block.columns))
        old = [self.values[None], *(block.columns for block in self.blocks.values())]
        own, cross, coupling = self._sums([block.columns for block in blocks.values()], old)
        wider.gram = np.block([[self.gram, cross], [cross.T, own]])
        wider.coupling = np.concatenate([self.coupling, coupling], axis=2)
        return wider

    def fit(self, start: Floats, limits: Floats, n_tested: int = 0) -> "NoiseFit":
        """With the variances of highest restricted likelihood, between the two rows of `limits`."""
        tried = []

        def measure(precisions: Floats) -> tuple[None, Floats, Floats]:
            tried.append(fit := NoiseFit(self, 1 / precisions, n_tested))
            tried[:] = [min(tried, key=lambda each: each.deviance)]
            return None, *fit.freedom_and_cost()

        balance(measure, 1 / start, 1 / limits[1], 1 / limits[0], tolerance=0.01)
        return tried[0]

    def _sums(self, new: list[Floats], old: list[Floats]) -> tuple[Floats, Floats, Floats]:
        """Weighted products of new columns with themselves, with old ones, and with each night's changes."""
        nights, size = self.nights, sum(map(len, new))
        own, cross = np.zeros((size, size)), np.zeros((sum(map(len, old)), size))
        coupling, root = np.empty((nights.starts.size, len(self.changes), size)), np.sqrt(nights.weights)
        edges = np.append(nights.starts, root.size)
        # A few nights at a time stay in the cache.
        for first in range(0, len(coupling), NIGHTS_AT_ONCE):
            bounds = edges[first : first + NIGHTS_AT_ONCE + 1]
            part, counts = slice(bounds[0], bounds[-1]), np.diff(bounds)
            columns = np.concatenate([each[:, part] for each in new]) * root[part]
            own += columns @ columns.T
            cross += (np.concatenate([each[:, part] for each in old]) * root[part]) @ columns.T
            changes = np.repeat(np.eye(counts.size), counts, axis=1)[:, None] * (
                self.changes[:, part] * root[part]
            )
            by_night = changes.reshape(-1, changes.shape[2]) @ columns.T
            coupling[first : first + counts.size] = by_night.reshape(counts.size, -1, size)
        return own, cross, coupling


class NoiseFit:
    """The solution for given variances.

    `deviance` is −2 ln L with all coefficients integrated out but the last `n_tested`, which are at their
    best. So its fall, when those columns are added, is the likelihood ratio.
    """

    def __init__(self, regression: Regression, variances: Floats, n_tested: int = 0) -> None:
        self.regression, self.variances, nights = regression, variances, regression.nights
        self.by_kind = variances[NIGHTLY].reshape(nights.kind.max() + 1, -1)
        self.nightly = nightly = self.by_kind[nights.kind][:, regression.source]  # (nights, changes)
        point = variances[0]
        coupling = regression.coupling / point
        size = coupling.shape[2]

        mixing = np.eye(nightly.shape[1]) + regression.information * (nightly[:, None] / point)
        unmixing = np.linalg.inv(mixing)
        self.information, discounted = unmixing @ regression.information / point, unmixing @ coupling
        gram = regression.gram / point
        gram -= (nightly[:, :, None] * coupling).reshape(-1, size).T @ discounted.reshape(-1, size)

        # The walk starts a span before the first night, which leaves its level as good as free.
        lapses = np.diff(nights.centres, prepend=nights.centres[0] - nights.span).clip(FINEST_STEP)
        self._steps = lapses[:, None] * variances[WALK]
        self._factor = _walk_factor(self.information, self._steps)
        self._walks, self._left = self._walk_and_rest(discounted)
        gram -= discounted[:, :2].reshape(-1, size).T @ self._walks.reshape(-1, size)

        self.priors = np.empty(size - 1)
        for name, block in regression.blocks.items():
            unit = np.sqrt(variances[BEND][BEND_BLOCKS.index(name)]) if name in BEND_BLOCKS else 1
            self.priors[regression.places[name]] = unit * block.priors
        # The share of the plain sums keeps rounding from making the matrix indefinite.
        diagonal = self.priors**-2 + 1e-12 * np.diag(regression.gram)[1:] / point
        factor = np.linalg.cholesky(gram[1:, 1:] + np.diag(diagonal))
        self._root, self._known = lapack.dtrtri(factor, lower=1)[0].T, slice(size - 1 - n_tested)
        explained = self._root.T @ gram[1:, 0]
        self.coefficients = self._root @ explained
        self.chi2 = float(gram[0, 0] - explained @ explained)

        combination = np.append(1, -self.coefficients)
        self.walk = self._walks @ combination  # (nights, 2)
        self.pull = self._left @ combination  # the slope of ln L in each night's changes
        self.deviance = self.chi2 + float(
            nights.time.size * np.log(point)
            + np.log(np.linalg.det(mixing)).sum()
            + _walk_determinant(self._factor, self._steps)
            + 2 * np.log((np.diag(factor) * self.priors)[self._known]).sum()
        )

    def with_variances(self, variances: Floats) -> "NoiseFit":
        return NoiseFit(self.regression, variances)

    def __getitem__(self, block: str) -> Floats:
        return self.coefficients[self.regression.places[block]]

    def covariance(self, *blocks: str) -> Floats:
        rows = np.vstack([self._root[self.regression.places[block]] for block in blocks])
        return rows @ rows.T

    @property
    def n_parameters(self) -> float:
        """The effective number, of the columns alone."""
        return float((1 - (self._root**2).sum(axis=1) / self.priors**2).sum())

    def night_by_night(self) -> tuple[Floats, Floats]:
        """At each point, what is left by the columns and the walk, and the deviation to expect of that."""
        regression, changes = self.regression, self.regression.changes
        left = regression.values - (regression.nights.at_points(self.walk.T) * changes[:2]).sum(axis=0)
        for name, block in regression.blocks.items():
            left -= self[name] @ block.columns
        of_nights = (regression.nights.at_points(self.nightly.T) * changes**2).sum(axis=0)
        return left, np.sqrt(self.variances[0] / regression.nights.weights + of_nights)

    def residual(self) -> Floats:
        """What is left at each point by each night's own changes as well."""
        own = self.regression.nights.at_points((self.nightly * self.pull).T)
        return self.night_by_night()[0] - (own * self.regression.changes).sum(axis=0)

    def share_left_of_waves(self, frequencies: Floats) -> Floats:
        """Of the power of a plain wave at each, the share that each night's own changes do not take up."""
        regression, nights = self.regression, self.regression.nights
        roots = np.sqrt(self.nightly / self.variances[0])
        scaled = roots[:, :, None] * regression.information * roots[:, None]
        taking = np.linalg.inv(np.eye(roots.shape[1]) + scaled)
        changes, taken = (nights.at_points(roots.T) * regression.changes)[:, None], []
        for frequency in frequencies:
            waves = quick_cos_sin(2 * np.pi * frequency * nights.time)
            sums = nights.total(changes * waves).transpose(2, 0, 1)
            taken.append(np.vdot(sums, taking @ sums))
        return (1 - np.array(taken) / nights.weights.sum()).clip(1e-9)

    def pull_of(self, series: Floats) -> Floats:
        """The `pull` (…, k) that k series of amplitude and phase (nights, 2, k) would make alone."""
        beside_walk = self._walk_and_rest(self.information[:, :, :2] @ series)[1]
        return beside_walk - np.tensordot(self._left[:, :, 1:], self.coefficients_of(series), 1)

    def coefficients_of(self, series: Floats) -> Floats:
        """The `coefficients` (columns, k) that those series would get."""
        return self._root @ (self._root.T @ np.tensordot(self._left[:, :2, 1:], series, ((0, 1), (0, 1))))

    def freedom_and_cost(self) -> tuple[Floats, Floats]:
        """For each variance, the degrees of freedom that it takes and the χ² that it costs."""
        regression, variances, root = self.regression, self.variances, self._root[:, self._known]
        freedom, cost = np.empty((2, variances.size))
        # Freedom is the slope of ln det(covariance) in the logarithm of the variance.
        step, base = 1e-3, _walk_determinant(self._factor, self._steps)
        # (variances, nights, changes): each nightly variance, where it holds.
        number = regression.nights.kind[:, None] * self.by_kind.shape[1] + regression.source
        holding = (number == np.arange(self.by_kind.size)[:, None, None]) * self.nightly
        of_star = self.information[:, :2]
        for i, variance in enumerate(holding):
            lowered = of_star[:, :, :2] - step * (of_star * variance[:, None]) @ of_star.mT
            shift = _walk_determinant(_walk_factor(lowered, self._steps), self._steps) - base
            freedom[NIGHTLY][i] = np.einsum("nq,nqq", variance, self.information) + shift / step
        for i, steps in enumerate(self._steps * np.exp(step * np.eye(2))[:, None]):
            freedom[WALK][i] = (_walk_determinant(_walk_factor(self.information, steps), steps) - base) / step
        # The columns take some of that for themselves.
        with_values = np.vstack([np.zeros(root.shape[1]), root])
        left = np.tensordot(self._left, with_values, 1)
        freedom[NIGHTLY] -= np.tensordot(holding, np.einsum("nqm,nqm->nq", left, left))
        strides = np.diff(np.tensordot(self._walks, with_values, 1), axis=0, prepend=0)
        freedom[WALK] -= (np.einsum("nqm,nqm->nq", strides, strides) / self._steps).sum(axis=0)
        cost[NIGHTLY] = np.tensordot(holding, self.pull**2)
        cost[WALK] = (np.diff(self.walk, axis=0, prepend=0) ** 2 / self._steps).sum(axis=0)

        by_column = np.array(
            [1 - (root**2).sum(axis=1) / self.priors**2, (self.coefficients / self.priors) ** 2]
        )
        freedom[BEND], cost[BEND] = np.transpose(
            [by_column[:, regression.places[name]].sum(axis=1) for name in BEND_BLOCKS]
        )
        totals = regression.values.size - by_column[0, self._known].sum(), self.chi2 - by_column[1].sum()
        for shares, total in zip((freedom, cost), totals, strict=True):
            shares[POINT] = total - shares[NIGHTLY].sum() - shares[WALK].sum()
        return freedom, cost

    def _walk_and_rest(self, sums: Floats) -> tuple[Floats, Floats]:
        """For sums (nights, changes, m): the walk that fits each best, and the sums that it leaves."""
        walks = lapack.dpbtrs(self._factor, sums[:, :2].reshape(-1, sums.shape[2]), lower=1)[0]
        walks = np.ascontiguousarray(walks).reshape(len(sums), 2, -1)
        return walks, sums - self.information[:, :, :2] @ walks


def _walk_factor(information: Floats, steps: Floats) -> Floats:
    """The banded Cholesky factor for the amplitude and the phase of each night in turn."""
    band = np.zeros((3, len(steps), 2))
    band[2, :-1] = -1 / steps[1:]
    band[0] = information[:, [0, 1], [0, 1]] + 1 / steps - band[2]
    band[1, :, 0] = information[:, 0, 1]
    factor, failed = lapack.dpbtrf(band.reshape(3, -1), lower=1)
    if failed:
        raise np.linalg.LinAlgError("the walk is not determined")
    return factor


def _walk_determinant(factor: Floats, steps: Floats) -> float:
    return float(np.log(factor[0] ** 2 * steps.ravel()).sum())
