"""A quick first model: splines for the lowest harmonics, and a fixed shape that follows them for the rest.

It refines f0, and finds the instrument's trend, steps and glitches before any model is chosen.
"""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.drift import with_drift_if_plausible
from blazhko.analysis.fitting.instrument import Instrument
from blazhko.analysis.fitting.outliers import with_eclipses_masked, with_points_left_out
from blazhko.analysis.fitting.problem import Fitted, Plan, Problem
from blazhko.analysis.fitting.trend import TrendSmoother
from blazhko.analysis.folding import fold_orders
from blazhko.analysis.harmonic_series import HarmonicSeries
from blazhko.arrays import Floats, Ints
from blazhko.model.basis import Basis
from blazhko.model.curves import amplitude_and_phase

LOW_HARMONICS = 3
# Before the phase is known, a modulation smears out the harmonics above this one.
FIRST_HARMONICS = 8
# Rounds go on past the fewest for as long as they find new glitches.
FEWEST_ROUNDS, MOST_ROUNDS = 3, 6
# Side peaks lie this near their harmonic, in cycles a day.
SIDE_PEAK_BAND = 0.35
FOLD_SHRINKAGE = 0.01


@dataclass(frozen=True)
class Pilot:
    plan: Plan  # of the low harmonics
    high_harmonics: Floats  # their sum at each point
    n_harmonics: int  # a first guess at K
    amplitude: float
    noise: float


@dataclass(frozen=True)
class PilotOptions:
    max_harmonics: int
    outlier_sigma: float
    refine_f0: bool
    follow_instrument: bool


def run_pilot(data: Data, f0: float, basis: Basis, options: PilotOptions) -> Pilot:
    plan, shape = _start(data, f0, basis, options)
    for round_number in range(1, MOST_ROUNDS + 1):
        prior = shrinkage(data, plan.f0, plan.n_harmonics, shape.amplitude, shape.noise)
        problem = Problem(data, replace(plan, shrinkage=prior), known=shape.high)
        fitted = problem.fit(refit_trend=True, choose_scaling=round_number == FEWEST_ROUNDS)
        trend, cos, sin = fitted.model.weights_at(data.time, slice(3))
        envelope, swing = amplitude_and_phase(cos, sin)
        phase = 2 * np.pi * plan.f0 * (data.time - data.epoch) + swing
        values = fitted.star + fitted.residual - trend
        plan = _leave_out(data, fitted.plan, fitted.residual, phase, options.outlier_sigma)
        shape = _Shape(data, plan, phase, envelope, values, options.max_harmonics)
        if options.refine_f0:
            f0 = plan.f0 + _frequency_offset(data, fitted, envelope, swing)
            plan = replace(plan, frequencies=f0 * np.arange(1, plan.n_harmonics + 1))
        if round_number < FEWEST_ROUNDS:
            plan = replace(plan, instrument=with_drift_if_plausible(data, plan.instrument, envelope))
        elif plan.masked.size == fitted.plan.masked.size:
            break
    noise = min(shape.noise, np.sqrt(fitted.solution.mse))
    return Pilot(plan, shape.high, shape.n_harmonics, float(envelope.mean()), noise)


def shrinkage(data: Data, f0: float, n_harmonics: int, amplitude: float, noise: float) -> Floats:
    """σ² over the prior variance of each curve, for a prior deviation of 2A₁/k² on harmonic k.

    A harmonic that folds next to a lower one could pose as its side peak, and so take over a real
    modulation for a few parameters. Shrinking it by 1% makes that cost more than it saves.
    """
    k = np.arange(1, n_harmonics + 1)
    strength = (max(noise, 1e-4 * amplitude) * k**2 / (2 * amplitude)) ** 2
    strength[folds_onto_lower(f0, data.cadence, n_harmonics)] += FOLD_SHRINKAGE * data.time.size / 2
    return np.append(0, np.repeat(strength, 2))


