"""Find the significant peaks in the residuals, and ask of each whether it is a lasting signal."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from blazhko.analysis.data import Data
from blazhko.analysis.extras.context import tolerance_for
from blazhko.analysis.fitting.problem import Fitted
from blazhko.analysis.folding import folded
from blazhko.analysis.residuals.red_noise import REACH, notches
from blazhko.analysis.shape import mean_harmonics
from blazhko.analysis.significance import NoiseLevel
from blazhko.arrays import Bools, Floats, quick_cos_sin
from blazhko.spectra.fourier import FourierGrid, away_from, summit_offset

# A peak this near one just found may be its side peak, which the refit will absorb. In cycles a day.
SIDE_PEAK_REACH = 0.1
# Peaks much lower than a round's first may be its aliases, and wait for the refit.
ROUND_DEPTH = 0.2
# Below this a peak is rounding error, in magnitudes.
MIN_AMPLITUDE = 1e-6
# A lasting signal stands higher above the spectrum beside it than a hump of noise does with this chance.
HUMP_CHANCE = 3e-4
# Below f0 the noise is red, and higher than it looks between the notches of the trend and of f0.
# A signal there must pass the threshold by this factor.
BELOW_F0 = 1.4
# A notch has wings that reach this many times as far as its half depth.
NOTCH_WINGS = 2.0


@dataclass(frozen=True)
class Peak:
    frequency: float
    amplitude: float
    noise: float
    threshold: float
    is_coherent: bool


class PeakFinder:
    """`start` is the fit before any peak was taken out. No peak is sought at the `excluded` frequencies."""

    def __init__(
        self,
        data: Data,
        start: Fitted,
        highest: float,
        threshold: float,
        time_rounding: float,
        excluded: Floats,
    ) -> None:
        self._data, self._threshold, self._grid = data, threshold, FourierGrid(data.time, highest)
        self._excluded, self._reach = excluded, 2 * tolerance_for(data.covered)
        # The first residuals, less each coherent signal as it is found.
        self._start, self._unexplained = start, self._without_excluded(start)
        self._floor = max(MIN_AMPLITUDE, _rounding_amplitude(data, start, time_rounding))

    def is_excluded(self, frequency: float) -> bool:
        return bool((np.abs(self._excluded - frequency) < self._reach).any())

    def find(self, fitted: Fitted, most: int) -> tuple[list[Peak], NoiseLevel]:
        """One round: take out significant peaks as plain sinusoids, highest first."""
        data, plan, frequency = self._data, fitted.plan, self._grid.frequency
        residual = self._without_excluded(fitted)
        amplitude = self._spectrum(fitted, residual)
        noise, taken = self._noise(fitted, amplitude), folded(np.append(0, plan.frequencies), data.cadence)
        allowed = away_from(frequency, taken, np.full(taken.size, 1 / data.span))
        allowed &= away_from(frequency, self._excluded, np.full(self._excluded.size, self._reach))
        reach = max(min(SIDE_PEAK_REACH, 0.5 / plan.basis.spacing), 1.5 / data.span)
        # The grid may miss the top of a peak by a few per cent.
        bar = 0.95 * np.maximum(self._threshold * noise.at(frequency), self._floor)
        found: list[Peak] = []
        while len(found) < most:
            top = _highest_summit(amplitude, allowed & (amplitude > bar))
            if not top or (found and amplitude[top] <= ROUND_DEPTH * found[0].amplitude):
                break
            guess = frequency[top] + self._grid.step * summit_offset(amplitude, top)
            refined, size, wave = self._sinusoid(fitted, residual, guess)
            allowed &= np.abs(frequency - refined) > reach
            # Near zero and the Nyquist frequency a sinusoid is ill-determined, and the spectrum is the surer.
            size, level = min(size, 1.5 * amplitude[top]), float(noise.at(refined))
            if size >= self._threshold * level:
                is_coherent = self._is_coherent(refined, size, level, wave)
                self._unexplained = self._unexplained - is_coherent * wave
                found.append(Peak(refined, size, level, self._threshold, is_coherent))
                residual = residual - wave
                amplitude = self._spectrum(fitted, residual)
        return found, noise

    def measure(self, fitted: Fitted, frequency: float, is_proven: bool) -> tuple[list[Peak], NoiseLevel]:
        """A round with the peak at this frequency, if it is proven or counts as any other would."""
        noise = self._noise(fitted, self._spectrum(fitted, fitted.residual))
        refined, size, wave = self._sinusoid(fitted, fitted.residual, frequency)
        level = float(noise.at(refined))
        counts = size >= self._threshold * level and self._is_coherent(refined, size, level, wave)
        if not (is_proven or counts):
            return [], noise
        self._unexplained = self._unexplained - wave
        return [Peak(refined, size, level, self._threshold, is_coherent=True)], noise

    def _without_excluded(self, fitted: Fitted) -> Floats:
        """The residuals less the wave at each excluded frequency, whose aliases would be found next."""
        residual, frequency = fitted.residual, self._grid.frequency
        for excluded in self._excluded[self._excluded < frequency[-1]]:
            near = np.abs(frequency - excluded) < self._reach
            top = np.argmax(self._spectrum(fitted, residual) * near)
            residual = residual - self._sinusoid(fitted, residual, frequency[top])[2]
        return residual

    def _spectrum(self, fitted: Fitted, residual: Floats) -> Floats:
        return self._grid.amplitude(residual, self._data.weights_without(fitted.plan.outliers))

    def _noise(self, fitted: Fitted, amplitude: Floats) -> NoiseLevel:
        is_clear = self._outside_notches(fitted, NOTCH_WINGS)
        return NoiseLevel.of(self._grid.frequency, amplitude, self._data.covered, is_clear)

    def _outside_notches(self, fitted: Fitted, widening: float) -> Bools:
        """The fit removes noise around its frequencies, which must not pass for a low noise level."""
        centres, half_widths = notches(self._data, fitted)
        return away_from(self._grid.frequency, centres, widening * half_widths)

    def _is_coherent(self, frequency: float, size: float, level: float, wave: Floats) -> bool:
        """With a point a night, the sampling spreads any red noise evenly, and makes no humps."""
        if not self._data.is_continuous:
            return not self._data.is_campaign or self._stands_alone(frequency, size, wave)
        is_clear = frequency > self._start.plan.f0 or size >= BELOW_F0 * self._threshold * level
        return is_clear and self._stands_alone(frequency, size, wave)

    def _stands_alone(self, frequency: float, size: float, wave: Floats) -> bool:
        near = self._outside_notches(self._start, 1) & (np.abs(self._grid.frequency - frequency) < REACH)
        if not near.any():
            return True
        level = self._spectrum(self._start, self._unexplained - wave)[near].mean()
        # Short data hold few independent values there, and their mean may be low by chance: Fisher's F.
        n_values = near.sum() * self._grid.step * self._data.covered
        return bool(fdtrc(2, 2 * n_values, np.pi / 4 * (size / level) ** 2) < HUMP_CHANCE)

    def _sinusoid(self, fitted: Fitted, values: Floats, frequency: float) -> tuple[float, float, Floats]:
        """Frequency, amplitude and values of the best sinusoid, by a Gauss-Newton step from a close guess."""
        time, step = self._data.time - self._data.time.mean(), self._grid.step
        weights = self._data.weights_without(fitted.plan.outliers)
        cos, sin = quick_cos_sin(2 * np.pi * frequency * time)
        a, b = _regress(np.array([cos, sin]), values, weights)
        columns = np.array([cos, sin, 2 * np.pi * step * time * (b * cos - a * sin) / np.hypot(a, b)])
        a, b, shift = coefficients = _regress(columns, values, weights)
        amplitude = float(np.hypot(a, b))
        return float(frequency + step * np.clip(shift / amplitude, -1, 1)), amplitude, coefficients @ columns


def _rounding_amplitude(data: Data, fitted: Fitted, step: float) -> float:
    """The highest peak that times rounded to this step can make.

    Their error, of variance step²/12, multiplies the slope of the curve. At an even cadence it repeats, so
    it makes peaks and no noise. This is the sinusoid that has all of that variance.
    """
    if not step:
        return 0.0
    slopes = 2 * np.pi * fitted.plan.frequencies * mean_harmonics(fitted.model, data.time)[0]
    return float(step * np.sqrt(np.sum(slopes**2) / 12))


def _highest_summit(spectrum: Floats, allowed: Bools) -> int:
    """The place of the highest allowed local maximum, or 0."""
    is_summit = np.zeros(spectrum.size, bool)
    is_summit[1:-1] = (spectrum[1:-1] > spectrum[:-2]) & (spectrum[1:-1] >= spectrum[2:])
    return int(np.argmax(spectrum * (is_summit & allowed)))


def _regress(columns: Floats, values: Floats, weights: Floats) -> Floats:
    return np.linalg.lstsq((columns * weights) @ columns.T, columns @ (weights * values), rcond=1e-10)[0]
