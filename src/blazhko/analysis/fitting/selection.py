"""Choose the harmonics and the knot spacing by corrected AIC, with τ from the data."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.pilot import Pilot
from blazhko.analysis.fitting.plan import Plan
from blazhko.analysis.fitting.problem import Fitted, Problem
from blazhko.analysis.sampling import BREAK, once_a_night
from blazhko.arrays import Floats, Ints
from blazhko.errors import InputError
from blazhko.limits import MAX_MODEL_BYTES
from blazhko.model.basis import Basis, Gaps, intervals_in_gap
from blazhko.model.design import Design, model_bytes
from blazhko.model.system import Solution
from blazhko.settings.analysis import SelectSettings

log = logging.getLogger(__name__)

# Each set of knots is this much closer than the last. The penalties do the finer smoothing.
RUNG_RATIO = 2.0
MAX_INTERVALS = 3000
# Knots that lose this much in AIC miss a change, and wider ones only miss more.
HOPELESS = 200.0
POINTS_PER_INTERVAL = POINTS_PER_HARMONIC = 8
# With fewer, the curves would follow each night's weather.
NIGHTS_PER_INTERVAL = 3


@dataclass(frozen=True)
class TriedModel:
    step: str
    n_harmonics: int
    basis: Basis
    tau: Floats
    edf: float
    mse: float
    criterion: float


@dataclass(frozen=True)
class Selection:
    plan: Plan
    candidates: list[TriedModel]
    winner: int
    edges: list[str]


def harmonic_limit(data: Data, settings: SelectSettings) -> int:
    return settings.n_harmonics or max(1, min(settings.max_harmonics, data.n_moments // POINTS_PER_HARMONIC))


def knot_ladder(data: Data, settings: SelectSettings) -> list[Basis]:
    """The bases to try, from the closest knots to one interval."""
    start, stop, degree = float(data.time[0]), float(data.time[-1]), settings.degree
    # A τ given by the user means what it does in the paper: first differences, on unbroken knots.
    order = settings.penalty_order or (2 if settings.is_automatic else 1)
    long_gaps = data.long_gaps if settings.is_automatic else []

    def with_intervals(count: int, gaps: Gaps = ()) -> Basis:
        return Basis(start, stop, max(count + degree, order + 1), degree, order, gaps)

    def with_spacing(spacing: float) -> Basis:
        crossing = intervals_in_gap(degree)
        gaps = tuple((begin, end) for begin, end in long_gaps if end - begin > 2 * crossing * spacing)
        count = round((data.span - sum(end - begin for begin, end in gaps)) / spacing)
        return with_intervals(count + crossing * len(gaps), gaps) if count else with_intervals(1)

    if settings.n_splines_grid or settings.n_splines:
        sizes = settings.n_splines_grid or [settings.n_splines or 0]
        return [with_intervals(size - degree) for size in sorted(set(sizes), reverse=True)]
    if settings.knot_spacing:
        return [with_spacing(settings.knot_spacing)]
    ratio = max(data.span / settings.min_knot_spacing, 1)
    counts = np.geomspace(int(ratio), 1, 1 + round(np.log(ratio) / np.log(RUNG_RATIO))).round()
    filled = min(data.n_moments / POINTS_PER_INTERVAL, once_a_night(data.time).size / NIGHTS_PER_INTERVAL)
    if data.needs_close_knots:
        counts, filled = counts[data.span / counts >= NIGHTS_PER_INTERVAL * BREAK], np.inf
    most = np.clip(filled, 1, MAX_INTERVALS)
    bases = dict.fromkeys(with_spacing(data.span / count) for count in counts)
    return [basis for basis in bases if basis.n_intervals <= most] or [with_intervals(1)]


def full_plan(start: Plan, pilot: Pilot, n_harmonics: int, basis: Basis, settings: SelectSettings) -> Plan:
    """The instrument, outliers and modulation of `start`, with the frequencies that the settings ask for."""
    extras = np.array(settings.extra_frequencies, float)
    plan = replace(
        start,
        frequencies=np.append(start.f0 * np.arange(1, n_harmonics + 1), extras),
        n_harmonics=n_harmonics,
        basis=basis,
        tau=None,
        shrinkage=np.append(pilot.shrinkage(n_harmonics), np.zeros(2 * extras.size)),
        swings=tuple(swing.for_harmonics(n_harmonics) for swing in start.swings),
    )
    if settings.is_automatic:
        return plan
    # The paper's estimator gets no more than was asked for.
    tau = None if settings.tau is None else np.full(plan.shrinkage.size, settings.tau, float)
    plan = replace(plan, swings=(), delay=None, nightly_error=0.0)
    return replace(plan, tau=tau, tau_pinned=True, shrinkage=0 * plan.shrinkage)


def select_by_aicc(
    data: Data, start: Plan, pilot: Pilot, settings: SelectSettings, waves: Sequence[float] = ()
) -> Selection:
    """Choose the harmonics on the widest knots, then the knots, and then the harmonics again on those.

    The plain `waves` are taken out first. As noise they would hide harmonics, or call for close knots.
    """
    known = pilot.plain_waves(data, list(waves)) if waves and settings.is_automatic else None
    search = _ModelSearch(data, start, pilot, settings, known)
    best = search.choose_harmonics(widest := len(search.ladder) - 1, pilot.n_harmonics)
    if (moved := search.choose_knots(best)) != widest:
        best = search.choose_harmonics(moved, max(pilot.n_harmonics, best.plan.n_harmonics))
    plan, candidates = best.plan_for_own_noise() or best.plan, search.candidates
    edges = []
    if not settings.n_harmonics and plan.n_harmonics == search.most_harmonics(moved):
        edges.append("harmonics_at_limit")
    if len(search.ladder) > 2 and not search.allows(moved - 1, plan.n_harmonics):
        edges.append("knots_at_limit")
    winner = next(i for i, candidate in enumerate(candidates) if candidate.tau is best.solution.tau)
    return Selection(plan, candidates, winner, edges)


class _ModelSearch:
    def __init__(
        self, data: Data, start: Plan, pilot: Pilot, settings: SelectSettings, known: Floats | None
    ) -> None:
        self._known = known
        self.data, self.start, self.pilot, self.settings = data, start, pilot, settings
        self.ladder = knot_ladder(data, settings)
        self.candidates: list[TriedModel] = []
        self._waves: Floats = np.empty((0, 0))
        self._scanned: dict[int, Plan] = {}

    def allows(self, rung: int, n_harmonics: int) -> bool:
        n_curves = 1 + 2 * (n_harmonics + len(self.settings.extra_frequencies))
        return 0 <= rung < len(self.ladder) and model_bytes(self.ladder[rung], n_curves) <= MAX_MODEL_BYTES

    def most_harmonics(self, rung: int) -> int:
        limit = harmonic_limit(self.data, self.settings)
        return max((k for k in range(1, limit + 1) if self.allows(rung, k)), default=1)

    def choose_knots(self, widest: Fitted) -> int:
        """The best rung for the pilot's few harmonics, with the others as the `widest` knots have them."""
        if len(self.ladder) == 1:
            return 0
        plan = widest.plan
        if not plan.tau_pinned:
            count = min(self.start.n_harmonics, plan.n_harmonics)
            plan = full_plan(self.start, self.pilot, count, self.start.basis, SelectSettings())
            if self.start.tau is not None:
                plan = replace(plan, tau=self.start.tau[:, : plan.shrinkage.size])
        free = slice(plan.shrinkage.size)
        waves = plan.waves(self.data)
        design = Design(self.data.time, waves, widest.plan.basis)
        known = widest.star - design.evaluate(widest.solution.coefficients[:, free])
        scores, edf = np.full(len(self.ladder), np.inf), np.zeros(len(self.ladder))
        for rung, basis in enumerate(self.ladder):
            plan = self._plan(rung, plan.n_harmonics) if plan.tau_pinned else _rebased(plan, basis)
            try:
                fitted = Problem(self.data, plan, waves, known).tune_tau()
            except InputError as error:
                log.info("select: skipping J = %d: %s", basis.n_splines, error)
                continue
            self._record("scan", plan.n_harmonics, basis, fitted.solution)
            plan = self._scanned[rung] = fitted.plan
            if self.allows(rung, widest.plan.n_harmonics):
                scores[rung], edf[rung] = fitted.solution.aicc, fitted.solution.edf
            if fitted.solution.aicc > scores.min() + HOPELESS:
                break
        return int(_as_good_as_best(scores, edf)[-1])

    def choose_harmonics(self, rung: int, guess: int) -> Fitted:
        """Fit three more harmonics than seem needed, and more again until the last two add nothing."""
        if self.settings.n_harmonics:
            return self._fit(rung, self.settings.n_harmonics, None)[1]
        most, largest, guess, tried = self.most_harmonics(rung), None, guess + 3, {}
        while True:
            problem, largest = self._fit(rung, min(guess, most), largest)
            enough = _useful_harmonics(problem, largest)
            tried[largest.plan.n_harmonics] = largest
            del problem
            if guess >= most or enough <= guess - 2:
                break
            guess += 6
        fits = tried.get(enough) or self._fit(rung, enough, largest)[1], largest
        scores, edf = np.array([(each.solution.aicc, each.solution.edf) for each in fits]).T
        return fits[_as_good_as_best(scores, edf)[0]]

    def _plan(self, rung: int, n_harmonics: int) -> Plan:
        return full_plan(self.start, self.pilot, n_harmonics, self.ladder[rung], self.settings)

    def _fit(self, rung: int, n_harmonics: int, like: Fitted | None) -> tuple[Problem, Fitted]:
        plan, source = self._plan(rung, n_harmonics), like.plan if like else self._scanned.get(rung)
        if source and not plan.tau_pinned and source.tau is not None:
            # New curves start from the τ of the last harmonic.
            curves = np.minimum(np.arange(plan.shrinkage.size), 2 * min(source.n_harmonics, n_harmonics))
            plan = replace(plan, tau=source.tau[:, curves])
        if len(self._waves) < plan.shrinkage.size or self.settings.extra_frequencies:
            self._waves = np.empty((0, 0))
            self._waves = plan.waves(self.data)
        problem = Problem(self.data, plan, self._waves, self._known)
        fitted = problem.tune_tau()
        self._record("fit", n_harmonics, plan.basis, fitted.solution)
        return problem, fitted

    def _record(self, step: str, n_harmonics: int, basis: Basis, solution: Solution) -> None:
        figures = solution.edf, solution.mse, solution.aicc
        self.candidates.append(TriedModel(step, n_harmonics, basis, solution.tau, *figures))
        log.info(
            "select: %s K = %d, knots %.3g d apart: edf %.1f, MSE %.4g, AICc %.1f",
            *(step, n_harmonics, basis.spacing, *figures),
        )


