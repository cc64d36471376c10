"""The penalised normal equations (XᵀWX + P)θ = XᵀWy. One Gram matrix serves every τ and every smaller K."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.model.banded import BlockBand, Cholesky
from blazhko.model.basis import Basis
from blazhko.model.design import Design

# Past this variance inflation, rounding leaves fewer than four digits.
MAX_INFLATION = 1e12


@dataclass(frozen=True)
class Solution:
    coefficients: Floats  # (J, p)
    tau: Floats
    curve_edf: Floats
    penalised_edf: Floats  # the part of each curve's edf that τ controls
    rss: float
    n_points: int
    inflation: float
    outside_edf: float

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
    def build(cls, design: Design, values: Floats, weights: Floats, ridge: Floats | None = None) -> "System":
        ridge = np.zeros(len(design.waves)) if ridge is None else ridge
        empty = cls(
            design.basis, design.gram(weights), np.empty(0), 0.0, int(np.count_nonzero(weights)), 0.0, ridge
        )
        return empty.with_values(design, values, weights)

    def with_values(self, design: Design, values: Floats, weights: Floats) -> "System":
        # Taking out the mean keeps the digits of the RSS; the trend gets it back for free.
        level = float(np.average(values, weights=weights))
        centred = values - level
        rhs = design.project(weights * centred)
        return replace(self, rhs=rhs, sum_squares=float(weights @ centred**2), level=level)

    def leading(self, n_curves: int) -> "System":
        return replace(
            self, gram=self.gram.leading(n_curves), rhs=self.rhs[:, :n_curves], ridge=self.ridge[:n_curves]
        )

    @property
    def data_weight(self) -> float:
        """A typical diagonal element of XᵀWX for a wave: the scale against which τ is large or small."""
        return float(self.gram.diagonals[:, 0, 0].mean() / 2)

    def factorise(self, tau: Floats, gram_factor: float = 1.0) -> Cholesky:
        matrix = self.gram.scaled(gram_factor)
        matrix.diagonals += self.basis.penalty()[:, :, None] * tau
        matrix.diagonals[:, 0] += self.ridge
        try:
            return Cholesky(matrix)
        except np.linalg.LinAlgError:
            raise self._undetermined(tau) from None

    def solve(self, tau: Floats) -> Solution:
        factor = self.factorise(tau)
        coefficients = factor.solve(self.rhs)
        inverse = factor.into_inverse().diagonals
        penalty = self.basis.penalty()
        diagonal = self.gram.diagonals[:, 0] + penalty[:, :1] * tau + self.ridge
        inflation = float(np.abs(diagonal * inverse[:, 0]).max())
        if not inflation < MAX_INFLATION:
            raise self._undetermined(tau)
        penalty[:, 1:] *= 2
        # edf = Jp − tr(A⁻¹P), curve by curve.
        unsmoothed = self.basis.n_splines - tau * np.einsum("joc,jo->c", inverse, penalty)
        curve_edf = unsmoothed - self.ridge * inverse[:, 0].sum(axis=0)
        rss = self._rss(coefficients)
        coefficients[:, 0] += self.level
        penalised_edf = unsmoothed - self.basis.penalty_order
        return Solution(
            coefficients, tau, curve_edf, penalised_edf, rss, self.n_points, inflation, self.outside_edf
        )

    def unpenalised_mse(self) -> float:
        """σ₀² of the paper's AIC. The least RSS is defined even where the coefficients are not."""
        size, largest = self.gram.size, self.gram.diagonals[:, 0].max()
        for ridge in (0, 1e-15, 1e-14, 1e-13, 1e-12):
            with suppress(InputError):
                factor = replace(self, ridge=np.full(size, ridge * largest)).factorise(np.zeros(size))
                return self._rss(factor.solve(self.rhs)) / self.n_points
        raise self._undetermined(np.zeros(size))

    def covariance(self, solution: Solution) -> BlockBand:
        """The band of σ²A⁻¹XᵀWXA⁻¹, which is −σ² d/ds (A + s·XᵀWX)⁻¹ at s = 0.

        A central difference errs by a relative s² in every direction, and by ε·inflation/s in rounding.
        """
        step = max(1e-4, (np.finfo(float).eps * solution.inflation) ** (1 / 3))
        band = self.factorise(solution.tau, 1 - step).into_inverse()
        band.buffer -= self.factorise(solution.tau, 1 + step).into_inverse().buffer
        band.buffer *= solution.sigma2 / (2 * step)
        return band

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
