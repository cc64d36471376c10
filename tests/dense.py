"""The paper's formulas with whole matrices and SciPy's B-splines: slow, obvious, and independent."""

import numpy as np
from scipy.interpolate import BSpline


class DenseFit:
    """`margin` adds that many splines without data at each end, which is how P-splines forecast."""

    def __init__(self, t, y, frequencies, n_splines, tau, degree=3, order=1, weights=None, margin=0):
        spacing = np.ptp(t) / (n_splines - degree)
        self.knots = t.min() + spacing * np.arange(-degree - margin, n_splines + margin + 1)
        self.degree, self.frequencies = degree, frequencies
        weights = np.ones(t.size) if weights is None else weights
        n_curves = 2 * len(frequencies) + 1
        difference = np.diff(np.eye(n_splines + 2 * margin), order, axis=0)
        penalty = np.kron(np.diag(np.broadcast_to(tau, n_curves)), difference.T @ difference)
        x = self.design(t)
        gram = x.T @ (weights[:, None] * x)
        inverse = np.linalg.inv(gram + penalty)
        self.theta = inverse @ x.T @ (weights * y)
        self.edf = np.trace(inverse @ gram)
        self.mse = np.mean(weights * (y - x @ self.theta) ** 2)
        self.sigma2 = self.mse * t.size / (t.size - self.edf)
        self.covariance = self.sigma2 * inverse @ gram @ inverse
        root = np.sqrt(weights)
        free = np.linalg.lstsq(root[:, None] * x, root * y)[0]
        self.aic = self.mse + 2 * self.edf / t.size * np.mean(weights * (y - x @ free) ** 2)

    def splines(self, t):
        return BSpline.design_matrix(t, self.knots, self.degree, extrapolate=True).toarray()

    def design(self, t):
        waves = [np.ones(t.size)]
        for frequency in self.frequencies:
            waves += [np.cos(2 * np.pi * frequency * t), np.sin(2 * np.pi * frequency * t)]
        splines = self.splines(t)
        return np.hstack([wave[:, None] * splines for wave in waves])

    def combination(self, t, factors):
        """Value and error of Σ factors[c]·curve c."""
        rows = np.hstack([np.reshape(factor, (-1, 1)) * self.splines(t) for factor in factors])
        return self._with_error(rows)

    def predict(self, t):
        return self._with_error(self.design(t))

    def _with_error(self, rows):
        return rows @ self.theta, np.sqrt(np.einsum("ni,ij,nj->n", rows, self.covariance, rows))
