"""Find the pulsation frequency, and tell it from its halves, doubles and aliases."""

import numpy as np
from scipy.special import betainc

from blazhko.analysis.data import Data
from blazhko.analysis.harmonic_series import HarmonicSeries
from blazhko.analysis.period.candidates import LONGEST_STEP, Candidate, Sample
from blazhko.analysis.significance import FALSE_ALARM, NoiseLevel, snr_threshold
from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.instruments import SIDEREAL_DAY, YEAR
from blazhko.settings.analysis import SelectSettings
from blazhko.spectra.fourier import FourierGrid, highest_peaks

# A rival within this much of the winner's score is reported as an alias.
CLEAR_MARGIN = 10.0
# Where the data hardly decide, the candidate that looks like an RR Lyrae star wins, by this much.
BENEFIT_OF_DOUBT = 8.0
# A given frequency is sought within this share of itself.
GIVEN_REACH = 0.03
# No RR Lyrae star is slower than this, and no Cepheid slower than the second. In cycles a day.
SLOW, SLOWEST_PULSATION = 0.4, 0.01
# Likewise for faster ones, and for δ Scuti stars of large amplitude.
FAST, FASTEST = 10.0, 25.0
# No δ Scuti star is quicker.
QUICKEST = 100.0
# From space, a change slower than this is the instrument's as often as not. It is removed, and is no rival.
SLOWEST_FROM_SPACE = 0.07
# This many peaks of the spectrum are tried, and the second number on each side of the range.
N_PEAKS, OUTSIDE_PEAKS = 12, 2


