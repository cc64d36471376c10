"""The O−C and the amplitude of each night, as the test for a modulation left them, and their means."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blazhko.arrays import Floats, Ints

# Nights are averaged in at most this many windows of one length, and on average in threes or more.
MOST_WINDOWS, NIGHTS_PER_WINDOW, FEWEST_WINDOWS = 100, 3, 25


@dataclass(frozen=True)
class NightSeries:
    """`weights` are 1/error². Nights of weight 0 have been left out."""

    time: Floats
    values: Floats
    weights: Floats

    def mean(self, nightly: Floats) -> Floats:
        """(…, nights) to (…, windows). A model is averaged as the data are, so a long window has no bias."""
        return np.add.reduceat(self.weights * nightly, self._starts, axis=-1) * self.errors**2

    @cached_property
    def errors(self) -> Floats:
        return np.add.reduceat(self.weights, self._starts) ** -0.5

    @cached_property
    def centres(self) -> Floats:
        return self.mean(self.time)

    @property
    def span(self) -> float:
        return float(self.time[-1] - self.time[0])

    @cached_property
    def width(self) -> float:
        """Of a window, in days."""
        most = np.clip(self.time.size // NIGHTS_PER_WINDOW, FEWEST_WINDOWS, MOST_WINDOWS)
        width = max(self.span, 1.0) / most / 8
        while self._starts_for(width).size > most:
            width *= 1.3
        return float(width)

    @cached_property
    def _starts(self) -> Ints:
        return self._starts_for(self.width)

    def _starts_for(self, width: float) -> Ints:
        return np.flatnonzero(np.diff((self.time - self.time[0]) // width, prepend=-1))
