"""Tell modulations from further modes in sparse data, where each is an alias of the other.

Nightly sampling copies a side peak to where it looks like a mode, and a mode to where it looks like a side
peak. So the best modulation and the best plain sinusoid compete, and the better one is fitted first.
"""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data, last_resumption
from blazhko.analysis.extras.families import DOUBLE_MODE_RATIOS, TWO_OVERTONE_RATIOS
from blazhko.analysis.fitting.problem import Fitted
from blazhko.analysis.modulation.confounders import Observer
from blazhko.analysis.modulation.evidence import Evidence, highest_in_cells
from blazhko.analysis.modulation.limit import trial_waves
from blazhko.analysis.modulation.slow_model import slow_model
from blazhko.analysis.modulation.whole_shape import Regression, WholeShapePeriodogram
from blazhko.arrays import Bools, Floats, Ints
from blazhko.instruments import SIDEREAL_DAY
from blazhko.model.design import carriers
from blazhko.settings.analysis import ModulationSettings
from blazhko.spectra.fourier import FourierGrid, summit_offset

MOST_SIGNALS, MOST_MODULATIONS = 6, 3
# Modes are sought up to this multiple of f0, which takes in their sums with it.
HIGHEST_MODE = 3.0
# A modulation has two parameters more than a sinusoid, and AIC charges this much for them.
PRICE_OF_PARAMETERS = 4.0
# A lone peak further than this from a harmonic is a mode: no known Blazhko period is that short. In 1/d.
SIDE_PEAK_REACH = 0.2
MODE_FALSE_ALARM = 1e-3
# A regression needs this many points to spare.
MIN_SPARE_POINTS = 15
# Flipping the signs of n nights gives 2^(n-1) different noises. Fewer than 1,000 cannot show a rare peak.
MIN_NIGHTS = 11
EVIDENCE_CELLS = 600


@dataclass(frozen=True)
class SparseSignals:
    """`modulations` holds frequencies with their false-alarm probabilities, in the order found."""

    modulations: list[tuple[float, float]]
    second_mode: float | None
    false_alarm: float
    depth_limit: float
    evidence: list[Evidence]


@dataclass(frozen=True)
class _Trial:
    frequency: float
    gain: float
    model: Regression