class PeriodSearch:
    def __init__(self, data: Data, settings: SelectSettings, given: float | None) -> None:
        self._data, self._given, self._is_given = data, given, bool(given)
        self._least_amplitude = settings.min_amplitude
        self._low, self._high = settings.min_frequency, settings.max_frequency
        self._place = f"from {self._low:g} to {self._high:g} /d"
        if given:
            reach = GIVEN_REACH * given + 1 / data.span
            self._low, self._high, self._place = (
                given - reach,
                given + reach,
                f"near the given f0 of {given:.6g} /d",
            )
        if data.span * (given or self._high) < 2:
            raise InputError(f"the data span {data.span:.3g} d, less than two cycles", "too_few_points")
        self._sample = Sample.of(data)
        if not self._sample.values.any():
            raise InputError("the brightness is constant", "no_pulsation")
        self._grid = FourierGrid(self._sample.time, max(1.5 * self._high + 2, FASTEST * self._looks_outside))

    def best(self) -> tuple[float, float | None]:
        """f0, and a rival that fits nearly as well. Raises InputError if there is no pulsation."""
        best, *rivals = self.rank()
        if not self._given:
            self._check_above_range(best)
        amplitude = self.check_significance(best)
        if self._given:
            return self._given, None
        if amplitude < self._least_amplitude:
            raise InputError(f"{self.describe(best, amplitude)}, below select.min_amplitude", "no_pulsation")
        distinct = (each for each in rivals if abs(each.frequency - best.frequency) * self._data.span > 1.5)
        rival = next(distinct, None)
        is_close = rival and rival.is_fundamental and rival.score - best.score < CLEAR_MARGIN
        return best.frequency, rival.frequency if rival and is_close else None

    def _check_above_range(self, best: Candidate) -> None:
        """From space no alias brings a quicker star into the range, and only its combinations would show."""
        sample = self._sample
        highest = (
            min(0.5 / float(np.median(np.diff(sample.time))), QUICKEST) if self._data.is_continuous else 0
        )
        if highest <= self._high or sample.without(best.frequency).values.var() < sample.values.var() / 2:
            return
        grid = FourierGrid(sample.time, highest)
        spectrum = grid.amplitude(sample.values, sample.weights)
        top = np.argmax(spectrum * (grid.frequency > self._low))
        noise = NoiseLevel.of(grid.frequency, spectrum, self._data.span).at(grid.frequency[top])
        if grid.frequency[top] > self._high and spectrum[top] > noise * snr_threshold(sample.time.size):
            raise InputError(
                f"the strongest peak, of {spectrum[top]:.2g} mag at {grid.frequency[top]:.5g} /d, lies above "
                f"the range {self._place}; raise select.max_frequency to analyse it",
                "no_pulsation",
            )

    def rank(self) -> list[Candidate]:
        """The candidates, best first.

        Nightly sampling copies a slow change to whole cycles a day, so one that fits better than any
        pulsation is taken out, and the search is made again.
        """
        for is_first in (True, False):
            spectrum = self._grid.amplitude(self._sample.values, self._sample.weights)
            ranked, slow = self._pulsations(spectrum), self._slow_change(spectrum)
            if slow.score > ranked[0].score or slow.frequency > min(self._slowest, self._low / 2):
                break
            if is_first:
                self._sample = self._sample.without(slow.frequency)
            elif not self._data.is_continuous:
                raise InputError(
                    f"a slow change fits better than any frequency {self._place}", "no_pulsation"
                )
        return ranked

    def check_significance(self, best: Candidate) -> float:
        """The amplitude of the first harmonic. Raises InputError if noise can explain it."""
        sample, span = self._sample, self._data.span
        series = HarmonicSeries(
            2 * np.pi * best.frequency * sample.time, sample.values, sample.weights, sample.order
        )
        coefficients = series.coefficients(sample.order)
        amplitude = float(abs(coefficients[1]))
        residual = sample.values - series.evaluate(coefficients)
        left = self._grid.amplitude(residual, sample.weights)
        snr = np.linalg.norm(coefficients[1:]) / NoiseLevel.of(self._grid.frequency, left, span).at(
            best.frequency
        )
        n_trials = max((self._high - self._low) * span, 2.0)
        false_alarm = _false_alarm(series.rss, _effective_points(residual, sample.weights), n_trials)
        if snr < snr_threshold(2 * n_trials) or false_alarm > FALSE_ALARM:
            raise InputError(f"{self.describe(best, amplitude)}, which noise can explain", "no_pulsation")
        return amplitude

    def describe(self, best: Candidate, amplitude: float) -> str:
        place = f" {self._place}" if self._is_given or self._low <= best.frequency <= self._high else ""
        return f"the strongest signal{place} has {amplitude:.2g} mag at {best.frequency:.5g} /d"

    @property
    def _slowest(self) -> float:
        """The lowest frequency that may win as a pulsation. It covers three cycles."""
        return max(SLOWEST_FROM_SPACE if self._data.is_continuous else SLOWEST_PULSATION, 3 / self._data.span)

    def _pulsations(self, spectrum: Floats) -> list[Candidate]:
        peaks = self._peaks(spectrum, max(self._low, 1.5 / self._data.span), self._high, N_PEAKS)
        if not peaks.size:
            raise InputError(f"the spectrum has no peak {self._place}", "no_pulsation")
        if self._looks_outside:
            slow = self._peaks(spectrum, self._slowest, min(self._low, SLOW), OUTSIDE_PEAKS)
            peaks = np.concatenate(
                [peaks, slow, self._peaks(spectrum, max(self._high, FAST), FASTEST, OUTSIDE_PEAKS)]
            )
        ranked = _best_first([self._sample.refine(frequency) for frequency in peaks])
        for frequency in self._relatives(np.array([ranked[0].frequency, peaks[0]])):
            if np.abs(frequency - peaks).min() * self._data.span > LONGEST_STEP:
                ranked.append(self._sample.refine(frequency))
                peaks = np.append(peaks, frequency)
        return _best_first(ranked)

    @property
    def _looks_outside(self) -> bool:
        """Nightly sampling copies slower and faster stars into the range of the search."""
        return not (self._is_given or self._data.is_continuous)

    def _relatives(self, frequencies: Floats) -> Floats:
        """What these may be harmonics of, and what the first may be an alias of."""
        relatives = np.outer(frequencies, [1 / 2, 1 / 3, 2]).ravel()
        if self._looks_outside:
            shifts = np.outer([1, 1 / SIDEREAL_DAY], [-2, -1, 1, 2]).ravel()
            relatives = np.append(
                relatives, np.abs(frequencies[0] + np.append(shifts, np.array([1, -1]) / YEAR))
            )
        allowed = (relatives >= max(self._low, 1.5 / self._data.span)) & (relatives <= self._high)
        if not self._is_given:
            allowed |= (relatives >= self._slowest) & (relatives < SLOW)
        return relatives[allowed | (self._looks_outside & (relatives > FAST) & (relatives < FASTEST))]

    def _slow_change(self, spectrum: Floats) -> Candidate:
        peaks = self._peaks(spectrum, 0, min(self._slowest, self._low / 2), OUTSIDE_PEAKS)
        trials = [self._sample.refine(frequency) for frequency in (*peaks, 0.7 / self._data.span)]
        return min(trials, key=lambda candidate: candidate.score)

    def _peaks(self, spectrum: Floats, low: float, high: float, count: int) -> Floats:
        frequency = self._grid.frequency
        return frequency[highest_peaks(spectrum * ((frequency >= low) & (frequency <= high)), count)]


def _best_first(candidates: list[Candidate]) -> list[Candidate]:
    return sorted(
        candidates,
        key=lambda each: (not each.is_fundamental, each.score - BENEFIT_OF_DOUBT * each.is_like_rr_lyrae),
    )


def _effective_points(residual: Floats, weights: Floats) -> float:
    """All the points if the errors describe the scatter. Otherwise the few with large weights decide.

    At worst the scatter is the same whatever the error, which leaves Kish's effective sample size.
    """
    squares = weights * residual**2 + 1e-300
    fewest = weights.sum() ** 2 / (weights**2).sum()
    return float(np.clip(squares.sum() / np.average(squares, weights=weights), fewest, residual.size))


def _false_alarm(rss: Floats, n_points: float, n_trials: float) -> float:
    """The chance that white noise fits as well at some frequency, with any number of these harmonics."""
    order = np.arange(1, rss.size)
    # The upper tail of the F distribution.
    once = betainc(np.maximum(n_points - 2 * order - 1, 1) / 2, order, rss[1:] / rss[0])
    return float((5 * order * n_trials * once).min() * order.size)
