"""Search continuous data for a modulation, in the binned amplitude and phase of the first harmonic."""

from dataclasses import replace
from itertools import product

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.modulation.binning import Binned
from blazhko.analysis.modulation.confounders import PHASE_PER_AMPLITUDE, Confounders
from blazhko.analysis.modulation.limit import DEPTHS, depth_limit, trial_waves
from blazhko.analysis.modulation.periods import allow_for_varying_cycles, count_periods
from blazhko.analysis.modulation.result import Component, Sinusoids
from blazhko.analysis.modulation.sinusoids import MAX_COMPONENTS, PeriodSearch
from blazhko.settings.analysis import ModulationSettings

# In a joint detection, each series must gain this much deviance, as noise does once in twenty.
OWN_GAIN = 6.0
# As a logarithm of their ratio.
EQUAL_SIZES = 0.3


class BinnedSearch:
    def __init__(
        self, data: Data, binned: Binned, confounders: Confounders, settings: ModulationSettings
    ) -> None:
        self._data, self._confounders, self._settings = data, confounders, settings
        amplitude, phase = binned.amplitude_with_drift, binned.phase
        highest = min(1 / settings.min_period, 0.45 / binned.width)
        self._amplitude = PeriodSearch(amplitude, confounders.of_amplitude(amplitude.bins), highest)
        self._phase = PeriodSearch(phase, confounders.of_phase(phase.bins), highest)

    def run(self) -> Sinusoids:
        searches, settings = (self._amplitude, self._phase), self._settings
        for search in searches:
            search.run(settings.false_alarm, settings.min_depth)
        if not self._is_modulated():
            self._try_both_together()
        self._seek_twins()
        if self._is_modulated():
            for search in searches:
                search.look_deeper(settings.false_alarm, settings.min_depth)
        if self._data.n_chunks > 1:
            self._divide_by_steps()
        lowest = min(search.lowest_false_alarm for search in searches)
        found = self._of_the_star()
        amplitude = allow_for_varying_cycles(found.amplitude, self._amplitude.without_nuisance())
        phase = allow_for_varying_cycles(found.phase, self._phase.without_nuisance())
        evidence = [
            self._amplitude.evidence("amplitude", settings.false_alarm),
            self._phase.evidence("phase", settings.false_alarm),
        ]
        return Sinusoids(amplitude, phase, lowest, self._depth_limit(), evidence)

    def _is_modulated(self) -> bool:
        return any(count_periods(self._of_the_star(), self._data, self._settings.min_cycles))

    def _try_both_together(self) -> None:
        """A period that neither series proves alone."""
        searches = self._amplitude, self._phase
        trials = np.concatenate([search.trials() for search in searches])
        gains = np.array([search.gains(trials) for search in searches])
        if not (both := gains.sum(axis=0) * (gains.min(axis=0) > OWN_GAIN)).any():
            return
        frequency, chance = trials[both.argmax()], float(self._amplitude.chance(both, n_series=2).min())
        is_large = all(search.size_at(frequency) >= self._settings.min_depth for search in searches)
        if chance < self._settings.false_alarm and is_large:
            for search in searches:
                search.adopt(frequency, chance)

    def _seek_twins(self) -> None:
        """The strongest period of one series is a single trial in the other, and so needs less there."""
        for source, search in ((self._amplitude, self._phase), (self._phase, self._amplitude)):
            for part in source.components()[:1]:
                chance = np.exp(-search.gains(np.array([part.frequency]))[0] / 2)
                if (
                    chance < self._settings.false_alarm
                    and search.size_at(part.frequency) >= self._settings.min_depth
                ):
                    search.adopt(part.frequency, float(chance))

    def _divide_by_steps(self) -> None:
        """What is left of a step multiplies the modulation, where the search let it add."""
        series = self._amplitude.series
        scales = self._amplitude.nuisance_coefficients()[: self._data.n_chunks]
        steps = series.bins.shares(self._data.chunk) @ scales
        self._amplitude.rescale(np.exp(np.average(steps, weights=series.error**-2) - steps))

    def _of_the_star(self) -> Sinusoids:
        """Without the beats with a clock or a blend, and what the instrument's level can explain."""
        phase = [
            part for part in self._phase.components() if self._exceeds_instrument(part, PHASE_PER_AMPLITUDE)
        ]
        amplitude = [
            part
            for part in self._relative_to_mean(self._amplitude.components())
            if self._exceeds_instrument(part) or any(part.is_twin_of(twin, self._data.span) for twin in phase)
        ]
        beats = [
            pair
            for pair in product(amplitude, phase)
            if self._is_one_side_peak(*pair) and self._confounders.is_beat_with_blend(pair[0].frequency)
        ]
        of_blend = [part for pair in beats for part in pair]
        return Sinusoids(
            [part for part in amplitude if part not in of_blend],
            [part for part in phase if part not in of_blend],
        )

    def _is_one_side_peak(self, am: Component, pm: Component) -> bool:
        """A lone peak beside f0 swings the amplitude and the phase equally."""
        return am.is_twin_of(pm, self._data.span) and abs(np.log(am.size / pm.size)) < EQUAL_SIZES

    def _exceeds_instrument(self, part: Component, share: float = 1.0) -> bool:
        frequency = np.array([part.frequency])
        explicable = share * self._confounders.explicable_depths(self._amplitude.series.bins, frequency)
        return bool(part.size > explicable[0] and not self._confounders.is_beat(frequency)[0])

    def _relative_to_mean(self, parts: list[Component]) -> list[Component]:
        """The mean over whole cycles, which the mean over the data is not."""
        series = self._amplitude.series
        mean = np.average(series.value - self._amplitude.periodic_part(), weights=series.error**-2)
        mean_err = (series.error**-2).sum() ** -0.5
        return [
            replace(
                part, size=part.size / mean, size_err=np.hypot(part.size_err, part.size * mean_err) / mean
            )
            for part in parts
        ]

    def _depth_limit(self) -> float:
        settings = self._settings
        frequencies, angles = trial_waves(self._data.longest_run, settings.min_period, settings.min_cycles)
        # Where a sinusoid has been fitted, the noise can no longer be seen, so a trial steps aside.
        for _ in range(MAX_COMPONENTS):
            frequencies = np.where(
                self._amplitude.is_free(frequencies), frequencies, frequencies + 2.2 / self._data.span
            )
        if not frequencies.size:
            return np.nan
        chances, sizes = self._amplitude.chances_if_added(frequencies, angles, DEPTHS)
        explicable = self._confounders.explicable_depths(self._amplitude.series.bins, frequencies)
        return depth_limit(
            (chances < settings.false_alarm) & (sizes > np.maximum(explicable, settings.min_depth))
        )
