"""The star's spline model, fitted together with the instrument."""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.calibration import Calibration
from blazhko.analysis.fitting.instrument import Instrument
from blazhko.analysis.fitting.night_errors import nightly_weighting
from blazhko.analysis.fitting.plan import Plan
from blazhko.analysis.fitting.priors import harmonic_shrinkage
from blazhko.analysis.fitting.trend import TrendSmoother
from blazhko.analysis.sampling import long_gaps, once_a_night
from blazhko.arrays import Floats
from blazhko.model.curves import Model
from blazhko.model.design import Design, check_size
from blazhko.model.reverting import RevertingSystem
from blazhko.model.smoothing import STIFFEST, tune
from blazhko.model.system import Factor, Solution, System

MAX_INSTRUMENT_STEPS = 4
# The instrument has settled when a step moves the magnitudes by less than this share of the residuals.
SETTLED = 0.05
# Smaller scales look the same in flux and in magnitudes.
NEGLIGIBLE_SCALE = 0.003


@dataclass(frozen=True)
class Fitted:
    """`star` is the model at every point, and `residual` what it leaves once the instrument is removed."""

    plan: Plan
    solution: Solution
    model: Model
    star: Floats
    residual: Floats

    def plan_for_own_noise(self) -> Plan | None:
        """The plan with the harmonics' priors set against this fit's noise, if that is under half of theirs.

        Too much shrinkage takes a harmonic out of its mean and into its curves, which fade in every gap.
        """
        plan, count = self.plan, 2 * self.plan.n_harmonics + 1
        cos, sin = self.solution.coefficients[:, 1:count].reshape(-1, plan.n_harmonics, 2).T
        amplitude = np.median(np.hypot(cos, sin), axis=1).max()
        due = harmonic_shrinkage(plan.n_harmonics, amplitude, self.solution.sigma2)
        if not 4 * due[1] < plan.shrinkage[1]:
            return None
        return replace(plan, shrinkage=np.append(due, plan.shrinkage[count:]))


