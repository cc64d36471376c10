"""Which modulation frequencies are worth testing, and how often noise alone would do as well."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaincc

from blazhko.analysis.modulation.nights import Nights
from blazhko.analysis.modulation.regression import NoiseFit
from blazhko.arrays import Bools, Floats
from blazhko.spectra.fourier import FourierGrid, highest_peaks, summit_offset

# Visits that lie years apart make a comb of peaks, whose power is only a rough guide to their exact score.
SCORED_PEAKS = 30


@dataclass(frozen=True)
class Band:
    """The frequencies that are searched."""

    nights: Nights
    lowest: float
    highest: float

    @cached_property
    def grid(self) -> FourierGrid:
        return FourierGrid(self.nights.centres, self.highest + 1 / self.nights.span, oversampling=6)

    def holds(self, frequency: Floats) -> Bools:
        return (frequency >= self.lowest) & (frequency <= self.highest)

    def expected_peaks(self, gain: Floats | float, frequency: Floats | float) -> Floats:
        """How often noise gains this much deviance from four parameters, by Rice's formula (Baluev 2009).

        Blazhko periods are spread about evenly in their logarithm, and so the false alarms are spread
        likewise: a peak counts as if the whole band were as crowded, in that logarithm, as its own part.
        """
        height = np.maximum(gain, 0) / 2
        width = (
            frequency * np.log(self.highest / self.lowest) * np.sqrt(4 * np.pi) * self.nights.centres.std()
        )
        return gammaincc(2, height) + width * np.maximum(height, 1.5) ** 1.5 * np.exp(-height)

    def false_alarm(self, gain: float, frequency: float) -> float:
        return float(-np.expm1(-self.expected_peaks(gain, frequency)))

    def threshold(self, false_alarm: float, frequency: Floats) -> Floats:
        """The gain that has this false-alarm probability."""
        gain = np.full(np.shape(frequency), 30.0)
        for _ in range(6):
            gain += 2 * np.log(self.expected_peaks(gain, frequency) / -np.log1p(-false_alarm))
        return gain


def sinusoid_series(nights: Nights, frequencies: Floats) -> Floats:
    """(nights, 2, 4 for each frequency): a cosine and a sine in the amplitude, then in the phase."""
    angle = 2 * np.pi * np.outer(nights.centres, frequencies)
    waves = np.stack([np.cos(angle), np.sin(angle)], axis=2)
    return np.einsum("qr,nfw->nqfrw", np.eye(2), waves).reshape(len(angle), 2, -1)


class Periodogram:
    """About what a modulation of each frequency takes off the χ², with the noise held as `fit` has it."""

    def __init__(self, band: Band, fit: NoiseFit) -> None:
        self._band, self._fit, self.frequency = band, fit, band.grid.frequency
        # What the data can say of a sinusoid changes slowly with its frequency.
        self._samples = np.geomspace(band.lowest, band.highest, 14)
        series = sinusoid_series(band.nights, self._samples)
        information = np.einsum("nqk,nqk->k", series, fit.pull_of(series)[:, :2]).reshape(-1, 2, 2)
        self._information = np.maximum(information.mean(axis=2).T, 1e-12)
        amplitude, phase = (np.abs(band.grid.transform(pull)) ** 2 for pull in fit.pull.T[:2])
        self.power: Floats = amplitude / self.information(self.frequency, 0) + phase / self.information(
            self.frequency, 1
        )

    def information(self, frequency: Floats, quantity: int) -> Floats:
        """1/error² of a sinusoid's size, in the amplitude (0) or the phase (1)."""
        logs = np.log(frequency.clip(self._band.lowest)), np.log(self._samples)
        return np.exp(np.interp(*logs, np.log(self._information[quantity])))

    def peaks(self, allowed: Bools, count: int) -> Floats:
        """The frequencies of those that noise makes most seldom."""
        places = np.array(highest_peaks(self.power, self.power.size), np.int64)
        places = places[allowed[places]]
        places = places[np.argsort(2 * np.log(self.frequency[places]) - self.power[places])[:SCORED_PEAKS]]
        if not places.size:
            return np.empty(0)
        offsets = np.array([summit_offset(self.power, place) for place in places])
        frequencies = self.frequency[places] + self._band.grid.step * offsets
        gains = self._gains(frequencies)
        best = np.argsort(2 * np.log(frequencies) - gains)[:count]
        return self._summits(frequencies[best], gains[best])

    def _gains(self, frequencies: Floats) -> Floats:
        return Scores(self._fit, sinusoid_series(self._band.nights, frequencies)).values

    def _summits(self, frequencies: Floats, gains: Floats) -> Floats:
        """Of the exact gains. The rough power leans away from what the fit has taken out beside a peak."""
        step = self._band.grid.step
        below, above = self._gains(np.append(frequencies - step, frequencies + step)).reshape(2, -1)
        offsets = (above - below) / np.maximum(2 * (2 * gains - above - below), 1e-300)
        return np.clip(frequencies + step * offsets.clip(-2, 2), self._band.lowest, self._band.highest)


class Scores:
    """Exactly what a modulation of each of a few frequencies takes off the χ², also without each night."""

    def __init__(self, fit: NoiseFit, series: Floats, n_terms: int = 4) -> None:
        """`series` (nights, 2, k) has `n_terms` in a row for each trial."""
        by_trial = series.reshape(len(series), 2, -1, n_terms)
        self._fit, self._pulls = fit, fit.pull_of(series).reshape(*fit.pull.shape, -1, n_terms)
        self._sums = np.einsum("nqfa,nq->fa", by_trial, fit.pull[:, :2])
        self.information = np.einsum("nqfa,nqfb->fab", by_trial, self._pulls[:, :2])
        self.values = _explained(self._sums, self.information)

    def without_each_night(self) -> Floats:
        """(nights, trials). Leaving a night out is freeing each of its own changes."""
        freed = np.linalg.pinv(self._fit.information, rtol=1e-9, hermitian=True)
        freed = (freed @ self._pulls.reshape(*freed.shape[:2], -1)).reshape(self._pulls.shape)
        sums = self._sums - np.einsum("nqfa,nq->nfa", freed, self._fit.pull)
        return _explained(sums, self.information - np.einsum("nqfa,nqfb->nfab", freed, self._pulls))


def _explained(sums: Floats, information: Floats) -> Floats:
    ridge = (1e-9 * np.abs(information).max() + 1e-30) * np.eye(sums.shape[-1])
    return (sums * np.linalg.solve(information + ridge, sums[..., None])[..., 0]).sum(axis=-1)
