"""The penalised normal equations (XᵀWX + P)θ = XᵀWy. One Gram matrix serves every τ and every smaller K."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.model.banded import BlockBand, Cholesky
from blazhko.model.basis import Basis
from blazhko.model.curves import Rest
from blazhko.model.design import Design
from blazhko.model.weighting import Weighting

# Past this variance inflation, rounding leaves fewer than four digits.
MAX_INFLATION = 1e12


class Factor(Protocol):
    def solve(self, rhs: Floats) -> Floats: ...


@dataclass(frozen=True)
class Solution:
    coefficients: Floats  # (J, p)
    tau: Floats
    curve_edf: Floats
    freedom: Floats  # the part of each curve's edf that τ controls
    squares: Floats  # what τ multiplies in the penalty
    rss: float
    n_points: int
    outside_edf: float
    inflation: float = 1.0
    rest: Rest | None = None

    @property
    def edf(self) -> float:
        return float(self.curve_edf.sum()) + self.outside_edf

    @property
    def mse(self) -> float:
        return self.rss / self.n_points

    @property
    def sigma2(self) -> float:
        spare = self.n_points - self.edf
        return self.rss / spare if spare > 1e-6 else np.nan

    @property
    def aicc(self) -> float:
        """The corrected AIC of Hurvich, Simonoff & Tsai (1998), times N."""
        n, edf = self.n_points, self.edf
        return float(n * np.log(self.mse) + 2 * n * (edf + 1) / (n - edf - 2)) if edf < n - 2 else np.inf

    def paper_aic(self, unpenalised_mse: float) -> float:
        return self.mse + 2 * self.edf / self.n_points * unpenalised_mse


@dataclass(frozen=True)
class System:
    """`ridge` adds ridge[c]·‖θ_c‖² to the paper's penalty; it is zero in the paper's estimator.

    `outside_edf` counts the parameters of whatever was fitted to the values and taken out beforehand.
    """

    basis: Basis
    gram: BlockBand
    rhs: Floats
    sum_squares: float
    n_points: int
    level: float
    ridge: Floats
    outside_edf: float = 0.0

    @classmethod
    def build(
        cls, design: Design, values: Floats, weighting: Weighting | Floats, ridge: Floats | None = None
    ) -> Self:
        weighting = Weighting.of(weighting)
        ridge = np.zeros(len(design.waves)) if ridge is None else ridge
        count = int(np.count_nonzero(weighting.weights))
        empty = cls(design.basis, design.gram(weighting), np.empty(0), 0.0, count, 0.0, ridge)
        return empty.with_values(design, values, weighting)

    def with_values(self, design: Design, values: Floats, weighting: Weighting) -> Self:
        # Taking out the mean keeps the digits of the RSS; the trend gets it back for free.
        level = float(np.average(values, weights=weighting.weights))
        centred = values - level
        weighted = weighting.times(centred)
        return replace(self, rhs=design.project(weighted), sum_squares=float(weighted @ centred), level=level)

    @property
    def data_weight(self) -> float:
        """A typical diagonal element of XᵀWX for a wave: the scale against which τ is large or small."""
        return float(self.gram.diagonals[:, 0, 0].mean() / 2)

    def first_tau(self, memory: float = np.inf) -> Floats:
        """The paper's curves do not return to a mean, whatever the `memory`."""
        return np.full(self.gram.size, self.data_weight)

    def factorise(self, tau: Floats) -> Factor:
        return self._band(tau, self.ridge)

    def solve(self, tau: Floats) -> Solution:
        basis, factor = self.basis, self._band(tau, self.ridge)
        coefficients = factor.solve(self.rhs)
        inverse = factor.into_inverse().diagonals
        diagonal = self.gram.diagonals[:, 0] + basis.penalty()[:, :1] * tau + self.ridge
        inflation = float(np.abs(diagonal * inverse[:, 0]).max())
        if not inflation < MAX_INFLATION:
            raise self._undetermined(tau)
        # edf = Jp − tr(A⁻¹P), curve by curve.
        unsmoothed = basis.n_splines - tau * basis.penalty_trace(inverse)
        curve_edf = unsmoothed - self.ridge * inverse[:, 0].sum(axis=0)
        rss, squares = self._rss(coefficients), basis.roughness(coefficients)
        coefficients[:, 0] += self.level
        freedom = unsmoothed - basis.penalty_order
        return Solution(
            coefficients, tau, curve_edf, freedom, squares, rss, self.n_points, self.outside_edf, inflation
        )

    def unpenalised_mse(self) -> float:
        """σ₀² of the paper's AIC. The least RSS is defined even where the coefficients are not."""
        size, largest = self.gram.size, self.gram.diagonals[:, 0].max()
        for ridge in (0, 1e-15, 1e-14, 1e-13, 1e-12):
            with suppress(InputError):
                factor = self._band(np.zeros(size), np.full(size, ridge * largest))
                return self._rss(factor.solve(self.rhs)) / self.n_points
        raise self._undetermined(np.zeros(size))

    def covariance(self, solution: Solution) -> BlockBand:
        """The band of σ²A⁻¹XᵀWXA⁻¹, which is −σ² d/ds (A + s·XᵀWX)⁻¹ at s = 0.

        A central difference errs by a relative s² in every direction, and by ε·inflation/s in rounding.
        """
        step = max(1e-4, (np.finfo(float).eps * solution.inflation) ** (1 / 3))
        band = self._band(solution.tau, self.ridge, 1 - step).into_inverse()
        band.buffer -= self._band(solution.tau, self.ridge, 1 + step).into_inverse().buffer
        band.buffer *= solution.sigma2 / (2 * step)
        return band

    def _band(self, tau: Floats, ridge: Floats, gram_factor: float = 1.0) -> Cholesky:
        matrix = self.gram.scaled(gram_factor)
        matrix.diagonals += self.basis.penalty()[:, :, None] * tau
        matrix.diagonals[:, 0] += ridge
        try:
            return Cholesky(matrix)
        except np.linalg.LinAlgError:
            raise self._undetermined(tau) from None

    def _rss(self, coefficients: Floats) -> float:
        rss = self.sum_squares - 2 * np.vdot(coefficients, self.rhs) + self.gram.quadratic(coefficients)
        return float(max(rss, 1e-14 * self.sum_squares, np.finfo(float).tiny))

    def _undetermined(self, tau: Floats) -> InputError:
        if tau.max() > 1e9 * self.data_weight:
            cause = f"τ = {tau.max():g} drowns the data in rounding error; use a smaller one"
        elif tau.min() == 0 and self.gram.diagonals[:, 0, 0].min() == 0:
            cause = "a gap is longer than a spline and τ = 0 leaves it open; use τ > 0 or fewer splines"
        else:
            cause = (
                "frequencies are too close to each other or to an alias, or the points are too few; "
                "drop a frequency, use fewer splines or raise τ"
            )
        return InputError(f"the data do not determine the model: {cause}", "fit_failed")
