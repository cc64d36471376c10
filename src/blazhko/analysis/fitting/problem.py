"""The star's spline model, fitted together with the instrument."""

from dataclasses import dataclass, field, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.calibration import Calibration
from blazhko.analysis.fitting.drift import refit_drift
from blazhko.analysis.fitting.instrument import Instrument
from blazhko.analysis.fitting.trend import TrendSmoother
from blazhko.arrays import Floats, Ints
from blazhko.model.banded import Cholesky
from blazhko.model.basis import Basis
from blazhko.model.curves import Model
from blazhko.model.design import Design, carriers, check_size
from blazhko.model.smoothing import tune
from blazhko.model.swing import Swing, swung_carriers
from blazhko.model.system import Solution, System

MAX_INSTRUMENT_STEPS = 4
# The instrument has settled when a step moves the magnitudes by less than this share of the residuals.
SETTLED = 0.05
# Smaller scales look the same in flux and in magnitudes.
NEGLIGIBLE_SCALE = 0.003


@dataclass(frozen=True)
class Plan:
    """Everything that defines a fit. The first `n_harmonics` frequencies are f0, 2f0, …

    `shrinkage` is σ² over the prior variance of each curve. It keeps harmonics that fold onto each
    other apart. `outliers` are all the points left out. They include the `masked` ones, which lie in a
    glitch or in the eclipses of a blend, and stay out whatever their residuals.
    """

    frequencies: Floats
    n_harmonics: int
    basis: Basis
    tau: Floats | None
    tau_pinned: bool
    shrinkage: Floats
    instrument: Instrument
    outliers: Ints
    masked: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    blend_period: float | None = None
    swings: tuple[Swing, ...] = ()

    @property
    def f0(self) -> float:
        return float(self.frequencies[0])


@dataclass(frozen=True)
class Fitted:
    """`star` is the model at every point, and `residual` what it leaves once the instrument is removed."""

    plan: Plan
    solution: Solution
    model: Model
    star: Floats
    residual: Floats


