"""Least squares for an O−C that may wander, with every strength of the wander weighed by how well it fits.

There are two kinds: the phase walks at random, or the period does. The errors have a common factor near 1.
"""

import numpy as np
from scipy.special import logsumexp

from blazhko.analysis.period.cycle_count import DECADE, WANDERS, period_walk
from blazhko.arrays import Floats

# In cycles after a decade: none, and then from less than Kepler could see to the most that any star shows.
STRENGTHS = np.append(0, np.geomspace(3e-5, WANDERS[-1], 30))
# The stated errors count as much as this many residuals of their size.
TRUST_IN_ERRORS = 6


class Wander:
    """In the basis of `rotation` (2, n, n), the noise has the independent `variances` (2, strengths, n)."""

    def __init__(self, time: Floats, errors: Floats, period: float) -> None:
        self.time, self.squares = time, (period * STRENGTHS)[:, None] ** 2
        eigenvalues, vectors = np.linalg.eigh(self.shapes(time[:, None], time) / np.outer(errors, errors))
        self.rotation = vectors.transpose(0, 2, 1) / errors
        self.variances = 1 + self.squares * eigenvalues.clip(0)[:, None]

    def shapes(self, left: Floats, right: Floats) -> Floats:
        """(2, …): the covariances of the two kinds at a strength of 1."""
        x, y = ((each - self.time.mean()) / DECADE for each in (left, right))
        return np.array([(x * y > 0) * np.minimum(np.abs(x), np.abs(y)), period_walk(x, y)])


class WanderFit:
    """`columns` (m, n) have coefficients with a normal prior of mean 0 and the deviations `priors`."""

    def __init__(self, noise: Wander, values: Floats, columns: Floats, priors: Floats) -> None:
        self.noise, self._priors = noise, priors
        self._design, rotated = noise.rotation @ (columns.T * priors), noise.rotation @ values
        weighted = self._design.transpose(0, 2, 1)[:, None] / noise.variances[:, :, None]
        matrix = weighted @ self._design[:, None] + np.eye(priors.size)
        self._inverse = np.linalg.inv(matrix)
        self._solution = np.linalg.solve(matrix, weighted @ rotated[:, None, :, None])[..., 0]
        self._residual = rotated[:, None] - self._solution @ self._design.transpose(0, 2, 1)
        chi2 = (self._residual**2 / noise.variances).sum(axis=2) + (self._solution**2).sum(axis=2)
        count = values.size + TRUST_IN_ERRORS
        # Values that happen to agree better than their errors say are no more precise for that.
        self._scale = ((chi2 + TRUST_IN_ERRORS) / max(count - priors.size / 2 - 2, 1)).clip(1)
        size = np.log(noise.variances).sum(axis=2) + np.linalg.slogdet(matrix)[1]
        log_likelihood = -(size + count * np.log(chi2 + TRUST_IN_ERRORS)) / 2
        # Beforehand, half of the stars do not wander.
        log_chance = log_likelihood - np.log(np.where(STRENGTHS, 4 * (STRENGTHS.size - 1), 4))
        self.evidence = float(logsumexp(log_chance))
        self.wander_odds = float(logsumexp(log_chance[:, 1:]) - logsumexp(log_chance[:, 0]))
        self._chances = np.exp(log_chance - self.evidence)
        kind, strength = np.unravel_index(self._chances.argmax(), self._chances.shape)
        self.likeliest = int(kind), int(strength)

    @property
    def coefficients(self) -> Floats:
        return self._priors * self._average(self._solution)

    @property
    def covariance(self) -> Floats:
        spread = self._solution - self._average(self._solution)
        each = self._scale[..., None, None] * self._inverse + spread[..., None] * spread[..., None, :]
        return np.outer(self._priors, self._priors) * self._average(each)

    def predict(self, time: Floats, columns: Floats) -> tuple[Floats, Floats]:
        """The mean and the variance of the wander plus these columns (m, times)."""
        shapes = self.noise.shapes
        return self._conditioned(columns, shapes(self.noise.time[:, None], time), shapes(time, time))

    def weighted_sum(self, weights: Floats, columns: Floats) -> tuple[float, float]:
        """The same for a sum over the fitted times, with `columns` (m, n)."""
        shared = self.noise.shapes(self.noise.time[:, None], self.noise.time) @ weights[:, None]
        mean, variance = self._conditioned(columns @ weights[:, None], shared, weights @ shared)
        return float(mean[0]), float(variance[0])

    def whitening(self, place: tuple[int, int]) -> Floats:
        """(n, n). For this kind and strength, it turns the noise white and takes the columns out."""
        root = np.sqrt(self.noise.variances[place])[:, None]
        vectors, sizes, _ = np.linalg.svd(self._design[place[0]] / root, full_matrices=False)
        white = self.noise.rotation[place[0]] / root
        return white - (vectors * (1 - 1 / np.hypot(1, sizes))) @ (vectors.T @ white)

    def _conditioned(self, columns: Floats, shared: Floats, own: Floats) -> tuple[Floats, Floats]:
        squares, scaled = self.noise.squares, columns * self._priors[:, None]
        shared = self.noise.rotation @ shared
        gains = squares / self.noise.variances
        means = (gains * self._residual) @ shared + self._solution @ scaled
        unexplained = (
            scaled - (self._design.transpose(0, 2, 1)[:, None] * gains[:, :, None]) @ shared[:, None]
        )
        variances = (squares * (own[:, None] - gains @ shared**2)).clip(0)
        variances += (unexplained * (self._inverse @ unexplained)).sum(axis=2)
        mean = self._average(means)
        return mean, self._average(self._scale[..., None] * variances + (means - mean) ** 2)

    def _average(self, values: Floats) -> Floats:
        return np.tensordot(self._chances, values, 2)
