"""The test: does a sinusoid in amplitude and phase fit better than scatter and slow wander alone?

The noise is fitted with the sinusoid and without it, and the likelihood ratio decides. A significant sinusoid
joins the template, and the test is repeated on what is left.
"""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.pilot import Pilot
from blazhko.analysis.folding import fold_orders
from blazhko.analysis.modulation.confounders import Confounders, Observer
from blazhko.analysis.modulation.cycles import gain_beside
from blazhko.analysis.modulation.nights import Nights
from blazhko.analysis.modulation.periodogram import Band, Periodogram, Scores, sinusoid_series
from blazhko.analysis.modulation.regression import BEND, NIGHTLY, POINT, WALK, NoiseFit
from blazhko.analysis.modulation.result import Evidence
from blazhko.analysis.modulation.rival import Rivals
from blazhko.analysis.modulation.template import Template, Term
from blazhko.arrays import Bools, Floats
from blazhko.errors import InputError
from blazhko.settings.analysis import ModulationSettings

# The most sinusoids, and the most plain waves.
MOST_SIGNALS = 6
# With fewer cycles, a sinusoid is only a bend.
FEWEST_CYCLES = 1.5
# A modulation has five parameters and the noise several more, so fewer nights cannot test one.
FEWEST_NIGHTS = 11
# Two sinusoids are told apart if one gains this many cycles on the other. Closer peaks pull each other.
BEATS_APART = 1.5
# A peak within this much of the best one's deviance has a chance of one in eight.
NEARLY_AS_WELL = 4.0


@dataclass(frozen=True)
class Trial:
    """`gain` is the likelihood ratio as a deviance."""

    peak: Evidence
    gain: float
    fit: NoiseFit


