"""A quick first model: splines for the lowest harmonics, and a fixed shape that follows them for the rest.

It finds the instrument's trend, steps and glitches, and the phase that the test for a modulation starts from.
"""

from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.bad_runs import BadRun, find_bad_runs
from blazhko.analysis.fitting.instrument import Instrument
from blazhko.analysis.fitting.outliers import with_eclipses_masked, with_points_left_out
from blazhko.analysis.fitting.plan import Plan
from blazhko.analysis.fitting.priors import harmonic_shrinkage
from blazhko.analysis.fitting.problem import Problem
from blazhko.analysis.fitting.trend import TrendSmoother
from blazhko.analysis.folding import up_to_nyquist
from blazhko.analysis.harmonic_series import HarmonicSeries
from blazhko.analysis.period.result import Period
from blazhko.arrays import Floats, Ints
from blazhko.model.basis import Basis
from blazhko.model.curves import Model
from blazhko.model.design import carriers

LOW_HARMONICS = 3
# Before the phase is known, a modulation smears out the harmonics above this one.
FIRST_HARMONICS = 8
# The first finds the steps, the second the glitches, and the third fits without them.
ROUNDS = 3


class Pilot:
    """At each point, corrected magnitudes ≈ trend + envelope·Σ shapeₖ·exp(ik·(2πf0·t + phase_shift)).

    The trend, the envelope and the phase are those of `model`, and without one only the plan's delay.
    """

    def __init__(self, data: Data, plan: Plan, model: Model | None, max_harmonics: int) -> None:
        self.plan, self.model = plan, model
        self.trend: Floats = np.full(data.time.size, data.level)
        envelope: Floats = np.ones(data.time.size)
        phase = 2 * np.pi * (plan.cycles(data) - plan.f0 * (data.time - data.epoch))
        if model:
            self.trend, (envelope, phase) = (
                model.weights_at(data.time, slice(1))[0],
                model.first_harmonic(data.time),
            )
        self.envelope, self.phase_shift = np.maximum(envelope / envelope.mean(), 1e-3), phase - phase.mean()
        self.values = plan.instrument.remove(data) - self.trend
        self.phase = 2 * np.pi * plan.f0 * (data.time - data.epoch) + self.phase_shift
        self._max_harmonics = max_harmonics
        self._fit_shape(data)

    def with_plan(self, data: Data, plan: Plan) -> "Pilot":
        """It may leave out other points, but must have the same instrument and frequencies."""
        pilot = copy(self)
        pilot.plan = plan
        if not np.array_equal(plan.outliers, self.plan.outliers):
            pilot._fit_shape(data)
        return pilot

    def _fit_shape(self, data: Data) -> None:
        weights, unswung = data.weights_without(self.plan.outliers), self.values / self.envelope
        self._series = HarmonicSeries(self.phase, unswung, weights * self.envelope**2, self._max_harmonics)
        highest = up_to_nyquist(self._max_harmonics * self.plan.f0, data.cadence)
        self.n_harmonics = self._series.best_order(round(highest / self.plan.f0))
        self._coefficients = self._series.coefficients(self.n_harmonics)
        self.shape = self._coefficients[1:]
        self.amplitude = float(np.abs(self.shape).max())
        self.noise = float(np.sqrt(self._series.rss[self.n_harmonics] / weights.size))
        if data.dense_runs:
            # A run's zero point is no noise of its points.
            squares = data.less_run_means(self.residual()) ** 2
            self.noise = float(np.sqrt(np.mean(weights * squares)))
        self.noise = max(self.noise, 1e-4 * self.amplitude)

    def residual(self) -> Floats:
        return self.values - self.envelope * self._series.evaluate(self._coefficients)

    def bad_runs(self, data: Data, limit: float, uncounted: Ints) -> list[BadRun]:
        """Where the cycles are not counted, a run that is out of step has no fault."""
        runs = [points for points in data.dense_runs if points[0] not in uncounted]
        return find_bad_runs(
            data, runs, self.values / self.envelope, self.phase, self.shape, self.plan.f0, limit
        )

    def high_harmonics(self) -> Floats:
        """The sum of those that the plan lacks."""
        is_high = np.arange(self._coefficients.size) > self.plan.n_harmonics
        return self.envelope * self._series.evaluate(self._coefficients * is_high)

    def plain_waves(self, data: Data, frequencies: list[float]) -> Floats:
        """The sum of these waves, each with its sum and difference with f0, as they fit the residuals."""
        combined = np.add.outer(frequencies, self.plan.f0 * np.array([0, -1, 1])).ravel()
        columns = carriers(data.time - data.epoch, combined)[1:].T
        root = np.sqrt(data.weights_without(self.plan.outliers))
        return columns @ np.linalg.lstsq(root[:, None] * columns, root * self.residual(), rcond=1e-6)[0]

    def shrinkage(self, n_harmonics: int) -> Floats:
        return harmonic_shrinkage(n_harmonics, self.amplitude, self.noise**2)


@dataclass(frozen=True)
class PilotOptions:
    max_harmonics: int
    outlier_sigma: float
    follow_instrument: bool


