"""The first harmonic's amplitude and phase in short bins, with the smoothing undone.

The spline curves have correlated errors, and they flatten a quick modulation. Adding what each bin's
residuals still say about them gives values with independent errors and no such bias.
"""

from dataclasses import dataclass, replace
from math import factorial

import numpy as np

from blazhko.analysis.data import Data, run_starts
from blazhko.analysis.fitting.problem import Fitted
from blazhko.analysis.folding import folded
from blazhko.arrays import Complexes, Floats, Ints
from blazhko.model.curves import amplitude_and_phase

MIN_BINS, MAX_BINS = 8, 1500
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
    """Times count from the epoch. `centre` has every bin, and a series those that its `bins` kept.

    `amplitude` is relative to `mean_amplitude`. `drift` is what the fit took from it as the instrument's.
    """

    centre: Floats
    width: float
    mean_amplitude: float
    amplitude: Series
    drift: Floats
    phase: Series

    @property
    def amplitude_with_drift(self) -> Series:
        """For a search that weighs the instrument's share anew."""
        return replace(self.amplitude, value=self.amplitude.value + self.drift)

    @property
    def is_too_short(self) -> bool:
        return min(self.amplitude.value.size, self.phase.value.size) < MIN_BINS


def bin_first_harmonic(data: Data, fitted: Fitted, shortest: float) -> Binned:
    """`shortest` is the modulation period to resolve."""
    plan, time = fitted.plan, data.time - data.epoch
    # Over whole pulsation cycles, the harmonics do not leak into each other.
    n_cycles = max(1, int(plan.f0 * shortest / BINS_PER_SHORTEST_PERIOD))
    while (starts := run_starts(time, n_cycles / plan.f0)).size > MAX_BINS:
        n_cycles = max(n_cycles + 1, int(1.1 * n_cycles))
    cos, sin = fitted.model.weights_at(data.time, slice(1, 3))
    envelope, swing = amplitude_and_phase(cos, sin)
    angle = 2 * np.pi * plan.f0 * time + swing
    weights, residual = data.weights_without(plan.outliers), _residual_with_side_peaks(data, fitted, shortest)

    def series(smooth: Floats, derivative: Floats) -> Series:
        bins = Bins(time, starts, weights * derivative**2)
        correction = bins.total(weights * derivative * residual) / bins.information
        return Series(
            bins, bins.average(smooth) + correction, np.sqrt(fitted.solution.sigma2 / bins.information)
        )

    amplitude = series(envelope, np.sin(angle))
    mean = float(np.average(amplitude.value, weights=amplitude.bins.information))
    return Binned(
        centre=np.add.reduceat(time, starts) / np.diff(starts, append=time.size),
        width=n_cycles / plan.f0,
        mean_amplitude=mean,
        amplitude=Series(amplitude.bins, amplitude.value / mean, amplitude.error / mean),
        drift=amplitude.bins.average(plan.instrument.drift_at(data.time)),
        phase=series(swing, envelope * np.cos(angle)),
    )


def _residual_with_side_peaks(data: Data, fitted: Fitted, shortest: float) -> Floats:
    """Whatever the model has near f0 may hold part of the modulation, so it goes back in."""
    plan = fitted.plan
    is_near = np.abs(folded(plan.frequencies, data.cadence) - plan.f0) < 1 / shortest
    return fitted.residual + fitted.model.part(data.time, np.flatnonzero(is_near)[1:])