class Search:
    """After `run`, `template` has a term for each of the `accepted` trials, and `fit` is its fit."""

    def __init__(self, data: Data, pilot: Pilot, observer: Observer, settings: ModulationSettings) -> None:
        f0, self.settings = pilot.plan.f0, settings
        self.nights = nights = Nights.of(
            data, data.weights_without(pilot.plan.outliers), f0, settings.min_period
        )
        # A change from one cycle to the next, as between a binary's two eclipses, is no modulation.
        highest = min(1 / settings.min_period, f0 / 2 - 1 / nights.span)
        self.band = Band(nights, min(FEWEST_CYCLES, settings.min_cycles) / nights.span, highest)
        self.accepted: list[Trial] = []
        self.best_left: Trial | None = None
        self.periodograms: list[Periodogram] = []

        self.template = _first_template(data, pilot, nights, Confounders(data, pilot, nights, observer))
        self._generous = _generous_variances(self.template, pilot.noise)
        self._limits = np.outer([1e-8, 1e6], self._generous)
        self._limits[0, POINT] *= 1e4
        self.fit = self.template.regression.fit(self._generous, self._limits)
        self._settle(
            replace(self.template.improved(self.fit), follows_airmass=self._shows_airmass()), self.fit
        )

    def _shows_airmass(self) -> bool:
        """Its terms would only blunt the test in sparse data, so they must beat the odds of a false alarm."""
        confounders = self.template.confounders
        if not confounders.seasons.size:
            return False
        wider = self.template.regression.with_blocks({"airmass": confounders.airmass()})
        gain = self.fit.deviance - NoiseFit(wider, self.fit.variances).deviance
        return bool(gain > -2 * np.log(self.settings.false_alarm))

    @property
    def can_test(self) -> bool:
        return self.nights.starts.size >= FEWEST_NIGHTS and self.band.lowest < self.band.highest

    @property
    def small_sample_factor(self) -> float:
        """Bartlett's: in few nights, noise gains more than its share."""
        spare = self.nights.starts.size * (1 - self.fit.n_parameters / self.nights.time.size)
        return max(1 - 4 / spare, 0.0)

    @cached_property
    def result(self) -> Template:
        """The template with the values of the last fit."""
        return self.template.improved(self.fit)

    def run(self) -> None:
        if self.settings.period:
            self._impose(self.settings.period)
        self._seek()
        if self.settings.period:
            self.accepted[0] = replace(self.accepted[0], peak=self._evidence_for_given())

    def _seek(self) -> None:
        while self.can_test and len(self.accepted) < MOST_SIGNALS:
            trial, template = self._best_trial(), self.template
            if not trial:
                return
            shared = trial.fit["trial"].reshape(2, 2)
            is_large = np.hypot(*shared.T).max() >= self.settings.min_depth
            if not (is_large and trial.peak.false_alarm < self.settings.false_alarm):
                self.best_left = trial
                return
            rivals = Rivals(template, trial.peak.frequency, trial.fit, self.steady_fit(), self.band.highest)
            if len(template.waves) < MOST_SIGNALS and (wave := rivals.better_wave()):
                del self.periodograms[-1]
                self._settle(replace(template, waves=(*template.waves, wave)), self.fit)
            else:
                peak = replace(trial.peak, is_lone=rivals.is_lone_side_peak)
                self._accept(self._best_alias(replace(trial, peak=peak)))
            self._polish()

    def _impose(self, period: float) -> None:
        """A period that the user has set joins the template first, whatever it gains."""
        if not (self.can_test and 1 / self.band.highest <= period <= self.nights.span):
            raise InputError(
                f"modulation.period {period:g} d cannot be fitted to {self.nights.starts.size} nights in "
                f"{self.nights.span:.4g} d; it needs {FEWEST_NIGHTS} nights, and must lie between two "
                "pulsation periods and that span",
                "fit_failed",
            )
        self.periodograms.append(Periodogram(self.band, self.fit))
        self._accept(self._test(np.array([1 / period])), is_given=True)
        self._polish()

    def _evidence_for_given(self) -> Evidence:
        """One frequency is tried. A weak modulation may show only once a stronger one has been fitted."""
        (given, *others), gain = self.template.terms, self.accepted[0].gain
        if others:
            gain = max(gain, gain_beside(others, self.fit, "shared 0") * self.small_sample_factor)
        return Evidence(given.frequency, float(chdtrc(given.shared.size, gain)))

    def _accept(self, trial: Trial, is_given: bool = False) -> None:
        self.accepted.append(trial)
        template = self.template.improved(trial.fit)
        own = np.zeros((template.orders.size, 2, 2))
        term = Term(trial.peak.frequency, trial.fit["trial"].reshape(2, 2), own, is_given)
        self._settle(replace(template, terms=(*template.terms, term)), trial.fit)

    def _polish(self) -> None:
        """Gauss-Newton steps, until the next would move no sinusoid by two errors. Three are ample."""
        for _ in range(3):
            self._settle(self.template.improved(self.fit), self.fit)
            if all(self._step_of_term(number) < 2 for number in range(len(self.template.terms))):
                return

    def _step_of_term(self, number: int) -> float:
        """The largest change that the fit asks of the first harmonic's four weights, over its error."""
        term, blocks = self.template.terms[number], (f"shared {number}", f"first {number}")
        step = sum(self.fit[block] for block in blocks) - (term.shared + term.own[0]).ravel()
        covariance = self.fit.covariance(*blocks).reshape(2, 4, 2, 4).sum(axis=(0, 2))
        return float(np.abs(step / np.sqrt(np.diag(covariance))).max())

    def _settle(self, template: Template, like: NoiseFit) -> None:
        self.template, self.fit = template, template.regression.fit(self._start(like), self._limits)
        self._steady: NoiseFit | None = None

    def _start(self, like: NoiseFit) -> Floats:
        """A variance that has fallen to nothing would not rise again."""
        return np.maximum(like.variances, 1e-4 * self._generous)

    def steady_fit(self) -> NoiseFit:
        """The fit in which nothing wanders."""
        self._steady = self._steady or self.fit_without_wander([0, 1])
        return self._steady

    def fit_without_wander(self, quantities: list[int]) -> NoiseFit:
        """Of the amplitude (0), the phase (1) or both."""
        limits, held = self._limits.copy(), np.add.outer([WALK.start, BEND.start], quantities).ravel()
        limits[1, held] = limits[0, held]
        # The scatter between nights must take over what the wander held.
        start = self._start(self.fit)
        by_kind = start[NIGHTLY].reshape(self.fit.by_kind.shape)
        by_kind[:, quantities] += self.template.slow[quantities].var(axis=1)
        return self.template.regression.fit(start, limits)

    def _best_trial(self) -> Trial | None:
        """Wander can take up a strong slow modulation, which then shows only in the fit without it."""
        allowed, steady = self._allowed(), self.steady_fit()
        self.periodograms.append(periodogram := Periodogram(self.band, self.fit))
        frequencies = periodogram.peaks(allowed, 5)
        if not frequencies.size:
            return None
        # The periodogram cannot show what the terms of the seasons have taken beyond their priors.
        seasons = self.template.confounders.seasons
        is_open = self.band.holds(seasons) & (np.interp(seasons, periodogram.frequency, allowed) == 1)
        trials = [self._test(np.append(frequencies, seasons[is_open]))]
        if steady.deviance > self.fit.deviance + trials[0].gain:
            for frequency in Periodogram(self.band, steady).peaks(allowed, 1):
                if abs(frequency - trials[0].peak.frequency) * self.nights.span > 0.1:
                    trials.append(self._test(np.array([frequency])))
        # Beside a bend, a remnant of the modulation can be significant, or a vast wave that the bend cancels.
        # The modulation itself is as large as the change that is seen.
        if significant := [each for each in trials if each.peak.false_alarm < self.settings.false_alarm]:
            seen = np.sqrt(2 * self.template.slow.var(axis=1).sum()) + 1e-300
            return min(significant, key=lambda trial: abs(np.log(np.linalg.norm(trial.fit["trial"]) / seen)))
        return min(trials, key=lambda trial: trial.peak.false_alarm)

    def _best_alias(self, trial: Trial) -> Trial:
        """Short visits that lie far apart make a comb of peaks. The shape within the visits must decide.

        The wander blurs that shape, so each tooth is judged with a noise that is fitted to it.
        """
        best, fit, nights = trial.peak.frequency, trial.fit, self.nights
        if nights.cycles_in_a_row(best) >= self.settings.min_cycles:
            return trial
        regression, allowed, fits = self.template.regression, self._allowed(), dict[float, NoiseFit]()
        while True:
            is_near = np.abs(self.band.grid.frequency / best - 1) * nights.cycles_covered(best) < 1
            sharper = Periodogram(self.band, NoiseFit(regression, fit.variances))
            for tooth in [best, *sharper.peaks(allowed & is_near, 5)]:
                if all(abs(tooth - tried) * nights.span > 0.5 for tried in fits):
                    with_it = regression.with_blocks({"trial": self.template.sliding_block(tooth)})
                    fits[tooth] = with_it.fit(self._start(fit), self._limits)
            last, (best, fit) = best, min(fits.items(), key=lambda item: item[1].deviance)
            if best == last:
                break
        moved = self._test(np.array([best]))
        gains = np.array([fit.deviance - each.deviance for each in fits.values()])
        alias = self._alias(best, np.array(list(fits)), gains)
        return replace(trial, peak=replace(trial.peak, frequency=best, alias=alias), fit=moved.fit)

    def _test(self, frequencies: Floats) -> Trial:
        """The best of these peaks, by the likelihood ratio."""
        scores, handicap = (
            Scores(self.fit, sinusoid_series(self.nights, frequencies)),
            2 * np.log(frequencies),
        )
        best = int(np.argmax(scores.values - handicap))
        frequency, regression = float(frequencies[best]), self.template.regression
        with_it = regression.with_blocks({"trial": self.template.trial_block(frequency)})
        fit = with_it.fit(self._start(self.fit), self._limits, n_tested=4)
        without = min(self.fit.deviance, NoiseFit(regression, fit.variances).deviance)
        gain = max(without - fit.deviance, 0)
        if self.accepted:
            gain = min(gain, gain_beside(self.template.terms, fit, "trial"))
        gain *= self.small_sample_factor

        per_score = gain / (scores.values[best] + 1e-300)
        gains, merits = per_score * scores.without_each_night(), per_score * scores.values - handicap
        threshold = self.band.threshold(self.settings.false_alarm, np.array(frequency))
        others = np.delete(gains - handicap, best, axis=1)
        has_rival = gain > threshold and (gains[:, best] - handicap[best] - NEARLY_AS_WELL < others.T).any()
        is_fragile = bool(has_rival or ((gains[:, best] > threshold) != (gain > threshold)).any())
        alias = self._alias(frequency, frequencies, merits - merits[best])
        peak = Evidence(frequency, self.band.false_alarm(gain, frequency), is_fragile, alias=alias)
        return Trial(peak, gain, fit)

    def _alias(self, best: float, frequencies: Floats, gains: Floats) -> float | None:
        """The furthest in period of the peaks that fit nearly as well. `gains` are over the best one's."""
        is_distinct = np.abs(frequencies - best) * self.nights.span > 0.5
        others = frequencies[is_distinct & (gains > -NEARLY_AS_WELL)]
        return float(others[np.abs(1 / others - 1 / best).argmax()]) if others.size else None

    def _allowed(self) -> Bools:
        frequency = self.band.grid.frequency
        allowed = self.band.holds(frequency)
        for term in self.template.terms:
            # Far nights lengthen the span, but do not narrow the peak of cycles that vary.
            reach = BEATS_APART / self.nights.cycles_covered(term.frequency)
            allowed &= np.abs(frequency / term.frequency - 1) > reach
        # What has not repeated is left to the wander. As a sinusoid it would shift the mean amplitude.
        # The first need only be seen once through. With less, a vast swing in a gap would fit the rest.
        fewest = self.settings.min_cycles if self.template.terms else min(self.settings.min_cycles, 1)
        allowed[: bisect_left(frequency, fewest, key=self.nights.cycles_covered)] = False
        return allowed


def _first_template(data: Data, pilot: Pilot, nights: Nights, confounders: Confounders) -> Template:
    """The pilot's shape. Harmonics that the sampling folds next to the first join it, however high."""
    f0, count = pilot.plan.f0, pilot.shape.size
    folding = np.add.outer([-1, 1], fold_orders(f0, data.cadence, reach=0.5, most=100))
    orders = np.union1d(np.arange(1, count + 3), folding[folding > 0]).astype(np.int64)
    values, *slow = map(nights.take, (pilot.values, pilot.envelope - 1, pilot.phase_shift))
    shape = np.pad(pilot.shape, (0, orders.size - count))
    return Template(nights, confounders, f0, values, np.zeros(values.size), orders, shape, np.array(slow))


def _generous_variances(template: Template, noise: float) -> Floats:
    """Each source alone could make the residuals, and the slow ones the pilot's changes as well."""
    nights, regression = template.nights, template.regression
    nightly = noise**2 / 4 / (np.bincount(regression.source, np.mean(regression.changes**2, axis=1)) + 1e-30)
    bend = nightly[:2] + template.slow.var(axis=1)
    return np.concatenate([[noise**2], bend / nights.span, bend, np.tile(nightly, nights.kind.max() + 1)])
