"""Fourier sums of unevenly spaced data on a fine frequency grid, by non-uniform FFT."""

import threading
from functools import lru_cache

import finufft
import numpy as np

from blazhko.arrays import Bools, Complexes, Floats
from blazhko.errors import InputError
from blazhko.limits import MAX_GRID_LENGTH

SIZES_PER_OCTAVE, LARGEST_KEPT = 4, 500_000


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
        self._angle = 2 * np.pi * self.step * (time - (time.min() + time.max()) / 2)
        # A few sizes serve all grids, so that their plans can be kept.
        self._half = int(np.ceil(2 ** (np.ceil(SIZES_PER_OCTAVE * np.log2(half)) / SIZES_PER_OCTAVE)))
        # The transform is centred on zero; this moves its first mode there.
        self._shift = np.exp(-1j * self._half * self._angle)

    def transform(self, values: Floats) -> Complexes:
        """Σ values·exp(−2πi·f·(t − t_mid))."""
        is_small = self._half + values.size < LARGEST_KEPT
        plan = _kept_plan(2 * self._half, threading.get_ident()) if is_small else _plan(2 * self._half)
        plan.setpts(self._angle)
        return plan.execute(values * self._shift)[: self.frequency.size]

    def amplitude(self, values: Floats, weights: Floats) -> Floats:
        """The amplitude spectrum: a sinusoid of semi-amplitude a makes a peak of height a."""
        return 2 * np.abs(self.transform(weights * values)) / weights.sum()


def _plan(size: int) -> finufft.Plan:
    return finufft.Plan(1, (size,), eps=1e-6, isign=-1, nthreads=1, upsampfac=1.25)


@lru_cache(12)
def _kept_plan(size: int, thread: int) -> finufft.Plan:
    """Making a plan takes twice as long as using it. Threads must not share one."""
    return _plan(size)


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


def away_from(frequency: Floats, centres: Floats, half_widths: Floats) -> Bools:
    clear = np.ones(frequency.size, bool)
    for low, high in np.searchsorted(
        frequency, np.column_stack([centres - half_widths, centres + half_widths])
    ):
        clear[low:high] = False
    return clear
