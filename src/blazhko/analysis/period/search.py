"""Find the pulsation frequency, and tell it from its halves, doubles and aliases."""

from dataclasses import dataclass

import numpy as np

from blazhko.analysis.fitting.problem import Data
from blazhko.analysis.harmonic_series import HarmonicSeries
from blazhko.analysis.significance import NoiseLevel, snr_threshold
from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.settings.analysis import SelectSettings
from blazhko.spectra.fourier import FourierGrid, highest_peaks

FALSE_ALARM = 1e-3
# A rival within this much of the winner's deviance is reported as an alias.
CLEAR_MARGIN = 10.0
# Candidates are compared on at most this many points.
SAMPLE = 4000
# A change below this frequency is no pulsation of an RR Lyrae star, in cycles a day.
SLOW = 0.4


@dataclass(frozen=True)
class Period:
    f0: float
    alias: float | None = None


@dataclass(frozen=True)
class _Candidate:
    frequency: float
    rss: float
    is_fundamental: bool


def find_period(data: Data, settings: SelectSettings, given: float | None = None) -> Period:
    """Raises InputError if there is no pulsation in the range of the settings, or near a `given` f0."""
    low, high = (0.97 * given, 1.03 * given) if given else (settings.min_frequency, settings.max_frequency)
    time, values, weights, span = data.time - data.epoch, _centred(data), data.weights, data.span
    if span * high < 2:
        raise InputError(f"the data span {span:.3g} d, less than two cycles", "too_few_points")
    if not values.any():
        raise InputError("the brightness is constant", "no_pulsation")
    low, high = (low - 1 / span, high + 1 / span) if given else (low, high)
    n_harmonics = int(np.clip(time.size // 12, 2, 6))
    grid = FourierGrid(time, 1.5 * high + 2)
    place = f"near the given f0 of {given:.6g} /d" if given else f"from {low:g} to {high:g} /d"
    some = np.random.default_rng(0).permutation(time.size)[:SAMPLE]
    in_range = (grid.frequency >= low) & (grid.frequency <= high)

    def refined(frequencies: Floats) -> list[_Candidate]:
        return [_refine(time[some], values[some], weights[some], f, n_harmonics) for f in frequencies]

    # Nightly sampling copies a slow change to whole cycles a day, so take it out where it fits better.
    for remaining in reversed(range(3)):
        spectrum = grid.amplitude(values, weights)
        peaks = grid.frequency[highest_peaks(spectrum * in_range, 40 if time.size < 300 else 6)]
        trials = np.concatenate([peaks, peaks[:3] / 2, peaks[:3] * 2, peaks[:3] / 3])
        ranked = refined(trials[(trials >= max(low, 1.5 / span)) & (trials <= high)])
        ranked.sort(key=lambda candidate: (not candidate.is_fundamental, candidate.rss))
        if not ranked:
            raise InputError(f"the spectrum has no peak {place}", "no_pulsation")
        peaks = grid.frequency[highest_peaks(spectrum * (grid.frequency < min(low, SLOW) / n_harmonics), 2)]
        slow = min(refined(np.append(peaks, 0.7 / span)), key=lambda candidate: candidate.rss)
        if slow.rss > ranked[0].rss or slow.frequency * n_harmonics > low:
            break
        if remaining:
            series = HarmonicSeries(2 * np.pi * slow.frequency * time, values, weights, n_harmonics)
            values = values - series.evaluate(series.coefficients(n_harmonics))
        elif not data.cadence:
            raise InputError(f"a slow change fits better than any frequency {place}", "no_pulsation")

    best = ranked[0]
    series = HarmonicSeries(2 * np.pi * best.frequency * time, values, weights, n_harmonics)
    coefficients = series.coefficients(n_harmonics)
    amplitude = abs(coefficients[1])
    left = grid.amplitude(values - series.evaluate(coefficients), weights)
    snr = amplitude / NoiseLevel.of(grid.frequency, left, span).at(best.frequency)
    n_trials = max((high - low) * span, 2.0)
    strongest = f"the strongest signal {place} has {amplitude:.2g} mag at {best.frequency:.5g} /d"
    if snr < snr_threshold(2 * n_trials) or _false_alarm(series.rss, time.size, n_trials) > FALSE_ALARM:
        raise InputError(f"{strongest}, which noise can explain", "no_pulsation")
    if given:
        return Period(given)
    if amplitude < settings.min_amplitude:
        raise InputError(f"{strongest}, below select.min_amplitude", "no_pulsation")
    for rival in ranked[1:]:
        if rival.is_fundamental and abs(rival.frequency - best.frequency) * span > 1.5:
            close = (some.size - 2 * n_harmonics - 2) * np.log(rival.rss / best.rss) < CLEAR_MARGIN
            return Period(best.frequency, rival.frequency if close else None)
    return Period(best.frequency)


def _centred(data: Data) -> Floats:
    """Magnitudes about their chunk's mean, with the wildest pulled in so that they cannot rule the sums."""
    values = data.mag - data.chunk_levels[data.chunk]
    low, high = np.quantile(values, [0.03, 0.97])
    values = np.clip(values, 1.5 * low - 0.5 * high, 1.5 * high - 0.5 * low)
    return values - np.average(values, weights=data.weights) if high > low else np.zeros_like(values)


def _refine(time: Floats, values: Floats, weights: Floats, frequency: float, n_harmonics: int) -> _Candidate:
    """Gauss-Newton on the frequency of a Fourier series, which tells aliases apart where one term cannot."""
    best, reach = None, 0.15 / np.ptp(time)
    for _ in range(5):
        series = HarmonicSeries(2 * np.pi * frequency * time, values, weights, n_harmonics)
        coefficients = series.coefficients(n_harmonics)
        if best is None or series.rss[-1] < best.rss:
            # A series at f0/2 or f0/3 fits too, but with nothing in its first harmonic.
            sizes = np.abs(coefficients[1:])
            best = _Candidate(float(frequency), series.rss[-1], sizes[0] >= 0.5 * sizes.max())
        slope = 2 * np.pi * time * series.evaluate(1j * np.arange(n_harmonics + 1) * coefficients)
        step = (weights * slope) @ (values - series.evaluate(coefficients)) / (weights @ slope**2 + 1e-300)
        frequency += float(np.clip(step, -reach, reach))
    assert best is not None
    return best


def _false_alarm(rss: Floats, n_points: int, n_trials: float) -> float:
    """The chance that white noise fits as well at some frequency, with any number of these harmonics."""
    chances = []
    for order in range(1, rss.size):
        # The upper tail of the F distribution, which is a finite sum for 2K degrees of freedom.
        half, left = (n_points - 2 * order - 1) / 2, rss[order] / rss[0]
        terms = np.cumprod([1, *((half + j) / (j + 1) * (1 - left) for j in range(order - 1))])
        chances.append(5 * order * n_trials * left**half * terms.sum())
    return min(chances) * len(chances)
