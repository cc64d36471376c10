"""The first harmonic's amplitude and phase in short bins, with the smoothing undone.

The spline curves have correlated errors, and they flatten a quick modulation. Adding what each bin's
residuals still say about them gives values with independent errors and no such bias.
"""

from dataclasses import dataclass
from math import factorial

import numpy as np

from blazhko.analysis.fitting.problem import Data
from blazhko.arrays import Complexes, Floats, Ints

MAX_BINS = 1500
BINS_PER_SHORTEST_PERIOD = 2.5
# Terms of the Taylor series that averages a wave over a bin.
N_MOMENTS = 9


class Bins:
    """Weighted averages over runs of points. Bins that carry next to no information are left out."""

    def __init__(self, time: Floats, starts: Ints, information: Floats) -> None:
        self._starts, self._information = starts, information
        total = np.add.reduceat(information, starts)
        self.kept = total > 0.02 * np.median(total[total > 0])
        self.information = total[self.kept]
        self._number = np.repeat(np.arange(starts.size), np.diff(starts, append=time.size))
        self.time = self.average(time)
        centres = np.zeros(starts.size)
        centres[self.kept] = self.time
        offset, power, moments = time - centres[self._number], np.ones(time.size), []
        for order in range(N_MOMENTS):
            moments.append(self.average(power) / factorial(order))
            power *= offset
        self._moments = np.array(moments)

    def total(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._starts)[self.kept]

    def average(self, values: Floats) -> Floats:
        return self.total(self._information * values) / self.information

    def shares(self, labels: Ints) -> Floats:
        """(bins, labels): how much of each bin belongs to each label."""
        table = np.zeros((self._starts.size, labels.max() + 1))
        np.add.at(table, (self._number, labels), self._information)
        return table[self.kept] / self.information[:, None]

    def waves(self, frequencies: Floats) -> Complexes:
        """(bins, frequencies): the average of exp(2πi·f·t)."""
        turn = 2j * np.pi * np.asarray(frequencies)
        return np.exp(np.outer(self.time, turn)) * (self._moments.T @ turn ** np.arange(N_MOMENTS)[:, None])


@dataclass(frozen=True)
class Series:
    bins: Bins
    value: Floats
    error: Floats


@dataclass(frozen=True)
class Binned:
    """Times count from the epoch. `centre` has every bin, and a series those that its `bins` kept."""

    centre: Floats
    width: float
    amplitude: Series
    phase: Series


def bin_first_harmonic(
    data: Data,
    weights: Floats,
    f0: float,
    cos: Floats,
    sin: Floats,
    residual: Floats,
    sigma: float,
    shortest: float,
) -> Binned:
    """`cos` and `sin` are the first harmonic's curves at the points; `shortest` is the period to resolve."""
    time = data.time - data.epoch
    # Over whole pulsation cycles, the harmonics do not leak into each other.
    n_cycles = max(1, int(f0 * shortest / BINS_PER_SHORTEST_PERIOD))
    while (starts := _bin_starts(time, n_cycles / f0)).size > MAX_BINS:
        n_cycles = max(n_cycles + 1, int(1.1 * n_cycles))
    amplitude, phase = np.hypot(cos, sin), np.unwrap(np.arctan2(cos, sin))
    angle = 2 * np.pi * f0 * time + phase

    def series(smooth: Floats, derivative: Floats) -> Series:
        bins = Bins(time, starts, weights * derivative**2)
        correction = bins.total(weights * derivative * residual) / bins.information
        return Series(bins, bins.average(smooth) + correction, sigma / np.sqrt(bins.information))

    centre = np.add.reduceat(time, starts) / np.diff(starts, append=time.size)
    return Binned(
        centre, n_cycles / f0, series(amplitude, np.sin(angle)), series(phase, amplitude * np.cos(angle))
    )


def _bin_starts(time: Floats, width: float) -> Ints:
    starts = [0]
    while (following := int(np.searchsorted(time, time[starts[-1]] + width))) < time.size:
        starts.append(following)
    return np.array(starts)
