"""The star's spline model, fitted together with the instrument."""

from dataclasses import dataclass, field, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.calibration import Calibration
from blazhko.analysis.fitting.instrument import Instrument
from blazhko.analysis.fitting.priors import harmonic_shrinkage
from blazhko.analysis.fitting.trend import TrendSmoother
from blazhko.analysis.sampling import long_gaps, night_starts
from blazhko.arrays import Bools, Floats, Ints
from blazhko.model.basis import Basis
from blazhko.model.curves import Model
from blazhko.model.delay import Delay, delayed
from blazhko.model.design import Design, carriers, check_size
from blazhko.model.reverting import RevertingSystem
from blazhko.model.smoothing import STIFFEST, tune
from blazhko.model.swing import Swing, swung_carriers
from blazhko.model.system import Factor, Solution, System
from blazhko.model.weighting import Weighting

MAX_INSTRUMENT_STEPS = 4
# The instrument has settled when a step moves the magnitudes by less than this share of the residuals.
SETTLED = 0.05
# Smaller scales look the same in flux and in magnitudes.
NEGLIGIBLE_SCALE = 0.003


@dataclass(frozen=True)
class Plan:
    """Everything that defines a fit. The first `n_harmonics` frequencies are f0, 2f0, …

    With `tau_pinned` it is the paper's estimator. Otherwise the curves return to their means, and `tau` has
    two rows, as `RevertingSystem` takes it. `shrinkage` is σ² over the prior variance of each mean.
    `outliers` are all the points left out. They include the `masked` ones, which lie in a glitch or in the
    eclipses of a blend, and the `excluded` ones of bad or uncounted nights. Both stay out whatever their
    residuals. `swings` are the modulation, and
    `nightly_error` is the variance of a night's own level, over that of a point. `nightly_wave_error` is that
    of the night's own cosine and sine of f0, which also stand for a slope with the airmass.
    `out_of_step` has times, and what a swing at a wrong phase adds to that variance from each on.
    At the `handovers`, another observer's night begins.
    `delay` is how late the harmonics run, by a change of period or an orbit.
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
    nightly_error: float = 0.0
    nightly_wave_error: float = 0.0
    f0_err: float = 0.0
    delay: Delay | None = None
    excluded: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    out_of_step: Floats = field(default_factory=lambda: np.zeros((2, 1)))
    handovers: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def f0(self) -> float:
        return float(self.frequencies[0])

    def waves(self, data: Data) -> Floats:
        """The carriers at the points, with the modulation and the delay in them."""
        time = data.time - data.epoch
        swung = swung_carriers(carriers(time, self.frequencies), self.swings, time)
        return delayed(swung, self.delay, self.frequencies, data.time)

    def shares_errors(self, data: Data) -> Bools:
        """The points that have their night's errors: those whose level no trend follows."""
        return ~(data.is_unbroken & bool(self.instrument.trend))

    def cycles(self, data: Data) -> Floats:
        """The pulsation's phase at the points, without the modulation."""
        return self.f0 * (data.time - data.epoch - (self.delay.at(data.time) if self.delay else 0))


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
        self.weighting = Weighting(self.weights)
        if plan.nightly_error:
            shares = plan.shares_errors(data)
            nights = np.flatnonzero(shares)[night_starts(data.time[shares], 1.0, plan.handovers)]
            starts = np.union1d(nights, self.design.edges)[:-1]
            since, further = plan.out_of_step
            of_wave = plan.nightly_wave_error + further[np.searchsorted(since[1:], data.time)]
            sizes = np.sqrt([np.full(of_wave.size, plan.nightly_error), of_wave, of_wave]) * shares
            self.weighting = Weighting.of_groups(self.weights, starts, sizes * self.design.waves[:3])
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
        rest = solution.rest and replace(solution.rest, gaps=np.ravel(long_gaps(seen)), ends=seen[[0, -1]])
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