def _as_good_as_best(scores: Floats, edf: Floats) -> Ints:
    """A larger model must win by twice the scatter of the χ² that its further parameters take from noise."""
    best = scores.argmin()
    return np.flatnonzero(scores <= scores[best] + 2 * np.sqrt(2 * np.maximum(edf[best] - edf, 0.5)))


def _rebased(plan: Plan, basis: Basis) -> Plan:
    """The plan on other knots, with the τ that smooths as much there."""
    order = basis.penalty_order
    if plan.tau is None or order != plan.basis.penalty_order:
        return replace(plan, basis=basis, tau=None)
    powers = np.array([[2 * order - 1], [-1]])
    return replace(plan, basis=basis, tau=plan.tau * (plan.basis.spacing / basis.spacing) ** powers)


def _useful_harmonics(problem: Problem, fitted: Fitted) -> int:
    """The K of lowest AIC, estimated from one fit: harmonics are nearly orthogonal, so their gains add."""
    solution, bands = fitted.solution, problem.system.gram.diagonals
    theta = solution.coefficients
    # Dropping a curve raises the RSS by θᵀGθ + 2θᵀPθ.
    gain = (bands[:, 0] * theta**2).sum(axis=0) + 2 * np.atleast_2d(solution.tau * solution.squares).sum(
        axis=0
    )
    for offset in range(1, fitted.plan.basis.width):
        gain += 2 * (bands[:-offset, offset] * theta[:-offset] * theta[offset:]).sum(axis=0)
    kept = slice(1, 2 * fitted.plan.n_harmonics + 1)
    n = solution.n_points
    rss = solution.rss + gain[kept].sum() - np.cumsum(gain[kept])[1::2]
    # Shrinkage makes a faint harmonic nearly free, which is no reason to keep it.
    edf = solution.edf - solution.curve_edf[kept].sum() + np.cumsum(solution.curve_edf[kept].clip(1))[1::2]
    scores = n * np.log(rss) + 2 * n * (edf + 1) / np.maximum(n - edf - 2, 1e-9)
    return 1 + int(_as_good_as_best(scores, edf)[0])
