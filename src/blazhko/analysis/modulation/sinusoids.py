"""Sinusoids in one binned series, tested against red noise."""

from dataclasses import replace
from functools import partial

import numpy as np

from blazhko.analysis.modulation.binning import Series
from blazhko.analysis.modulation.confounders import Nuisance
from blazhko.analysis.modulation.evidence import Evidence, highest_in_cells
from blazhko.analysis.modulation.red_noise import RedNoise
from blazhko.analysis.modulation.result import Component
from blazhko.arrays import Bools, Floats
from blazhko.spectra.fourier import FourierGrid, highest_peaks

MAX_COMPONENTS = 10
# Red noise that gains less deviance than this over white noise hides nothing.
CLEARLY_RED = 25.0
# Each frequency of the stored periodogram costs a fit under every noise model.
EVIDENCE_CELLS = 120


class PeriodSearch:
    """Adds sinusoids one at a time, for as long as one is significant against red noise."""

    def __init__(self, series: Series, nuisance: Nuisance, highest: float) -> None:
        self.series, self._nuisance, time = series, nuisance, series.bins.time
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

    def gains(self, frequencies: Floats) -> Floats:
        """How far one more sinusoid would lower the deviance; 0 beside one that is already there."""
        gains = self._gains_beside(self._frequencies, frequencies)
        return gains * self.is_free(frequencies) * self._has_room()

    def size_at(self, frequency: float) -> float:
        """That of one more sinusoid."""
        return self._size_of_last(np.append(self._frequencies, frequency))

    def _size_of_last(self, frequencies: Floats) -> float:
        columns = self._columns(frequencies)
        return float(np.hypot(*self._noise.fit(self.series.value, columns)[1].coefficients[-2:]))

    def adopt(self, frequency: float, chance: float) -> None:
        """Add a sinusoid that the other series has helped to prove."""
        place = self._n_proven
        self._frequencies = self._refined(np.insert(self._frequencies, place, frequency))
        self._chances, self._n_proven = np.insert(self._chances, place, chance), place + 1

    def chances_if_added(self, frequencies: Floats, angles: Floats, sizes: Floats) -> tuple[Floats, Floats]:
        """The false-alarm probabilities and fitted sizes (sizes, frequencies) of such sinusoids."""
        waves = self.series.bins.waves(frequencies) * np.exp(1j * angles)
        known = self._columns(self._frequencies)
        gains, fitted = self._noise.gains_if_added(self.series.value, known, waves.real, waves.imag, sizes)
        return self.chance(gains), fitted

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
            gain = self._gains_beside(np.delete(self._frequencies, i), self._frequencies[[i]])
            chances.append(self.chance(gain)[0])
        self._chances = np.append(self._chances, chances)
        kept = self._chances <= false_alarm
        if not kept.all():
            self._frequencies, self._chances = self._frequencies[kept], self._chances[kept]
            self.rescale(np.ones(value.size))

    def _next(self, min_size: float) -> tuple[Floats, float] | None:
        """The frequencies with the best new one last, and its false-alarm probability."""
        if not self._has_room() or not (trials := self.trials()).size:
            return None
        gains = self.gains(trials)
        extended = self._refined(np.append(self._frequencies, trials[gains.argmax()]))
        if self._size_of_last(extended) < min_size:
            return None
        gain = np.maximum(gains.max(), self._gains_beside(self._frequencies, extended[-1:]))
        return extended, float(self.chance(gain)[0])

    def chance(self, gain: Floats, n_series: int = 1) -> Floats:
        """After Baluev (2008), from the expected number of noise peaks above this height.

        With `n_series` = 2, `gain` is the sum over two independent series.
        """
        height = np.maximum(gain, 0) / 2
        bandwidth = self._highest * np.sqrt(4 * np.pi) * self.series.bins.time.std()
        peaks = (1 + bandwidth * np.sqrt(height)) * np.exp(-height) * (1 + height) ** (n_series - 1)
        return -np.expm1(-peaks)

    def evidence(self, quantity: str, false_alarm: float) -> Evidence:
        """What a sinusoid gains with all others in the model: at each one found, and at the peaks left."""
        grid, rest = self._grid, self.series.value - self.periodic_part()
        left = grid.amplitude(np.gradient(rest, self.series.bins.time), self.series.error**-2)
        free = highest_in_cells(grid.frequency, left, self.is_free(grid.frequency), EVIDENCE_CELLS)
        frequencies = [grid.frequency[free]]
        power = [self._gains_beside(self._frequencies, frequencies[0])]
        for i, found in enumerate(self._frequencies):
            around = found + np.linspace(-0.8, 0.8, 9) / self._span
            frequencies.append(around[around > 0])
            power.append(self._gains_beside(np.delete(self._frequencies, i), frequencies[-1]))
        order, gains = np.argsort(np.concatenate(frequencies)), np.linspace(0, 200, 2001)
        threshold = float(gains[np.argmax(self.chance(gains) < false_alarm)])
        return Evidence(
            quantity, np.concatenate(frequencies)[order], np.concatenate(power)[order].clip(0), threshold
        )

    def _gains_beside(self, known: Floats, frequencies: Floats) -> Floats:
        waves = self.series.bins.waves(frequencies)
        return self._noise.gains(self.series.value, self._columns(known), waves.real, waves.imag)

    def _has_room(self) -> bool:
        count = self._frequencies.size
        return count < MAX_COMPONENTS and self._noise.dof > 4 * count + 7

    def is_free(self, frequencies: Floats) -> Bools:
        """In range, and resolved from the sinusoids found."""
        is_free = (frequencies * self._span >= 1) & (frequencies <= self._highest)
        for frequency in self._frequencies:
            is_free &= np.abs(frequencies - frequency) * self._span > 1.1
        return is_free

    def periodic_part(self) -> Floats:
        columns = self._columns(self._frequencies)
        return columns @ self._noise.fit(self.series.value, columns)[1].coefficients

    def without_nuisance(self) -> Series:
        return replace(
            self.series, value=self.series.value - self._nuisance.columns @ self.nuisance_coefficients()
        )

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

    def trials(self) -> Floats:
        """The peaks of what is left, seen as white noise would show them and as red noise would."""
        time, weights, grid = self.series.bins.time, self.series.error**-2, self._grid
        rest = self.series.value - self.periodic_part()
        slopes = np.gradient(rest, time)
        allowed = self.is_free(grid.frequency)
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
