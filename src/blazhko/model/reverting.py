"""Curves that return to their mean wherever the data are silent.

The paper's penalty costs nothing for a straight line, so in a gap its curves may run to any size. Here a
curve is a constant and a departure δ from it, at the price τ·‖Dδ‖² + λ·‖δ‖². That makes δ a stationary
random curve, which forgets its value over (τ/λ)^(1/2r) knot intervals for differences of order r.

The constants couple all splines of a curve. They are solved for apart, so that the rest stays banded.
"""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.arrays import Floats
from blazhko.model.banded import BlockBand, Cholesky
from blazhko.model.curves import Rest
from blazhko.model.system import Solution, System


class RevertingFactor:
    """With A the band and λ as a diagonal: V = A⁻¹λ is how the curves follow their constants."""

    def __init__(self, band: Cholesky, pull: Floats, ridge: Floats, n_splines: int) -> None:
        self.band = band
        self.following = band.solve(np.broadcast_to(np.diag(pull), (n_splines, pull.size, pull.size)))
        information = pull[:, None] * (np.eye(pull.size) - self.following).sum(axis=0) + np.diag(ridge)
        # The covariance of the constants is root·rootᵀ.
        self.root = np.linalg.inv(np.linalg.cholesky((information + information.T) / 2)).T

    def constants(self, rhs: Floats) -> Floats:
        return self.root @ (self.root.T @ np.tensordot(self.following, rhs, ((0, 1), (0, 1))))

    def solve(self, rhs: Floats) -> Floats:
        """The coefficients, constants included, for rhs of shape (J, p) or (J, p, m)."""
        return self.band.solve(rhs) + self.following @ self.constants(rhs)


@dataclass(frozen=True)
class RevertingSystem(System):
    """`tau` has two rows here, τ and λ, and `ridge` is the price of each constant's square."""

    def factorise(self, tau: Floats) -> RevertingFactor:
        try:
            return RevertingFactor(self._band(*tau), tau[1], self.ridge, self.basis.n_splines)
        except np.linalg.LinAlgError:
            raise self._undetermined(tau) from None

    def solve(self, tau: Floats) -> Solution:
        basis, factor = self.basis, self.factorise(tau)
        coefficients, constants = factor.solve(self.rhs), factor.constants(self.rhs)
        inverse = factor.band.into_inverse().diagonals
        # What the doubt about the constants adds to the covariance of δ is the square of this.
        doubt = (factor.following - np.eye(self.gram.size)) @ factor.root
        doubt_roughness = basis.roughness(doubt.reshape(basis.n_splines, -1)).reshape(doubt.shape[1:])
        # Each price's share of the parameters, after the data and before them.
        after = tau * [
            basis.penalty_trace(inverse) + doubt_roughness.sum(axis=1),
            inverse[:, 0].sum(axis=0) + np.einsum("jcd,jcd->c", doubt, doubt),
        ]
        prior_variance = (1 / (np.outer(basis.penalty_eigenvalues, tau[0]) + tau[1])).mean(axis=0)
        pulled = basis.n_splines * tau[1] * prior_variance
        freedom = np.array([basis.n_splines - pulled, pulled]) - after
        curve_edf = freedom.sum(axis=0) + 1 - self.ridge * (factor.root**2).sum(axis=1)
        squares = np.array([basis.roughness(coefficients), ((coefficients - constants) ** 2).sum(axis=0)])
        rss = self._rss(coefficients)
        coefficients[:, 0] += self.level
        constants[0] += self.level
        memory = basis.spacing * (tau[0] / tau[1]) ** (0.5 / basis.penalty_order)
        variance = prior_variance * rss / max(self.n_points - curve_edf.sum(), 1)
        rest = Rest(constants, variance, np.minimum(memory, basis.stop - basis.start))
        # A penalty that the data have chosen is a parameter too, unless it holds its pair of curves constant.
        outside_edf = self.outside_edf + freedom.clip(0, 0.5).sum()
        return Solution(
            coefficients, tau, curve_edf, freedom, squares, rss, self.n_points, outside_edf, rest=rest
        )

    def covariance(self, solution: Solution) -> BlockBand:
        """The band of the posterior covariance. Unlike the paper's, it allows for what smoothing misses."""
        factor = self.factorise(solution.tau)
        doubt, band = factor.following @ factor.root, factor.band.into_inverse()
        for offset in range(self.basis.width):
            rows = slice(self.basis.n_splines - offset)
            band.blocks[rows, :, offset] += doubt[rows] @ doubt[offset:].transpose(0, 2, 1)
        band.buffer *= solution.sigma2
        return band

    def covariance_in_red_noise(self, solution: Solution, factors: Floats) -> BlockBand:
        """If the noise around each curve's carrier is higher than white noise by these `factors`.

        That raises only the part that comes from the noise, σ²A⁻¹XᵀWXA⁻¹, and not the doubt about a gap.
        This part is how fast the covariance falls as the data gain weight.
        """
        band, step = self.covariance(solution), 1e-2
        of_noise = replace(self, gram=self.gram.scaled(1 + step)).covariance(solution)
        of_noise.buffer -= band.buffer
        excess = np.sqrt((factors**2 - 1) * (1 + step) / step)
        of_noise.blocks *= excess[:, None, None] * excess
        band.blocks -= of_noise.blocks
        return band

    def first_tau(self, memory: float = 3.0) -> Floats:
        """Loose. The `memory` is in knot intervals."""
        return np.outer([1, memory ** (-2 * self.basis.penalty_order)], super().first_tau())
