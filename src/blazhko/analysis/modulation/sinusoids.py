"""Periodic and aperiodic change in one binned series."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from blazhko.analysis.modulation.binning import Series
from blazhko.analysis.modulation.red_noise import RedNoise
from blazhko.arrays import Floats
from blazhko.spectra.fourier import FourierGrid, highest_peaks

MAX_COMPONENTS = 10
# Red noise that gains less deviance than this over white noise hides nothing.
CLEARLY_RED = 25.0
MIN_BINS = 8


@dataclass(frozen=True)
class Component:
    """size·cos(2π·frequency·t − angle), with t counted from the epoch."""

    frequency: float
    frequency_err: float
    size: float
    size_err: float
    angle: float
    angle_err: float
    false_alarm: float
    proven: bool  # by the strict test, and not only by `look_deeper`


@dataclass(frozen=True)
class Nuisance:
    """Columns (bins, m) for what the instrument may add, with the deviations (m,) of their priors."""

    columns: Floats
    priors: Floats


class PeriodSearch:
    """Adds sinusoids one at a time, for as long as one is significant against red noise."""

    def __init__(self, series: Series, nuisance: Nuisance, highest: float) -> None:
        self.series, time = series, series.bins.time
        self._span, self._highest = float(np.ptp(time)), highest
        # A steady change of period is a parabola in phase; the noise models bring the line with them.
        bend = (2 * (time - time.mean()) / self._span) ** 2
        columns, priors = np.column_stack([nuisance.columns, bend]), np.append(nuisance.priors, 10)
        self._make_noise = partial(RedNoise, time, series.error, columns, priors)
        self._noise = self._make_noise(steep=True)
        self._grid = FourierGrid(time, highest, oversampling=20)
        self._frequencies: Floats = np.empty(0)
        self._chances: Floats = np.empty(0)
        self._n_proven, self.lowest_false_alarm = 0, 1.0

    def run(self, false_alarm: float, min_size: float) -> None:
        while step := self._next(min_size):
            frequencies, chance = step
            self.lowest_false_alarm = min(self.lowest_false_alarm, chance)
            if chance > false_alarm:
                return
            self._frequencies, self._chances = frequencies, np.append(self._chances, chance)
            self._n_proven += 1

    def look_deeper(self, false_alarm: float, min_size: float) -> None:
        """For a star that is known to be modulated.

        The sinusoids of a rich modulation pass for red noise and hide each other. So add them
        untested, and then judge each with all the others in the model, against a random walk only.
        """
        value = self.series.value
        if self._noise.redness(value, self._columns(self._frequencies)) < CLEARLY_RED:
            return
        self._noise = self._make_noise(steep=False)
        while self._noise.redness(value, self._columns(self._frequencies)) > CLEARLY_RED:
            if not (step := self._next(min_size)):
                break
            self._frequencies = step[0]
        chances = []
        for i in range(self._n_proven, self._frequencies.size):
            others, wave = np.delete(self._frequencies, i), self.series.bins.waves(self._frequencies[[i]])
            chances.append(
                self._chance(self._noise.gains(value, self._columns(others), wave.real, wave.imag)[0])
            )
        self._chances = np.append(self._chances, chances)
        kept = self._chances <= false_alarm
        if not kept.all():
            self._frequencies, self._chances = self._frequencies[kept], self._chances[kept]
            self.rescale(np.ones(value.size))

    def _next(self, min_size: float) -> tuple[Floats, float] | None:
        """The frequencies with the best new one last, and its false-alarm probability."""
        value, count = self.series.value, self._frequencies.size
        if count == MAX_COMPONENTS or self._noise.dof <= 4 * count + 7 or not (trials := self._trials()).size:
            return None
        known, waves = self._columns(self._frequencies), self.series.bins.waves(trials)
        gains = self._noise.gains(value, known, waves.real, waves.imag)
        extended = self._refined(np.append(self._frequencies, trials[gains.argmax()]))
        if np.hypot(*self._noise.fit(value, self._columns(extended))[1].coefficients[-2:]) < min_size:
            return None
        wave = self.series.bins.waves(extended[-1:])
        return extended, self._chance(
            max(gains.max(), self._noise.gains(value, known, wave.real, wave.imag)[0])
        )

    def _chance(self, gain: float) -> float:
        """After Baluev (2008), from the expected number of noise peaks above this height."""
        height, bandwidth = max(gain, 0) / 2, self._highest * np.sqrt(4 * np.pi) * self.series.bins.time.std()
        return float(-np.expm1(-(1 + bandwidth * np.sqrt(height)) * np.exp(-height)))

    def periodic_part(self) -> Floats:
        columns = self._columns(self._frequencies)
        return columns @ self._noise.fit(self.series.value, columns)[1].coefficients

    def nuisance_coefficients(self) -> Floats:
        rest = self.series.value - self.periodic_part()
        model = self._noise.fit(self.series.value, self._columns(self._frequencies))[0]
        return self._noise.nuisance(rest, model)[:-1]

    def rescale(self, factor: Floats) -> None:
        self.series = replace(self.series, value=self.series.value * factor)
        if self._frequencies.size:
            self._frequencies = self._refined(self._frequencies)

    def components(self) -> list[Component]:
        """Largest first. The errors allow for the frequencies, the nuisance columns and the red noise."""
        value, count = self.series.value, self._frequencies.size
        model, linear = self._noise.fit(value, self._columns(self._frequencies))
        covariance = self._noise.fit(value, self._jacobian(self._frequencies, linear.coefficients), model)[
            1
        ].covariance
        found = []
        for i, (frequency, chance) in enumerate(zip(self._frequencies, self._chances, strict=True)):
            pair = slice(2 * i, 2 * i + 2)
            a, b = linear.coefficients[pair]
            size = np.hypot(a, b)
            along, across = (
                np.sqrt(v @ covariance[pair, pair] @ v) for v in np.array([[a, b], [-b, a]]) / size
            )
            frequency_err = np.sqrt(covariance[2 * count + i, 2 * count + i])
            angle, proven = np.arctan2(b, a), i < self._n_proven
            found.append(
                Component(frequency, frequency_err, size, along, angle, across / size, chance, proven)
            )
        return sorted(found, key=lambda component: -component.size)

    def _columns(self, frequencies: Floats) -> Floats:
        return np.ascontiguousarray(self.series.bins.waves(frequencies)).view(float)

    def _jacobian(self, frequencies: Floats, coefficients: Floats) -> Floats:
        columns = self._columns(frequencies)
        quadrature = columns[:, ::2] * coefficients[1::2] - columns[:, 1::2] * coefficients[::2]
        return np.column_stack([columns, 2 * np.pi * self.series.bins.time[:, None] * quadrature])

    def _trials(self) -> Floats:
        """The peaks of what is left, seen as white noise would show them and as red noise would."""
        time, weights, grid = self.series.bins.time, self.series.error**-2, self._grid
        rest = self.series.value - self.periodic_part()
        slopes = np.gradient(rest, time)
        allowed = (grid.frequency * self._span >= 1) & (grid.frequency <= self._highest)
        for frequency in self._frequencies:
            allowed &= np.abs(grid.frequency - frequency) * self._span > 1.1
        trials = []
        for values, degree in ((rest, 2), (slopes, 1)):
            flat = values - np.polyval(np.polyfit(time, values, degree, w=np.sqrt(weights)), time)
            spectrum = grid.amplitude(flat, weights)
            trials += [peak for peak in highest_peaks(spectrum * allowed, 8) if allowed[peak]]
        return grid.frequency[np.unique(trials).astype(int)]

    def _refined(self, frequencies: Floats) -> Floats:
        """Gauss-Newton on all frequencies, for as long as they stay in range and apart."""
        value, reach = self.series.value, 0.2 / self._span
        for _ in range(2):
            model = self._noise.fit(value, self._columns(frequencies))[0]
            for _ in range(6):
                linear = self._noise.fit(value, self._columns(frequencies), model)[1]
                full = self._noise.fit(value, self._jacobian(frequencies, linear.coefficients), model)[1]
                step = np.clip(full.coefficients[2 * frequencies.size :], -reach, reach)
                moved = frequencies + step
                if (
                    np.diff(np.sort([-0.4 / self._span, *moved])).min() * self._span < 1
                    or moved.max() > 1.05 * self._highest
                ):
                    return frequencies
                frequencies = moved
                if np.abs(step).max() < 1e-4 * reach:
                    break
        return frequencies


def aperiodic_change(series: Series, nuisance: Nuisance, slope_is_change: bool) -> tuple[float, float]:
    """The false-alarm probability and the semi-amplitude of any slow change, against white noise alone.

    The change is a cosine series of 1, 2, 4, … terms, each length judged by its likelihood ratio.
    """
    time, n = series.bins.time, series.value.size
    position = (time - time[0]) / np.ptp(time)
    fixed = [np.ones(n)] if slope_is_change else [np.ones(n), position]
    most = max(1, min(n // 4, 128))
    cosines = np.cos(np.pi * np.outer(position, np.arange(1, most + 1)))
    columns = np.column_stack([nuisance.columns, *fixed, cosines, series.value]) / series.error[:, None]
    n_priors = nuisance.priors.size
    prior_rows = np.eye(n_priors, columns.shape[1]) / nuisance.priors[:, None]
    triangle = np.asarray(np.linalg.qr(np.vstack([columns, prior_rows]), "r"))
    squares = triangle[n_priors + len(fixed) :, -1] ** 2
    lengths = 2 ** np.arange(int(np.log2(most)) + 1)
    results = []
    for length in lengths:
        explained, left, dof = (
            squares[:length].sum(),
            squares[length:].sum() + 1e-300,
            n - len(fixed) - length,
        )
        # Bartlett's factor, then the Chernoff bound on a χ² tail: a little cautious, and needs no import.
        ratio = max((dof + length / 2 - 1) * np.log1p(explained / left) / length, 1.0)
        chance = lengths.size * np.exp(-length / 2 * (ratio - 1 - np.log(ratio)))
        excess = max(explained - length * left / dof, 0)
        results.append((min(float(chance), 1.0), float(np.sqrt(2 * excess / (series.error**-2).sum()))))
    return min(results, key=lambda result: (result[0], -result[1]))