class SparseSearch:
    def __init__(self, data: Data, fitted: Fitted, observer: Observer, settings: ModulationSettings) -> None:
        self._f0, self._span, self._settings = fitted.plan.f0, data.span, settings
        self._model, shapes = slow_model(data, fitted, observer)
        time, root = self._model.time, self._model.root_weights
        self._nights = number_nights(time)
        self._periodogram = WholeShapePeriodogram(time, root, shapes, 1 / settings.min_period)
        self._mode_grid = FourierGrid(time, HIGHEST_MODE * self._f0)
        frequency = self._periodogram.frequency
        in_range = (frequency * data.span >= settings.min_cycles) & (frequency <= 1 / settings.min_period)
        # A change from one cycle to the next, as between a binary's two eclipses, is no modulation.
        in_range &= (self._f0 / 2 - frequency) * data.span > 1
        self._allowed = (
            in_range & ~self._is_daily(self._f0 + frequency) & ~self._is_daily(self._f0 - frequency)
        )

    def run(self) -> SparseSignals:
        found = SparseSignals([], None, np.nan, np.nan, [])
        for _ in range(MOST_SIGNALS):
            if self._model.dof < MIN_SPARE_POINTS or not self._allowed.any():
                break
            modulation = self._best_modulation()
            if not found.second_mode and (mode := self._second_radial_mode(modulation)):
                self._model, found = mode.model, replace(found, second_mode=mode.frequency)
                continue
            if mode := self._better_sinusoid(modulation):
                self._model = mode.model
                continue
            if self._nights.max() + 1 < MIN_NIGHTS:
                break
            found, is_significant = self._test(modulation, found)
            if not is_significant or len(found.modulations) == MOST_MODULATIONS:
                break
            self._model = modulation.model
            self._allowed &= np.abs(self._periodogram.frequency - modulation.frequency) * self._span > 1.5
        return found

    def _test(self, modulation: _Trial, found: SparseSignals) -> tuple[SparseSignals, bool]:
        settings, periodogram = self._settings, self._periodogram
        noise = periodogram.noise(self._model, self._nights, self._allowed)
        redness = periodogram.redness(modulation.model, modulation.frequency, noise)
        # The flips are judged by the periodogram, and so must the data be, not by the full fit.
        power = periodogram.gains(self._model.residual, self._model.dof) / redness - periodogram.handicap
        place = np.abs(periodogram.frequency - modulation.frequency).argmin()
        chance, threshold = noise.chance(power[place]), noise.threshold(settings.false_alarm)
        is_significant = chance < settings.false_alarm
        trials = trial_waves(self._span, settings.min_period, settings.min_cycles)
        rest = modulation.model if is_significant else self._model
        limit = periodogram.depth_limit(rest, *trials, threshold)
        modulations = (
            [*found.modulations, (modulation.frequency, chance)] if is_significant else found.modulations
        )
        lowest = float(np.fmin(found.false_alarm, chance))
        evidence = found.evidence or [self._evidence(power, threshold)]
        limit = max(limit, settings.min_depth)
        return SparseSignals(modulations, found.second_mode, lowest, limit, evidence), is_significant

    def _evidence(self, power: Floats, threshold: float) -> Evidence:
        frequency = self._periodogram.frequency
        places = highest_in_cells(frequency, power, self._allowed, EVIDENCE_CELLS)
        return Evidence("shape", frequency[places], power[places].clip(0), threshold)

    def _best_modulation(self) -> _Trial:
        gains = self._periodogram.gains(self._model.residual, self._model.dof) - self._periodogram.handicap
        frequency = _summit(self._periodogram.frequency, gains, self._allowed)
        return self._trial(frequency, self._periodogram.columns(frequency))

    def _second_radial_mode(self, modulation: _Trial) -> _Trial | None:
        """In the narrow ranges where it must lie, a peak needs less height than elsewhere."""
        ratio = self._mode_grid.frequency / self._f0
        ratio = np.minimum(ratio, 1 / ratio.clip(1))
        families = DOUBLE_MODE_RATIOS, TWO_OVERTONE_RATIOS
        in_range = np.logical_or.reduce([(ratio > low) & (ratio < high) for low, high in families])
        mode = self._significant_sinusoid(in_range & ~self._is_daily(self._mode_grid.frequency))
        if not mode:
            return None
        rival = self._significant_sinusoid(~in_range)
        if rival and rival.gain > mode.gain + PRICE_OF_PARAMETERS:
            return None
        # Two radial modes always show their sum and difference, which an alias of a side peak does not.
        coupled = np.abs(mode.frequency + np.array([0, self._f0, -self._f0]))
        mode = self._trial(mode.frequency, carriers(self._model.time, coupled)[1:].T)
        return mode if mode.gain > modulation.gain else None

    def _better_sinusoid(self, modulation: _Trial) -> _Trial | None:
        """One that is no side peak, and fits better than the modulation."""
        wave = self._significant_sinusoid(self._mode_grid.frequency > 1 / self._span)
        if not wave or wave.gain < modulation.gain - PRICE_OF_PARAMETERS:
            return None
        harmonic = max(round(wave.frequency / self._f0), 1) * self._f0
        is_side_peak = abs(wave.frequency - harmonic) < SIDE_PEAK_REACH
        return None if is_side_peak and not self._is_daily(np.array(wave.frequency)) else wave

    def _significant_sinusoid(self, allowed: Bools) -> _Trial | None:
        if not allowed.any():
            return None
        model, grid = self._model, self._mode_grid
        frequency = _summit(
            grid.frequency, np.abs(grid.transform(model.root_weights * model.residual)), allowed
        )
        wave = self._trial(frequency, carriers(model.time, np.array([frequency]))[1:].T)
        gain = wave.gain / self._shared_noise(wave.model)
        # Peaks are closer together than the resolution by about the root of their height.
        n_trials = allowed.sum() * grid.step * self._span * np.sqrt(max(gain, 2) / 2)
        return wave if n_trials * np.exp(-gain / 2) < MODE_FALSE_ALARM else None

    def _shared_noise(self, model: Regression) -> float:
        """How much the errors that a night's points share raise the peaks of noise."""
        weighted = model.root_weights * model.residual
        return float(
            max((np.bincount(self._nights, weighted) ** 2).sum() / (weighted @ weighted + 1e-300), 1)
        )

    def _trial(self, frequency: float, columns: Floats) -> _Trial:
        model = self._model.with_columns(columns)
        return _Trial(frequency, model.gain_over(self._model), model)

    def _is_daily(self, frequency: Floats) -> Bools:
        """Airmass and seasons leave signals at whole cycles in a solar or a sidereal day."""
        cycles = np.rint(frequency)
        distance = np.minimum(np.abs(frequency - cycles), np.abs(frequency - cycles / SIDEREAL_DAY))
        return distance * self._span < 1


def number_nights(time: Floats) -> Ints:
    """The night of each sorted time, from 0. A longer run, as from several sites, is cut into days."""
    resumed = last_resumption(time)
    return np.unique(resumed + np.floor(time - resumed), return_inverse=True)[1]


def _summit(frequency: Floats, spectrum: Floats, allowed: Bools) -> float:
    """The frequency of the highest allowed value, refined by a parabola."""
    top = int(np.argmax(np.where(allowed, spectrum, -np.inf)))
    if not 0 < top < spectrum.size - 1:
        return float(frequency[top])
    is_summit = spectrum[top] > max(spectrum[top - 1], spectrum[top + 1])
    shift = summit_offset(spectrum, top) if is_summit else 0
    return float(frequency[top] + shift * frequency[1])
