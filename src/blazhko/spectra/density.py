"""The paper's spectral density for a series with gaps on an even grid (its section 5), by FFT."""

import numpy as np

from blazhko.arrays import Floats, Ints


class GappedGrid:
    """Points at t₀ + index·step, on a grid of `length` places (by default up to the last index).

    Spectra are given at `frequency`, j/(length·step) for j = 0 … length/2; the upper half mirrors
    them. Leading axes of the values are carried through.
    """

    def __init__(self, index: Ints, step: float, length: int | None = None) -> None:
        self._index, self._step = index, step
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
        return self._weigh_lags(periodogram, self._deconvolution(bandwidth))

    def coarse_density(self, values: Floats, bandwidth: float) -> tuple[Floats, Floats]:
        """Frequencies and the smoothed `density` of values there, on a grid just fine enough to show it.

        Smoothing leaves only the short lags, and those come from transforms of a convenient length.
        """
        n_lags = int(1 / (bandwidth * self._step)) + 1
        if 4 * n_lags >= self.length:
            return self.frequency, self.density(self.periodogram(values), bandwidth)
        grid = np.zeros((*values.shape[:-1], self.length))
        grid[..., self._index] = values
        # The paper's sums wrap around the end of the grid, and so join its last values to its first.
        last, first = grid[..., -n_lags:], grid[..., :n_lags]
        across = _lag_sums(np.concatenate([last, first], axis=-1), n_lags)
        products = _lag_sums(grid, n_lags) + across - _lag_sums(last, n_lags) - _lag_sums(first, n_lags)
        lags = products * self._deconvolution(bandwidth)[:n_lags]
        size = 1 << (4 * n_lags).bit_length()
        return np.fft.rfftfreq(size, self._step), 2 * np.fft.rfft(lags, size).real - lags[..., :1]

    def _deconvolution(self, bandwidth: float) -> Floats:
        return np.where(self._pairs > 0, self._taper(bandwidth) / np.maximum(self._pairs, 1), 0) / (2 * np.pi)

    def _taper(self, bandwidth: float) -> Floats:
        return np.exp(-2 * (np.pi * bandwidth * self._lag_time) ** 2)

    def _weigh_lags(self, spectrum: Floats, weights: Floats) -> Floats:
        return np.fft.rfft(np.fft.irfft(spectrum, self.length) * weights).real


def _lag_sums(values: Floats, n_lags: int) -> Floats:
    """Σ values[i]·values[i + lag] along the last axis, for lags from 0."""
    size = min(factor << ((values.shape[-1] + n_lags) // factor).bit_length() for factor in (4, 5, 6, 7))
    transform = np.fft.rfft(values, size)
    return np.fft.irfft(transform.real**2 + transform.imag**2, size)[..., :n_lags]