def folds_onto_lower(f0: float, cadence: float | None, n_harmonics: int) -> Ints:
    """The places, from 0, of the harmonics that the sampling folds next to a lower one."""
    orders = fold_orders(f0, cadence, SIDE_PEAK_BAND, 2 * n_harmonics)
    return np.arange(orders[0] // 2 if orders else n_harmonics, n_harmonics)


class _Shape:
    """values ≈ envelope·Σ C_k·exp(ik·phase), and the part of it above the plan's harmonics."""

    def __init__(
        self, data: Data, plan: Plan, phase: Floats, envelope: Floats, values: Floats, most: int
    ) -> None:
        envelope = np.maximum(envelope / envelope.mean(), 1e-3)
        weights = data.weights_without(plan.outliers) * envelope**2
        series = HarmonicSeries(phase, values / envelope, weights, most)
        self.n_harmonics = series.best_order()
        coefficients = series.coefficients(self.n_harmonics)
        self.amplitude = float(np.abs(coefficients[1:]).max())
        self.noise = float(np.sqrt(series.rss[self.n_harmonics] / values.size))
        self.residual = values - envelope * series.evaluate(coefficients)
        coefficients[: plan.n_harmonics + 1] = 0
        self.high = envelope * series.evaluate(coefficients)


def _start(data: Data, f0: float, basis: Basis, options: PilotOptions) -> tuple[Plan, _Shape]:
    """A constant shape, which can tell only gross outliers, and a first trend in what it leaves."""
    n_low, instrument = min(LOW_HARMONICS, options.max_harmonics), Instrument.first_guess(data, f0)
    gross = _gross(instrument.remove(data)) if options.outlier_sigma else np.empty(0, np.int64)
    plan = Plan(f0 * np.arange(1, n_low + 1), n_low, basis, None, False, np.empty(0), instrument, gross)
    phase, most = 2 * np.pi * f0 * (data.time - data.epoch), min(options.max_harmonics, FIRST_HARMONICS)

    def constant_shape() -> _Shape:
        values = plan.instrument.remove(data) - data.level
        return _Shape(data, plan, phase, np.ones(phase.size), values, most)

    shape = constant_shape()
    if not options.follow_instrument:
        return plan, shape
    smoother = TrendSmoother(data.time, data.weights_without(gross), data.chunk, f0)
    trend, means = smoother.fit(shape.residual, smoother.best_cutoff(shape.residual), data.n_chunks)
    plan = replace(plan, instrument=replace(instrument, trend=trend, offset=instrument.offset + means))
    if options.outlier_sigma:
        # Splines would take up those harmonics of a blend that lie near the star's, and so hide it.
        residual = _left_by_constant_shapes(data, plan, phase, options.max_harmonics)
        plan = with_eclipses_masked(data, plan, residual, phase / (2 * np.pi))
    return plan, constant_shape()


def _left_by_constant_shapes(data: Data, plan: Plan, phase: Floats, most: int) -> Floats:
    """Each chunk has its own, since their scales are not yet known."""
    residual, weights = plan.instrument.remove(data) - data.level, data.weights_without(plan.outliers) + 1e-9
    for inside in (data.chunk == number for number in range(data.n_chunks)):
        n_harmonics = min(most, inside.sum() // 8)
        series = HarmonicSeries(phase[inside], residual[inside], weights[inside], n_harmonics)
        residual[inside] -= series.evaluate(series.coefficients(n_harmonics))
    return residual


def _leave_out(data: Data, plan: Plan, residual: Floats, phase: Floats, limit: float) -> Plan:
    plan = with_points_left_out(data, plan, residual, phase / (2 * np.pi), limit)
    return (
        replace(plan, outliers=np.union1d(plan.outliers, _gross(plan.instrument.remove(data))))
        if limit
        else plan
    )


def _frequency_offset(data: Data, fitted: Fitted, envelope: Floats, swing: Floats) -> float:
    """The slope of the phase, over 2π."""
    time = data.time - data.epoch
    slope = np.polyfit(time, swing, 1, w=np.sqrt(data.weights))[0]
    slope_err = np.sqrt(2 * fitted.solution.mse / time.size) / (envelope.mean() * time.std())
    # A slope within the noise is better left to the period search, which uses every harmonic.
    is_clear = abs(slope) > 3 * slope_err
    # Where the amplitude passes near zero, the phase loses count of its turns.
    keeps_count = envelope.min() > 0.05 * envelope.mean()
    return float(slope / (2 * np.pi)) if is_clear and keeps_count else 0.0


def _gross(values: Floats) -> Ints:
    """Points that lie outside the pulsation by more than its own range."""
    low, high = np.quantile(values, [0.03, 0.97])
    return np.flatnonzero((values < 2 * low - high) | (values > 2 * high - low))
