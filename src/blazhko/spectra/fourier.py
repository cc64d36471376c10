"""Fourier sums of unevenly spaced data on a fine frequency grid, by non-uniform FFT."""

import finufft
import numpy as np

from blazhko.arrays import Complexes, Floats
from blazhko.errors import InputError
from blazhko.limits import MAX_GRID_LENGTH


class FourierGrid:
    """Frequencies from 0 to at least `highest`, `oversampling` to each resolution element 1/span."""

    def __init__(self, time: Floats, highest: float, oversampling: float = 4) -> None:
        self.step = 1 / (oversampling * float(np.ptp(time)))
        half = int(highest / self.step) // 2 + 1
        if 2 * half > MAX_GRID_LENGTH:
            raise InputError(
                f"a search to {highest:g} /d over {np.ptp(time):g} d needs {2 * half:,} frequencies, "
                f"over the limit of {MAX_GRID_LENGTH:,}; lower max_frequency or shorten the time window",
                "too_large",
            )
        self.frequency = self.step * np.arange(2 * half)
        angle = 2 * np.pi * self.step * (time - (time.min() + time.max()) / 2)
        # The transform is centred on zero; this moves its first mode there.
        self._shift = np.exp(-1j * half * angle)
        self._plan = finufft.Plan(1, (2 * half,), eps=1e-6, isign=-1, nthreads=1, upsampfac=1.25)
        self._plan.setpts(angle)

    def transform(self, values: Floats) -> Complexes:
        """Σ values·exp(−2πi·f·(t − t_mid))."""
        return self._plan.execute(values * self._shift)

    def amplitude(self, values: Floats, weights: Floats) -> Floats:
        """The amplitude spectrum: a sinusoid of semi-amplitude a makes a peak of height a."""
        return 2 * np.abs(self.transform(weights * values)) / weights.sum()


def highest_peaks(spectrum: Floats, count: int) -> list[int]:
    """Indices of the highest local maxima, highest first."""
    inner = spectrum[1:-1]
    peaks = 1 + np.flatnonzero((inner > spectrum[:-2]) & (inner >= spectrum[2:]))
    if peaks.size > count:
        peaks = peaks[np.argpartition(spectrum[peaks], -count)[-count:]]
    return peaks[np.argsort(-spectrum[peaks])].tolist()


def summit_offset(spectrum: Floats, top: int) -> float:
    """How many grid steps past the local maximum `top` the parabola through it and its neighbours peaks."""
    below, at, above = spectrum[top - 1 : top + 2]
    return float((above - below) / (2 * (2 * at - above - below)))