class Problem:
    """The normal equations of a plan. They stay valid while only τ and the instrument change.

    `known` is a part of the star's light curve that is given, and so is not fitted.
    """

    def __init__(
        self, data: Data, plan: Plan, waves: Floats | None = None, known: Floats | float = 0.0
    ) -> None:
        n_curves = 2 * plan.frequencies.size + 1
        check_size(plan.basis, n_curves)
        self.data, self.plan = data, plan
        self.weights = data.weights_without(plan.outliers)
        waves = carriers(data.time - data.epoch, plan.frequencies) if waves is None else waves
        swung = swung_carriers(waves[:n_curves], plan.swings, data.time - data.epoch)
        self.design = Design(data.time, swung, plan.basis)
        self._known, self._corrected = known, plan.instrument.remove(data)
        ridge = plan.shrinkage / plan.basis.n_splines
        system = System.build(self.design, self._corrected - known, self.weights, ridge)
        self.system = replace(system, outside_edf=self._outside_edf())

    def fit(self, rounds: int = 1, refit_trend: bool = False, choose_scaling: bool = False) -> Fitted:
        """Update the instrument and τ in turn. Its trend and drift stay as they are unless `refit_trend`.

        With `choose_scaling`, first scale the chunks in flux or in magnitudes, whichever fits better.
        """
        if choose_scaling:
            self._choose_scaling()
        refit_trend &= self.plan.instrument.trend is not None
        if not (refit_trend or self.data.n_chunks > 1):
            return self.tune_tau()
        if self.plan.tau is None:
            self._solve()
        for _ in range(rounds):
            self._update_instrument(refit_trend)
            solution = self._solve()
        return self.fitted(solution)

    def tune_tau(self) -> Fitted:
        """Update τ alone."""
        return self.fitted(self._solve())

    def rejoined(self) -> Instrument:
        """Update the chunks' scales and offsets alone, in flux or in magnitudes."""
        self._choose_scaling()
        self._update_instrument(refit_trend=False)
        return self.plan.instrument

    def as_planned(self) -> Fitted:
        """The fit for the plan's own τ and instrument."""
        assert self.plan.tau is not None
        return self.fitted(self.system.solve(self.plan.tau))

    def fitted(self, solution: Solution) -> Fitted:
        plan = self.plan
        model = Model(plan.basis, plan.frequencies, solution.coefficients, self.data.epoch, plan.swings)
        star = self._known + self.design.evaluate(solution.coefficients)
        return Fitted(plan, solution, model, star, self._corrected - star)

    def _choose_scaling(self) -> None:
        first = self.plan.instrument
        if np.abs(first.scale - 1).max() < NEGLIGIBLE_SCALE or self.data.in_reference_band is not None:
            return
        trials = []
        for in_flux in (first.in_flux, not first.in_flux):
            self._use(replace(first, in_flux=in_flux))
            trials.append((self._update_instrument(refit_trend=False), self.plan.instrument))
        self._use(min(trials, key=lambda trial: trial[0])[1])

    def trend_smoother(self) -> TrendSmoother:
        return TrendSmoother(self.data.time, self.weights, self.data.chunk, self.plan.f0)

    def _outside_edf(self) -> float:
        trend = self.plan.instrument.trend
        return (trend.edf if trend else 0.0) + sum(swing.n_parameters for swing in self.plan.swings)

    def _use(self, instrument: Instrument) -> None:
        self.plan, self._corrected = replace(self.plan, instrument=instrument), instrument.remove(self.data)
        system = self.system.with_values(self.design, self._corrected - self._known, self.weights)
        self.system = replace(system, outside_edf=self._outside_edf())

    def _solve(self) -> Solution:
        tau = self.plan.tau
        is_given = self.plan.tau_pinned and tau is not None
        solution = self.system.solve(np.asarray(tau)) if is_given else tune(self.system, tau)
        self.plan = replace(self.plan, tau=solution.tau)
        return solution

    def _update_instrument(self, refit_trend: bool) -> float:
        """Alternate between the instrument and the splines at fixed τ. Returns the penalised RSS."""
        assert self.plan.tau is not None
        factor, calibration = self.system.factorise(self.plan.tau), None
        smoother = self.trend_smoother() if refit_trend else None
        for step in range(MAX_INSTRUMENT_STEPS):
            before = self._corrected
            if smoother:
                self._use(self._with_new_trend(smoother, factor, choose_cutoff=step == 0))
            star = self._star(factor.solve(self.system.rhs))
            residual = self._corrected - star
            if self.data.n_chunks > 1:
                start = self.plan.instrument
                calibration = calibration or Calibration(
                    self.data, self.weights, self.design, factor, start, star
                )
                self._use(calibration.step(start, residual))
            if self.weights @ (self._corrected - before) ** 2 < SETTLED**2 * self.weights @ residual**2:
                break
        return float(self.system.sum_squares - np.vdot(self.system.rhs, factor.solve(self.system.rhs)))

    def _star(self, centred_coefficients: Floats) -> Floats:
        return self.system.level + self._known + self.design.evaluate(centred_coefficients)

    def _with_new_trend(self, smoother: TrendSmoother, factor: Cholesky, choose_cutoff: bool) -> Instrument:
        """The instrument's trend takes over whatever the splines' own trend holds, and its drift follows."""
        data, instrument, coefficients = self.data, self.plan.instrument, factor.solve(self.system.rhs)
        assert instrument.trend
        star, own_trend = self._star(coefficients), self.design.evaluate(coefficients[:, :1])
        left = self._corrected - star + own_trend - np.average(own_trend, weights=self.weights)
        old_trend = instrument.trend.at(data.time)
        values = old_trend + instrument.gain(star, data.time, data.chunk) * left
        cutoff = smoother.best_cutoff(values) if choose_cutoff else instrument.trend.cutoff
        trend, means = smoother.fit(values, cutoff, data.n_chunks)
        moved = trend.at(data.time) + means[data.chunk] - old_trend
        instrument = replace(instrument, trend=trend, offset=instrument.offset + means)
        if not instrument.drift.size:
            return instrument
        first = Model(self.plan.basis, self.plan.frequencies[:1], coefficients[:, :3])
        envelope = np.hypot(*first.weights_at(data.time, slice(1, 3)))
        return refit_drift(data, self.weights, instrument, star, left - moved, envelope)