class Problem:
    """The normal equations of a plan. They stay valid while only τ and the instrument change.

    `known` is a part of the star's light curve that is given, and so is not fitted.
    `waves` may be those of a plan with further frequencies.
    """

    def __init__(
        self, data: Data, plan: Plan, waves: Floats | None = None, known: Floats | None = None
    ) -> None:
        n_curves = 2 * plan.frequencies.size + 1
        check_size(plan.basis, n_curves)
        self.data, self.plan = data, plan
        self.weights = data.weights_without(plan.outliers)
        self.design = Design(data.time, (plan.waves(data) if waves is None else waves)[:n_curves], plan.basis)
        self.weighting = nightly_weighting(data, plan, self.design, self.weights)
        self._known, self._corrected = known, plan.instrument.remove(data)
        kind = System if plan.tau_pinned else RevertingSystem
        system = kind.build(self.design, self._less_known(), self.weighting, plan.shrinkage)
        self.system = replace(system, outside_edf=self._outside_edf())

    def fit(self, refit_trend: bool = False, choose_scaling: bool = False) -> Fitted:
        """Update the instrument and τ in turn. Its trend stays as it is unless `refit_trend`.

        With `choose_scaling`, first scale the chunks in flux or in magnitudes, whichever fits better.
        """
        refit_trend &= self.plan.instrument.trend is not None
        if not (refit_trend or self.data.n_chunks > 1):
            return self.tune_tau()
        # A pull to the mean would take a slow change for steps between the chunks.
        tau = self.system.first_tau(memory=100) if self.plan.tau is None else self.plan.tau
        factor = self.system.factorise(tau)
        if choose_scaling:
            self._choose_scaling(factor)
        self._update_instrument(factor, refit_trend)
        del factor
        return self.tune_tau()

    def fit_constant_curves(self) -> Fitted:
        """Update the instrument for a star that keeps its shape. The plan is left without a τ."""
        tau = np.full((2, self.system.gram.size), STIFFEST * self.system.data_weight)
        self.plan = replace(self.plan, tau=tau)
        if self.data.n_chunks > 1:
            self._update_instrument(self.system.factorise(tau), refit_trend=False)
        fitted = self.as_planned()
        return replace(fitted, plan=replace(fitted.plan, tau=None))

    def in_own_noise(self, fitted: Fitted) -> Fitted:
        """`fitted` is this problem's last fit. It is redone if its priors assumed far more noise."""
        if not (plan := fitted.plan_for_own_noise()):
            return fitted
        self.plan, self.system = plan, replace(self.system, ridge=plan.shrinkage)
        return self.tune_tau()

    def tune_tau(self) -> Fitted:
        """Update τ alone."""
        return self.fitted(self._solve())

    def as_planned(self) -> Fitted:
        """The fit for the plan's own τ and instrument."""
        assert self.plan.tau is not None
        return self.fitted(self.system.solve(self.plan.tau))

    def fitted(self, solution: Solution) -> Fitted:
        # A night that is left out says no more of the curves than a gap does.
        plan, seen = self.plan, np.delete(self.data.time, self.plan.excluded)
        if rest := solution.rest:
            # Beside a large slow change, the fit's own constants are so loose that they make no shape.
            mean = plan.basis.mean_over(once_a_night(seen)) @ solution.coefficients
            rest = replace(rest, value=mean, gaps=np.ravel(long_gaps(seen)), ends=seen[[0, -1]])
        model = Model(
            plan.basis,
            plan.frequencies,
            solution.coefficients,
            self.data.epoch,
            plan.swings,
            rest,
            plan.f0_err,
            plan.delay,
        )
        star = self.design.evaluate(solution.coefficients)
        if plan.excluded.size:
            star[plan.excluded] = model.predict(self.data.time[plan.excluded])
        if self._known is not None:
            star += self._known
        return Fitted(plan, solution, model, star, self._corrected - star)

    def _choose_scaling(self, factor: Factor) -> None:
        first = self.plan.instrument
        if np.abs(first.scale - 1).max() < NEGLIGIBLE_SCALE or self.data.in_reference_band is not None:
            return
        trials = []
        for in_flux in (first.in_flux, not first.in_flux):
            self._use(replace(first, in_flux=in_flux))
            trials.append((self._update_instrument(factor, refit_trend=False), self.plan.instrument))
        self._use(min(trials, key=lambda trial: trial[0])[1])

    def trend_smoother(self) -> TrendSmoother:
        return TrendSmoother(self.data, self.weights, self.plan.f0)

    def _outside_edf(self) -> float:
        trend = self.plan.instrument.trend
        return (trend.edf if trend else 0.0) + sum(swing.n_parameters for swing in self.plan.swings)

    def _use(self, instrument: Instrument) -> None:
        if self._copied is not None:
            self._known = self._copied * (self.plan.instrument.scale / instrument.scale)[self.data.chunk]
        self.plan, self._corrected = replace(self.plan, instrument=instrument), instrument.remove(self.data)
        system = self.system.with_values(self.design, self._less_known(), self.weighting)
        self.system = replace(system, outside_edf=self._outside_edf())

    @property
    def _copied(self) -> Floats | None:
        """The known part follows curves that hold the steps between chunks, unless those are constant."""
        return None if self.data.is_campaign else self._known

    def _less_known(self) -> Floats:
        return self._corrected if self._known is None else self._corrected - self._known

    def _solve(self) -> Solution:
        plan = self.plan
        if plan.tau_pinned:
            solution = tune(self.system) if plan.tau is None else self.system.solve(plan.tau)
        else:
            # The prior on an extra frequency's mean bounds its changes too. Free waves that overlap would
            # grow to magnitudes and cancel each other and the harmonics, so as to fit red noise.
            least = np.outer([0, 1], plan.shrinkage)
            least[:, : 2 * plan.n_harmonics + 1] = 0
            solution = tune(self.system, plan.tau, least=least)
        self.plan = replace(plan, tau=solution.tau)
        return solution

    def _update_instrument(self, factor: Factor, refit_trend: bool) -> float:
        """Alternate between the instrument and the splines at fixed τ. Returns the penalised RSS."""
        calibration, smoother = None, self.trend_smoother() if refit_trend else None
        for step in range(MAX_INSTRUMENT_STEPS):
            before = self._corrected
            if smoother:
                self._use(self._with_new_trend(smoother, factor, choose_cutoff=step == 0))
            star = self._star(factor.solve(self.system.rhs))
            residual = self._corrected - star
            if self.data.n_chunks > 1:
                start = self.plan.instrument
                calibration = calibration or Calibration(
                    self.data, self.weighting, self.design, factor, start, star, self._copied
                )
                self._use(calibration.step(start, residual))
            if self.weights @ (self._corrected - before) ** 2 < SETTLED**2 * self.weights @ residual**2:
                break
        return float(self.system.sum_squares - np.vdot(self.system.rhs, factor.solve(self.system.rhs)))

    def _star(self, centred_coefficients: Floats) -> Floats:
        star = self.system.level + self.design.evaluate(centred_coefficients)
        return star if self._known is None else star + self._known

    def _with_new_trend(self, smoother: TrendSmoother, factor: Factor, choose_cutoff: bool) -> Instrument:
        """The instrument's trend takes over whatever the splines' own trend holds."""
        data, instrument, coefficients = self.data, self.plan.instrument, factor.solve(self.system.rhs)
        assert instrument.trend
        star, own_trend = self._star(coefficients), self.design.evaluate(coefficients[:, :1])
        left = self._corrected - star + own_trend - np.average(own_trend, weights=self.weights)
        values = instrument.trend.at(data.time) + instrument.gain(star, data.time, data.chunk) * left
        cutoff = smoother.best_cutoff(values) if choose_cutoff else instrument.trend.cutoff
        trend, means = smoother.fit(values, cutoff, data.n_chunks)
        return replace(instrument, trend=trend, offset=instrument.offset + means)
