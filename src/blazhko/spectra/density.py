"""The paper's spectral density for a series with gaps on an even grid (its section 5), by FFT."""

import numpy as np

from blazhko.arrays import Floats, Ints


class GappedGrid:
    """Points at t₀ + index·step, on a grid of `length` places (by default up to the last index).

    Spectra are given at `frequency`, j/(length·step) for j = 0 … length/2; the upper half mirrors
    them. Leading axes of the values are carried through.
    """

    def __init__(self, index: Ints, step: float, length: int | None = None) -> None:
        self._index = index
        self.length = int(index.max()) + 1 if length is None else length
        self.frequency = np.fft.rfftfreq(self.length, step)
        self.window = self.periodogram(np.ones(index.size))
        self._pairs = np.rint(np.fft.irfft(self.window, self.length))
        lag = np.arange(self.length)
        self._lag_time = step * np.minimum(lag, self.length - lag)

    def periodogram(self, values: Floats) -> Floats:
        """I = |Σ values·exp(2πi·f·t)|², unnormalised as in the paper."""
        grid = np.zeros((*values.shape[:-1], self.length))
        grid[..., self._index] = values
        transform = np.fft.rfft(grid)
        return transform.real**2 + transform.imag**2

    def smooth(self, spectrum: Floats, bandwidth: float) -> Floats:
        """Circular convolution with a Gaussian whose standard deviation is `bandwidth`, in cycles a day."""
        return self._weigh_lags(spectrum, self._taper(bandwidth))

    def density(self, periodogram: Floats, bandwidth: float = 0.0) -> Floats:
        """Smooth the periodogram and deconvolve the window. White noise gives σ²/2π.

        The deconvolution divides each lag's sum of products by its number of pairs. A lag without
        pairs tells nothing and counts as uncorrelated, where the paper's formula divides by zero.
        """
        weights = np.where(self._pairs > 0, self._taper(bandwidth) / np.maximum(self._pairs, 1), 0)
        return self._weigh_lags(periodogram, weights) / (2 * np.pi)

    def _taper(self, bandwidth: float) -> Floats:
        return np.exp(-2 * (np.pi * bandwidth * self._lag_time) ** 2)

    def _weigh_lags(self, spectrum: Floats, weights: Floats) -> Floats:
        return np.fft.rfft(np.fft.irfft(spectrum, self.length) * weights).real
