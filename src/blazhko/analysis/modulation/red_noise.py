"""Regression in white noise plus a random walk or an integrated random walk, of unknown strength.

Second differences of such a series have a banded covariance, so each likelihood costs linear time.
They also remove the mean and the slope, which therefore never need columns.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from blazhko.arrays import Floats

STRENGTH_RATIO = 4.0


@dataclass(frozen=True)
class Estimate:
    coefficients: Floats
    covariance: Floats
    residual: Floats  # whitened
    deviance: float


class _Noise:
    """One covariance, with the nuisance columns projected out."""

    def __init__(self, factor: Floats, nuisance: Floats, priors: Floats) -> None:
        self._factor = factor
        stacked = np.vstack([self._decorrelate(nuisance), np.diag(1 / priors)])
        self._basis, self._triangle = np.linalg.qr(stacked)
        self.log_determinant = 2 * float(
            np.log(factor[0]).sum() + np.log(np.abs(np.diag(self._triangle))).sum()
        )

    def whiten(self, differences: Floats) -> Floats:
        white = self._decorrelate(differences)
        explained = self._basis @ (self._basis[: len(white)].T @ white)
        explained[: len(white)] -= white
        return -explained

    def nuisance(self, differences: Floats) -> Floats:
        white = self._decorrelate(differences)
        return np.linalg.solve(self._triangle, self._basis[: len(white)].T @ white)

    def _decorrelate(self, differences: Floats) -> Floats:
        # LAPACK's wrapper corrupts memory when it is given no columns.
        return lapack.dtbtrs(self._factor, differences, uplo="L")[0] if differences.size else differences


class _Pairs:
    """The regression of a whitened residual on each pair of columns, with the `known` ones projected out."""

    def __init__(self, pairs: Floats, known: Floats, residual: Floats, n_pairs: int) -> None:
        basis = np.linalg.qr(known)[0]
        pairs = pairs - basis @ (basis.T @ pairs)
        cos, sin = pairs[:, :n_pairs], pairs[:, n_pairs:]
        cc, ss, cs = (cos * cos).sum(axis=0), (sin * sin).sum(axis=0), (cos * sin).sum(axis=0)
        cy, sy = residual @ cos, residual @ sin
        explained = (ss * cy**2 - 2 * cs * cy * sy + cc * sy**2) / (cc * ss * (1 + 1e-9) - cs**2 + 1e-300)
        self.cos_squares, self.cos_sum, self.total = cc + 1e-300, cy, residual @ residual + 1e-300
        self.share_left = np.maximum(1 - explained / self.total, 1e-15)


class RedNoise:
    """`nuisance` (n, m) columns have Gaussian priors with the deviations `priors` (m,).

    Without `steep`, the integrated walk is left out.
    """

    def __init__(self, time: Floats, error: Floats, nuisance: Floats, priors: Floats, steep: bool) -> None:
        self._gaps = gaps = np.diff(time)
        self.dof = time.size - 2
        left, right, variance = 1 / gaps[:-1], 1 / gaps[1:], error**2
        middle = -(left + right)
        white = self._bands(
            left**2 * variance[:-2] + middle**2 * variance[1:-1] + right**2 * variance[2:],
            middle[:-1] * left[1:] * variance[1:-2] + right[:-1] * middle[1:] * variance[2:-1],
            right[:-2] * left[2:] * variance[2:-2],
        )
        walk = self._bands(left + right, -right[:-1])
        drift = self._bands((gaps[:-1] + gaps[1:]) / 3, gaps[1:-1] / 6)
        # The strengths at which the red spectrum crosses the white one, from one cycle to far past Nyquist.
        span, step = time[-1] - time[0], np.median(gaps)
        floor = span / (1 / variance).sum()
        covariances = [white]
        kernels = [(walk, 2, 100), (drift, 4, 10)] if steep else [(walk, 2, 100)]
        for kernel, slope, beyond in kernels:
            low, high = slope * np.log([np.pi / span, beyond * np.pi / step])
            strengths = floor * np.exp(np.arange(low, high, np.log(STRENGTH_RATIO)))
            covariances += [white + strength * kernel for strength in strengths]
        differences = self._differences(nuisance)
        factors = (lapack.dpbtrf(covariance, lower=1) for covariance in covariances)
        self.models = [_Noise(factor, differences, priors) for factor, failed in factors if not failed]

    def fit(self, values: Floats, columns: Floats, model: _Noise | None = None) -> tuple[_Noise, Estimate]:
        """Generalised least squares under `model`, or under the one of highest restricted likelihood."""
        differences = self._differences(np.column_stack([values, columns]))
        fits = [
            (each, self._solve(each, each.whiten(differences)))
            for each in ([model] if model else self.models)
        ]
        return min(fits, key=lambda fit: fit[1].deviance)

    def gains(self, values: Floats, columns: Floats, cos: Floats, sin: Floats) -> Floats:
        """How far each pair of a `cos` and a `sin` column lowers the deviance, with the noise fitted anew."""
        known, n_pairs = columns.shape[1] + 1, cos.shape[1]
        dof = self.dof - known + 1
        differences = self._differences(np.column_stack([values, columns, cos, sin]))
        without, with_pair = np.inf, np.full(n_pairs, np.inf)
        for model in self.models:
            white = model.whiten(differences)
            null = self._solve(model, white[:, :known])
            left = _Pairs(white[:, known:], white[:, 1:known], null.residual, n_pairs).share_left
            without = min(without, null.deviance)
            with_pair = np.minimum(with_pair, null.deviance + dof * np.log(left))
        # The factor makes the white-noise case exact, with one more degree of freedom for the frequency.
        return (without - with_pair) * (dof - 3) / dof

    def gains_if_added(
        self, values: Floats, columns: Floats, cos: Floats, sin: Floats, sizes: Floats
    ) -> tuple[Floats, Floats]:
        """The `gains` and fitted sizes (sizes, pairs), had `values` held each `cos` column at each size."""
        known, n_pairs = columns.shape[1] + 1, cos.shape[1]
        dof, size = self.dof - known + 1, sizes[:, None]
        differences = self._differences(np.column_stack([values, columns, cos, sin]))
        without, with_pair, along = [], [], []
        for model in self.models:
            white = model.whiten(differences)
            null = self._solve(model, white[:, :known])
            pair = _Pairs(white[:, known:], white[:, 1:known], null.residual, n_pairs)
            risen = 1 + (2 * size * pair.cos_sum + size**2 * pair.cos_squares) / pair.total
            without.append(null.deviance + dof * np.log(np.maximum(risen, 1e-15)))
            with_pair.append(null.deviance + dof * np.log(pair.share_left))
            along.append(pair.cos_sum / pair.cos_squares)
        noise = np.take_along_axis(np.array(along), np.argmin(with_pair, axis=0)[None], axis=0)
        return (np.min(without, axis=0) - np.min(with_pair, axis=0)) * (dof - 3) / dof, size + noise

    def redness(self, values: Floats, columns: Floats) -> float:
        """How far the best red noise lowers the deviance below that of white noise alone."""
        return self.fit(values, columns, self.models[0])[1].deviance - self.fit(values, columns)[1].deviance

    def nuisance(self, values: Floats, model: _Noise) -> Floats:
        """The coefficients of the nuisance columns."""
        return model.nuisance(self._differences(values[:, None]))[:, 0]

    def _solve(self, model: _Noise, white: Floats) -> Estimate:
        target, columns = white[:, 0], white[:, 1:]
        gram = columns.T @ columns
        gram[np.diag_indices_from(gram)] *= 1 + 1e-12
        inverse = np.linalg.inv(gram + 1e-200 * np.eye(len(gram)))
        coefficients = inverse @ (target @ columns)
        residual = target - columns @ coefficients
        rss, dof = float(residual @ residual) + 1e-300, self.dof - len(gram)
        deviance = model.log_determinant + np.linalg.slogdet(gram)[1] + dof * np.log(rss)
        return Estimate(coefficients, inverse * rss / dof, residual, float(deviance))

    def _differences(self, columns: Floats) -> Floats:
        return np.asfortranarray(np.diff(np.diff(columns, axis=0) / self._gaps[:, None], axis=0))

    def _bands(self, *diagonals: Floats) -> Floats:
        bands = np.zeros((3, self.dof))
        for band, diagonal in zip(bands, diagonals, strict=False):
            band[: diagonal.size] = diagonal
        return bands
