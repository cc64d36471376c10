"""Tell modulations from further modes in sparse data, where each is an alias of the other.

Nightly sampling copies a side peak to where it looks like a mode, and a mode to where it looks like a side
peak. So the best modulation and the best plain sinusoid compete, and the better one is fitted first.
"""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import BREAK, Data
from blazhko.analysis.extras.families import DOUBLE_MODE_RATIOS
from blazhko.analysis.fitting.problem import Fitted
from blazhko.analysis.harmonic_series import HarmonicSeries
from blazhko.analysis.modulation.confounders import SEASONAL_PRIOR, Observer
from blazhko.analysis.modulation.evidence import Evidence, highest_in_cells
from blazhko.analysis.modulation.limit import trial_waves
from blazhko.analysis.modulation.whole_shape import Regression, WholeShapePeriodogram
from blazhko.arrays import Bools, Floats
from blazhko.instruments import SIDEREAL_DAY, YEAR
from blazhko.model.design import carriers
from blazhko.settings.analysis import ModulationSettings
from blazhko.spectra.fourier import FourierGrid

MOST_SIGNALS, MOST_MODULATIONS = 6, 3
# Changes of under two cycles in the span are polynomials of this degree, and no modulation.
SLOW_DEGREE = 3
# Their prior deviation, where the splines have not seen them to be larger. Relative, or in radians.
SLOW_PRIOR = 0.02
# Modes are sought up to this multiple of f0, which takes in their sums with it.
HIGHEST_MODE = 3.0
# A modulation has two parameters more than a sinusoid, and AIC charges this much for them.
PRICE_OF_PARAMETERS = 4.0
# A second radial mode is so much likelier than any other signal that it wins with this share of the gain.
DOUBLE_MODE_SHARE = 0.8
MODE_FALSE_ALARM = 1e-3
# A regression needs this many points to spare.
MIN_SPARE_POINTS = 15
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
        self._model, shapes = _slow_model(data, fitted, observer)
        time, root = self._model.time, self._model.root_weights
        self._nights = np.cumsum(np.diff(time, prepend=time[0]) > BREAK, dtype=np.int64)
        self._periodogram = WholeShapePeriodogram(time, root, shapes, 1 / settings.min_period)
        self._mode_grid = FourierGrid(time, HIGHEST_MODE * self._f0)
        frequency = self._periodogram.frequency
        in_range = (frequency * data.span >= settings.min_cycles) & (frequency <= 1 / settings.min_period)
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
        gain = periodogram.gains(self._model.residual, self._model.dof)[self._allowed].max()
        chance, threshold = noise.chance(gain / redness), noise.threshold(settings.false_alarm)
        is_significant = chance < settings.false_alarm
        trials = trial_waves(self._span, settings.min_period, settings.min_cycles)
        rest = modulation.model if is_significant else self._model
        limit = periodogram.depth_limit(rest, *trials, threshold)
        modulations = (
            [*found.modulations, (modulation.frequency, chance)] if is_significant else found.modulations
        )
        lowest = float(np.fmin(found.false_alarm, chance))
        evidence = found.evidence or [self._evidence(redness * threshold)]
        limit = max(limit, settings.min_depth)
        return SparseSignals(modulations, found.second_mode, lowest, limit, evidence), is_significant

    def _evidence(self, threshold: float) -> Evidence:
        frequency = self._periodogram.frequency
        gains = self._periodogram.gains(self._model.residual, self._model.dof)
        places = highest_in_cells(frequency, gains, self._allowed, EVIDENCE_CELLS)
        return Evidence("shape", frequency[places], gains[places], threshold)

    def _best_modulation(self) -> _Trial:
        gains = self._periodogram.gains(self._model.residual, self._model.dof)
        frequency = _summit(self._periodogram.frequency, gains, self._allowed)
        return self._trial(frequency, self._periodogram.columns(frequency))

    def _second_radial_mode(self, modulation: _Trial) -> _Trial | None:
        """In the narrow ranges where it must lie, a peak needs less height than elsewhere."""
        ratio = self._mode_grid.frequency / self._f0
        low, high = DOUBLE_MODE_RATIOS
        in_range = ((ratio > low) & (ratio < high)) | ((ratio * low < 1) & (ratio * high > 1))
        mode = self._significant_sinusoid(in_range & ~self._is_daily(self._mode_grid.frequency))
        rival = self._significant_sinusoid(~in_range) if mode else None
        best = max(modulation.gain - PRICE_OF_PARAMETERS, rival.gain if rival else 0)
        return mode if mode and mode.gain > DOUBLE_MODE_SHARE * best else None

    def _better_sinusoid(self, modulation: _Trial) -> _Trial | None:
        """One that is no side peak, and fits better than the modulation."""
        wave = self._significant_sinusoid(self._mode_grid.frequency > 1 / self._span)
        if not wave or wave.gain < modulation.gain - PRICE_OF_PARAMETERS:
            return None
        harmonic = max(round(wave.frequency / self._f0), 1) * self._f0
        is_side_peak = abs(wave.frequency - harmonic) < 1 / self._settings.min_period
        return None if is_side_peak and not self._is_daily(np.array(wave.frequency)) else wave

    def _significant_sinusoid(self, allowed: Bools) -> _Trial | None:
        if not allowed.any():
            return None
        model, grid = self._model, self._mode_grid
        frequency = _summit(
            grid.frequency, np.abs(grid.transform(model.root_weights * model.residual)), allowed
        )
        wave = self._trial(frequency, carriers(model.time, np.array([frequency]))[1:].T)
        # Peaks are closer together than the resolution by about the root of their height.
        n_trials = allowed.sum() * grid.step * self._span * np.sqrt(max(wave.gain, 2) / 2)
        return wave if n_trials * np.exp(-wave.gain / 2) < MODE_FALSE_ALARM else None

    def _trial(self, frequency: float, columns: Floats) -> _Trial:
        model = self._model.with_columns(columns)
        return _Trial(frequency, model.gain_over(self._model), model)

    def _is_daily(self, frequency: Floats) -> Bools:
        """Airmass and seasons leave signals at whole cycles in a solar or a sidereal day."""
        cycles = np.rint(frequency)
        distance = np.minimum(np.abs(frequency - cycles), np.abs(frequency - cycles / SIDEREAL_DAY))
        return distance * self._span < 1