def run_pilot(data: Data, start: Plan, options: PilotOptions) -> tuple[Pilot, list[BadRun]]:
    """`start` comes from `first_plan`."""
    pilot, bad_runs = _start(data, start, options), list[BadRun]()
    waves = pilot.plan.waves(data)
    for round_number in range(1, ROUNDS + 1):
        plan = replace(pilot.plan, shrinkage=pilot.shrinkage(pilot.plan.n_harmonics))
        problem = Problem(data, plan, waves, known=pilot.high_harmonics())
        # A night sees half a cycle, which leaves free curves undetermined. The delay follows the phase there.
        if data.is_campaign:
            fitted = problem.fit_constant_curves()
        else:
            fitted = problem.fit(refit_trend=True, choose_scaling=round_number == ROUNDS)
        pilot, limit = Pilot(data, fitted.plan, fitted.model, options.max_harmonics), options.outlier_sigma
        # High harmonics that still followed the last round's curves would pass for glitches.
        star = problem.design.evaluate(fitted.solution.coefficients) + pilot.high_harmonics()
        residual = pilot.values + pilot.trend - star
        plan = with_points_left_out(
            data, fitted.plan, residual, pilot.phase / (2 * np.pi), limit, round_number
        )
        if limit and round_number < ROUNDS and data.dense_runs:
            bad_runs = pilot.with_plan(data, plan).bad_runs(data, limit, start.excluded)
            plan = replace(plan, excluded=np.concatenate([start.excluded, *(run.points for run in bad_runs)]))
        if limit:
            wild = np.append(plan.excluded, _gross(plan.instrument.remove(data)))
            plan = replace(plan, outliers=np.union1d(plan.outliers, wild))
        pilot = pilot.with_plan(data, plan)
    return pilot, bad_runs


def first_plan(data: Data, period: Period, basis: Basis, options: PilotOptions) -> Plan:
    n_low, instrument = min(LOW_HARMONICS, options.max_harmonics), Instrument.first_guess(data, period.f0)
    instrument = instrument.in_step_with(period.f0, period.delay, data.time)
    gross = _gross(instrument.remove(data)) if options.outlier_sigma else np.empty(0, np.int64)
    frequencies, outliers = period.f0 * np.arange(1, n_low + 1), np.union1d(gross, period.uncounted)
    plan = Plan(frequencies, n_low, basis, None, False, np.empty(0), instrument, outliers)
    return replace(plan, delay=period.delay, excluded=period.uncounted)


def _start(data: Data, plan: Plan, options: PilotOptions) -> Pilot:
    """A constant shape, which can tell only gross outliers, and a first trend in what it leaves."""
    instrument = plan.instrument
    pilot = Pilot(data, plan, None, most := min(options.max_harmonics, FIRST_HARMONICS))
    residual, is_followed = pilot.residual(), data.is_unbroken & options.follow_instrument
    if not is_followed.all():
        shared = _shared_by_nights(data, residual, np.flatnonzero(~is_followed))
        plan = replace(plan, nightly_error=shared, nightly_wave_error=shared)
    if not is_followed.any():
        return pilot.with_plan(data, plan)
    smoother = TrendSmoother(data, data.weights_without(plan.outliers), plan.f0)
    trend, means = smoother.fit(residual, smoother.best_cutoff(residual), data.n_chunks)
    plan = replace(plan, instrument=replace(instrument, trend=trend, offset=instrument.offset + means))
    if options.outlier_sigma:
        # Splines would take up those harmonics of a blend that lie near the star's, and so hide it.
        residual = _left_by_constant_shapes(data, plan, pilot.phase, options.max_harmonics)
        plan = with_eclipses_masked(data, plan, residual, pilot.phase / (2 * np.pi))
    return Pilot(data, plan, None, most)


def _shared_by_nights(data: Data, residual: Floats, points: Ints) -> float:
    """The variance of the nights' means, over that of the points about them. It errs on the high side."""
    residual, weights = residual[points], data.weights[points]
    night = np.unique(data.night[points], return_inverse=True)[1]
    means = np.bincount(night, weights * residual) / np.bincount(night, weights)
    squares = weights @ (residual - means[night]) ** 2 + 1e-6 * residual @ residual + 1e-300
    return float(means.var() * (residual.size - means.size) / squares)


def _left_by_constant_shapes(data: Data, plan: Plan, phase: Floats, most: int) -> Floats:
    """Each chunk has its own, since their scales are not yet known."""
    residual, weights = plan.instrument.remove(data) - data.level, data.weights_without(plan.outliers) + 1e-9
    for inside in (data.chunk == number for number in range(data.n_chunks)):
        n_harmonics = min(most, inside.sum() // 8)
        series = HarmonicSeries(phase[inside], residual[inside], weights[inside], n_harmonics)
        residual[inside] -= series.evaluate(series.coefficients(n_harmonics))
    return residual


def _gross(values: Floats) -> Ints:
    """Points that lie outside the pulsation by more than its own range."""
    low, high = np.quantile(values, [0.03, 0.97])
    return np.flatnonzero((values < 2 * low - high) | (values > 2 * high - low))
