"""Search sparse data for a modulation of amplitude and phase together, on the whole light-curve shape.

A few points a night cannot be binned into amplitudes and phases. But a small modulation adds
a(t)·S + p(t)·S′ to the mean shape S, which is linear in the four weights of two sinusoids.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blazhko.analysis.modulation.limit import DEPTHS, depth_limit
from blazhko.arrays import Bools, Floats, Ints
from blazhko.spectra.fourier import FourierGrid

N_FLIPS = 100
OVERSAMPLING = 5
# A night that the fit passes through says nothing of its error.
MOST_LEVERAGE = 0.9
# Red noise is judged over at least this many resolution elements to either side of a peak.
NEIGHBOURHOOD = 6
# Blazhko periods are spread evenly in their logarithm up to about this, in days, and not in frequency.
# So the allowed false alarms are spread likewise: a quicker modulation has to gain more.
COMMON_PERIOD = 60.0
# A real modulation also disturbs the mean shape, the outliers and the weights, which one added to the
# residuals does not. This factor on the threshold allows for that. It is set by injections into OGLE stars.
LIMIT_MARGIN = 1.25


@dataclass(frozen=True)
class Regression:
    """Weighted points, and the columns (n, m) of all that is already in the model, with their priors."""

    time: Floats
    values: Floats
    root_weights: Floats
    columns: Floats
    priors: Floats  # deviations, in units of that of a point of weight 1

    @cached_property
    def _basis(self) -> Floats:
        stacked = np.vstack([self.root_weights[:, None] * self.columns, np.diag(1 / self.priors)])
        return np.linalg.qr(stacked)[0][: self.time.size]

    @cached_property
    def residual(self) -> Floats:
        return self.left_of(self.root_weights * self.values)

    @cached_property
    def dof(self) -> float:
        return float(self.time.size - (self._basis**2).sum())

    def left_of(self, weighted: Floats) -> Floats:
        return weighted - (weighted @ self._basis) @ self._basis.T

    def unshrunk_residual(self, nights: Ints) -> Floats:
        """The fit takes up a share of each night's errors, its leverage. This gives that back.

        A long night has a leverage for its level and others for its shape, so each pattern is scaled apart.
        """
        starts, sizes = np.flatnonzero(np.diff(nights, prepend=-1)), np.bincount(nights)
        residual = self.residual.copy()
        for size in np.unique(sizes):
            points = starts[sizes == size, None] + np.arange(size)
            patterns, root_leverage, _ = np.linalg.svd(self._basis[points], full_matrices=False)
            growth = (1 - np.minimum(root_leverage**2, MOST_LEVERAGE)) ** -0.5 - 1
            along = np.einsum("npk,np->nk", patterns, self.residual[points])
            residual[points] += np.einsum("npk,nk->np", patterns, growth * along)
        return residual

    def with_columns(self, columns: Floats) -> "Regression":
        priors = np.append(self.priors, np.full(columns.shape[1], 1e6))
        return Regression(
            self.time, self.values, self.root_weights, np.hstack([self.columns, columns]), priors
        )

    def gain_over(self, simpler: "Regression") -> float:
        """How far the further columns lower the deviance."""
        return simpler.dof * float(np.log(_squares(simpler.residual) / _squares(self.residual)))


class WholeShapePeriodogram:
    """The deviance gained by a modulation of each frequency. `shapes` (2, n) are S and S′."""

    def __init__(self, time: Floats, root_weights: Floats, shapes: Floats, highest: float) -> None:
        self._time, self._shapes, self._weighted = time, shapes, root_weights * shapes
        self._grid, self._middle = FourierGrid(time, highest, OVERSAMPLING), (time.min() + time.max()) / 2
        self.frequency = self._grid.frequency
        self.handicap = 2 * np.log(np.maximum(self.frequency * COMMON_PERIOD, 1))
        self._whitener = np.linalg.inv(np.linalg.cholesky(self._gram())).transpose(1, 2, 0).copy()

    def columns(self, frequency: float) -> Floats:
        """(n, 4): S·cos, S·sin, S′·cos and S′·sin."""
        angle = 2 * np.pi * frequency * self._time
        return (self._shapes[:, None] * [np.cos(angle), np.sin(angle)]).reshape(4, -1).T

    def gains(self, residual: Floats, dof: float) -> Floats:
        return _gain((self._scores(residual) ** 2).sum(axis=0) / _squares(residual), dof)

    def noise(self, model: Regression, nights: Ints, allowed: Bools) -> "NoisePeaks":
        """From the residuals with the sign of each night flipped at random.

        That keeps what real noise has and a shuffle would lose: a scatter that depends on the phase
        and on the season, and errors that the points of one night share.
        """
        signs = np.random.default_rng(0).choice([-1.0, 1.0], (N_FLIPS, nights.max() + 1))
        residual = model.unshrunk_residual(nights)
        spectra = (self.gains(model.left_of(sign[nights] * residual), model.dof)[allowed] for sign in signs)
        handicap = self.handicap[allowed]
        highest, mean = np.array([((gains - handicap).max(), gains.mean()) for gains in spectra]).T
        width = highest.std() * np.sqrt(6) / np.pi
        return NoisePeaks(highest.mean() - np.euler_gamma * width, width, mean.mean())

    def redness(self, model: Regression, frequency: float, noise: "NoisePeaks") -> float:
        """How far the spectrum that `model` leaves around a frequency clearly exceeds that of the noise."""
        reach = max(NEIGHBOURHOOD / np.ptp(self._time), frequency / 3)
        near = np.abs(self.frequency - frequency) < reach
        ratio = self.gains(model.residual, model.dof)[near].mean() / noise.mean
        ratio_err = np.sqrt(OVERSAMPLING / (2 * near.sum()))
        return float(max(ratio / (1 + 2 * ratio_err), 1))

    def depth_limit(self, model: Regression, frequencies: Floats, angles: Floats, threshold: float) -> float:
        """For a modulation of the amplitude alone, added to the residuals of `model`."""
        places = np.rint(frequencies / self._grid.step).astype(int)
        turns = 2 * np.pi * np.outer(self.frequency[places], self._time)
        residual, signal = model.residual, model.left_of(self._weighted[0] * np.cos(turns - angles[:, None]))
        # The transforms count time from the middle, and the whitener with them.
        waves = np.exp(1j * (turns - 2 * np.pi * self.frequency[places, None] * self._middle))
        along = np.einsum("sn,wtn,tn->swt", self._weighted, np.array([waves.real, waves.imag]), signal)
        of_signal = np.einsum("abt,bt->at", self._whitener[:, :, places], along.reshape(4, -1))
        scores = self._scores(residual)[:, places] + DEPTHS[:, None, None] * of_signal

        def squares(weights: Floats) -> Floats:
            """(depths, trials): the weighted sum of squares of the residual with each signal added."""
            cross, own = (weights * signal) @ residual, signal**2 @ weights
            return weights @ residual**2 + 2 * DEPTHS[:, None] * cross + DEPTHS[:, None] ** 2 * own + 1e-300

        total = squares(np.ones(residual.size))
        gains = _gain((scores**2).sum(axis=1) / total, model.dof) - self.handicap[places]
        # The signal lies where the test is most sensitive, so its flips raise the threshold as well.
        flipped = squares((self._weighted**2).T @ (self._weighted**2).sum(axis=1) ** -1) / total
        return depth_limit(gains > LIMIT_MARGIN * threshold * flipped / flipped[0])

    def _scores(self, residual: Floats) -> Floats:
        """(4, frequencies): the residual along the four columns, made orthonormal."""
        sums = [self._grid.transform(shape * residual) for shape in self._weighted]
        along = np.array([part for each in sums for part in (each.real, -each.imag)])
        return np.einsum("abf,bf->af", self._whitener, along)

    def _gram(self) -> Floats:
        """(frequencies, 4, 4), from sums at twice each frequency."""
        count = self.frequency.size
        double = FourierGrid(self._time, 2 * self.frequency[-1] + self._grid.step, OVERSAMPLING)
        gram = np.empty((count, 2, 2, 2, 2))
        for i, j in ((0, 0), (0, 1), (1, 1)):
            product = self._weighted[i] * self._weighted[j]
            total, wave = product.sum(), double.transform(product)[: 2 * count : 2]
            block = np.array([[total + wave.real, -wave.imag], [-wave.imag, total - wave.real]]) / 2
            gram[:, i, :, j, :] = gram[:, j, :, i, :] = block.transpose(2, 0, 1)
        # At zero frequency and its aliases, the sine columns vanish.
        return gram.reshape(count, 4, 4) + 1e-4 * (self._weighted**2).sum() * np.eye(4)


@dataclass(frozen=True)
class NoisePeaks:
    """The highest handicapped gain in noise follows a Gumbel law. `mean` is the gain at any one frequency."""

    mode: float
    width: float
    mean: float

    def chance(self, gain: float) -> float:
        return float(-np.expm1(-np.exp(min((self.mode - gain) / self.width, 50))))

    def threshold(self, chance: float) -> float:
        return float(self.mode - self.width * np.log(-np.log1p(-chance)))


def _squares(residual: Floats) -> float:
    return float(residual @ residual) + 1e-300


def _gain(explained: Floats, dof: float) -> Floats:
    return -dof * np.log(np.maximum(1 - explained, 1e-12))
