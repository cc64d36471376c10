"""Harmonics of a given phase with constant coefficients: the quick fit behind the period search and pilot."""

import numpy as np
from scipy.linalg import lapack

from blazhko.arrays import Complexes, Floats

# A folded harmonic that gains after this many have not is red noise, onto which it happens to fall.
LONGEST_DIP = 5


class HarmonicSeries:
    """Least squares for values ≈ Σ c_k·exp(ikθ) over k = −K … K, in time linear in K."""

    def __init__(self, phase: Floats, values: Floats, weights: Floats, n_harmonics: int) -> None:
        self._turn = np.exp(1j * phase)
        moments, sums = np.empty(2 * n_harmonics + 1, complex), np.empty(n_harmonics + 1, complex)
        power = weights.astype(complex)
        for m in range(moments.size):
            moments[m] = power.sum()
            if m <= n_harmonics:
                sums[m] = values @ power.real - 1j * (values @ power.imag)
            power *= self._turn
        # In the order 0, 1, −1, 2, −2, … the leading rows of one factor serve every smaller K.
        k = np.array([0, *(sign * order for order in range(1, n_harmonics + 1) for sign in (1, -1))])
        gram = np.append(moments, moments[:0:-1].conj())[k - k[:, None]]
        # Where sampling folds a high harmonic onto a low one, the low one gets the signal.
        gram += np.diag(1e-9 * weights.sum() * (1 + k**4))
        self._factor = np.linalg.cholesky(gram)
        self._rhs = np.where(k >= 0, sums.take(np.abs(k)), sums.take(np.abs(k)).conj())
        explained = np.cumsum(np.abs(lapack.ztrtrs(self._factor, self._rhs, lower=1)[0]) ** 2)[::2]
        total = float(weights @ values**2)
        self.rss: Floats = np.maximum(total - explained, 1e-15 * total + 1e-300)  # for K = 0, 1, …
        self._n_points = np.count_nonzero(weights)

    def best_order(self, n_unfolded: int = 1) -> int:
        """The K of lowest corrected AIC. Past the first `n_unfolded`, the search ends at a long dip."""
        n, size = self._n_points, 2 * np.arange(self.rss.size) + 1
        scores = n * np.log(self.rss) + 2 * n * (size + 1) / (n - size - 2)
        first = 1 + int(scores[1 : max(n_unfolded, 1) + 1].argmin())
        return next(k for k in range(first, size.size) if not scores[k : k + LONGEST_DIP + 1].argmin())

    def coefficients(self, n_harmonics: int) -> Complexes:
        """C_0 … C_K, such that the series is the real part of Σ C_k·exp(ikθ)."""
        size = 2 * n_harmonics + 1
        solution = lapack.zpotrs(self._factor[:size, :size], self._rhs[:size], lower=1)[0]
        return np.append(solution[0], 2 * solution[1::2])

    def evaluate(self, coefficients: Complexes) -> Floats:
        total = np.full(self._turn.size, coefficients[-1])
        for coefficient in coefficients[-2::-1]:
            total *= self._turn
            total += coefficient
        return total.real.copy()