def _summit(frequency: Floats, spectrum: Floats, allowed: Bools) -> float:
    """The frequency of the highest allowed value, refined by a parabola."""
    top = int(np.argmax(spectrum * allowed))
    if not 0 < top < spectrum.size - 1:
        return float(frequency[top])
    below, at, above = spectrum[top - 1 : top + 2]
    shift = (above - below) / (2 * (2 * at - above - below)) if at > max(below, above) else 0
    return float(frequency[top] + shift * frequency[1])


def _slow_model(data: Data, fitted: Fitted, observer: Observer) -> tuple[Regression, Floats]:
    """A mean shape that changes only slowly or with the seasons, and that shape S with its slope S′."""
    plan = fitted.plan
    used = data.weights_without(plan.outliers) > 0
    time, weights = data.time[used] - data.epoch, data.weights[used]
    trend, cos, sin = fitted.model.weights_at(data.time[used], slice(3))
    values = (fitted.star + fitted.residual)[used] - trend
    slow = np.polynomial.legendre.legvander(2 * (time - time[0]) / np.ptp(time) - 1, SLOW_DEGREE)
    drift = slow @ np.linalg.lstsq(slow, np.unwrap(np.arctan2(cos, sin)))[0]
    phase = 2 * np.pi * plan.f0 * time + drift

    series = HarmonicSeries(phase, values, weights, plan.n_harmonics)
    coefficients, k = series.coefficients(plan.n_harmonics), np.arange(plan.n_harmonics + 1)
    shape, slope = series.evaluate(coefficients * (k > 0)), series.evaluate(1j * k * coefficients)
    envelope, seasons = np.hypot(cos, sin), carriers(time, np.array([1, 2]) / YEAR)[1:].T
    yearly = np.hypot(SEASONAL_PRIOR, np.array([1, 1, 0, 0]) * observer.yearly_phase_prior(plan.f0))
    parts = [
        (carriers(phase / (2 * np.pi), k[1:].astype(float)).T, 10.0),
        (shape[:, None] * slow[:, 1:], max(SLOW_PRIOR, 2 * envelope.std() / envelope.mean())),
        (slope[:, None] * slow[:, 1:], max(SLOW_PRIOR, 2 * drift.std())),
        (slope[:, None] * slow[:, 1:2], 10.0),
        (shape[:, None] * seasons, SEASONAL_PRIOR),
        (slope[:, None] * seasons, yearly),
    ]
    priors = np.concatenate([np.broadcast_to(prior, columns.shape[1]) for columns, prior in parts])
    noise = max(np.sqrt(series.rss[-1] / time.size), 1e-6)
    model = Regression(time, values, np.sqrt(weights), np.hstack([c for c, _ in parts]), priors / noise)
    return model, np.array([shape, slope])
