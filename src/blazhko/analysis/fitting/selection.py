"""Choose the harmonics and the knot spacing by corrected AIC, with τ from the data."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.pilot import Pilot, shrinkage
from blazhko.analysis.fitting.problem import Fitted, Plan, Problem
from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.limits import MAX_MODEL_BYTES
from blazhko.model.basis import Basis, Gaps, intervals_in_gap
from blazhko.model.design import carriers, model_bytes
from blazhko.model.system import Solution
from blazhko.settings.analysis import SelectSettings

log = logging.getLogger(__name__)

RUNG_RATIO = 1.4
MAX_INTERVALS = 3000
MIN_POINTS_PER_INTERVAL = POINTS_PER_HARMONIC = 8
# A larger model must gain this much in AIC, which is about the scatter of the criterion.
PARSIMONY = 2.0


@dataclass(frozen=True)
class Candidate:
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
    candidates: list[Candidate]
    winner: int
    edges: list[str]


def harmonic_limit(data: Data, settings: SelectSettings) -> int:
    return settings.n_harmonics or max(1, min(settings.max_harmonics, data.n_moments // POINTS_PER_HARMONIC))


def knot_ladder(data: Data, settings: SelectSettings) -> list[Basis]:
    """The bases to try, from the closest knots to one interval."""
    start, stop, degree = float(data.time[0]), float(data.time[-1]), settings.degree
    # A τ given by the user means what it does in the paper: first differences, on unbroken knots.
    usual_order = 2 if settings.is_automatic else 1
    long_gaps = data.long_gaps if settings.is_automatic else []

    def with_intervals(count: int, order: int, gaps: Gaps = ()) -> Basis:
        order = settings.penalty_order or order
        return Basis(start, stop, max(count + degree, order + 1), degree, order, gaps)

    def with_spacing(spacing: float) -> Basis:
        crossing = intervals_in_gap(degree)
        gaps = tuple((begin, end) for begin, end in long_gaps if end - begin > 2 * crossing * spacing)
        count = max(1, round((data.span - sum(end - begin for begin, end in gaps)) / spacing))
        return with_intervals(count + crossing * len(gaps), usual_order, gaps)

    if settings.n_splines_grid or settings.n_splines:
        sizes = settings.n_splines_grid or [settings.n_splines or 0]
        return [with_intervals(size - degree, usual_order) for size in sorted(set(sizes), reverse=True)]
    if settings.knot_spacing:
        return [with_spacing(settings.knot_spacing)]
    covered = data.covered if settings.is_automatic else data.span
    most = min(covered / settings.min_knot_spacing, data.n_moments / MIN_POINTS_PER_INTERVAL, MAX_INTERVALS)
    counts = np.geomspace(max(int(most), 1), 1, 1 + round(np.log(max(most, 1)) / np.log(RUNG_RATIO)))
    # Only a first-order penalty lets the curves be constant.
    return list(dict.fromkeys([*(with_spacing(covered / round(n)) for n in counts), with_intervals(1, 1)]))


def full_plan(data: Data, pilot: Pilot, n_harmonics: int, basis: Basis, settings: SelectSettings) -> Plan:
    """The pilot's instrument and outliers, with all the frequencies that the settings ask for."""
    extras = np.array(settings.extra_frequencies, float)
    frequencies = np.append(pilot.plan.f0 * np.arange(1, n_harmonics + 1), extras)
    plan = replace(pilot.plan, frequencies=frequencies, n_harmonics=n_harmonics, basis=basis, tau=None)
    prior = shrinkage(data, plan.f0, n_harmonics, pilot.amplitude, pilot.noise)
    prior = np.append(prior, np.zeros(2 * extras.size))
    if settings.tau is None and settings.criterion == "aicc":
        return replace(plan, shrinkage=prior)
    tau = None if settings.tau is None else np.full(prior.size, settings.tau, float)
    return replace(plan, tau=tau, tau_pinned=True, shrinkage=0 * prior)


def select_by_aicc(data: Data, pilot: Pilot, settings: SelectSettings) -> Selection:
    """Scan the rungs with the pilot's low harmonics, then walk downhill with the whole model."""
    search = _Search(data, pilot, settings)
    rung = search.scan()
    best = search.choose_harmonics(rung, settings.n_harmonics or pilot.n_harmonics + 3, None)
    moved, best = search.choose_spacing(rung, best)
    if moved != rung:
        best = search.choose_harmonics(moved, settings.n_harmonics or best.plan.n_harmonics + 3, best)
    plan, candidates = best.plan, search.candidates
    edges = []
    if not settings.n_harmonics and plan.n_harmonics == search.most_harmonics(moved):
        edges.append("harmonics_at_limit")
    if len(search.ladder) > 2 and not search.allows(moved - 1, plan.n_harmonics):
        edges.append("knots_at_limit")
    winner = next(i for i, candidate in enumerate(candidates) if candidate.tau is best.solution.tau)
    return Selection(plan, candidates, winner, edges)


class _Search:
    def __init__(self, data: Data, pilot: Pilot, settings: SelectSettings) -> None:
        self.data, self.pilot, self.settings = data, pilot, settings
        self.ladder = knot_ladder(data, settings)
        self.candidates: list[Candidate] = []
        self._waves: Floats = np.empty((0, 0))

    def allows(self, rung: int, n_harmonics: int) -> bool:
        n_curves = 1 + 2 * (n_harmonics + len(self.settings.extra_frequencies))
        return 0 <= rung < len(self.ladder) and model_bytes(self.ladder[rung], n_curves) <= MAX_MODEL_BYTES

    def most_harmonics(self, rung: int) -> int:
        limit = harmonic_limit(self.data, self.settings)
        return max((k for k in range(1, limit + 1) if self.allows(rung, k)), default=1)

    def scan(self) -> int:
        if len(self.ladder) == 1:
            return 0
        plan = self.pilot.plan
        waves = carriers(self.data.time - self.data.epoch, plan.frequencies)
        scores = np.full(len(self.ladder), np.inf)
        for rung, basis in enumerate(self.ladder):
            try:
                fitted = Problem(self.data, _rebased(plan, basis), waves, self.pilot.high_harmonics).fit()
            except InputError:
                continue
            self._record("scan", plan.n_harmonics, basis, fitted.solution)
            if self.allows(rung, self.settings.n_harmonics or self.pilot.n_harmonics):
                scores[rung] = fitted.solution.aicc
            if fitted.solution.aicc <= scores.min() + PARSIMONY:
                plan = fitted.plan
            # Knots that miss most of a modulation only get worse from here.
            elif fitted.solution.aicc > scores.min() + self.data.time.size:
                break
        self.pilot = replace(self.pilot, plan=plan)
        return int(np.flatnonzero(scores <= scores.min() + PARSIMONY)[-1])

    def choose_harmonics(self, rung: int, guess: int, known: Fitted | None) -> Fitted:
        """Fit more harmonics than seem needed, and more again until the last three add nothing."""
        if self.settings.n_harmonics:
            return known or self._fit(rung, guess, None)[1]
        most, best = self.most_harmonics(rung), known
        while True:
            problem, widest = self._fit(rung, min(guess, most), best)
            enough = _useful_harmonics(problem, widest)
            del problem
            best = _better(best, widest) if best else widest
            if guess >= most or enough <= guess - 3:
                break
            guess += 6
        if enough not in (widest.plan.n_harmonics, best.plan.n_harmonics):
            best = _better(best, self._fit(rung, enough, widest)[1])
        return best

    def choose_spacing(self, start: int, best: Fitted) -> tuple[int, Fitted]:
        chosen, lowest, n_harmonics = start, best.solution.aicc, best.plan.n_harmonics
        for direction in (-1, 1):
            while self.allows(rung := chosen + direction, n_harmonics):
                trial = self._try(rung, best)
                if trial is None or not trial.solution.aicc < lowest + direction * PARSIMONY:
                    break
                chosen, best, lowest = rung, trial, min(lowest, trial.solution.aicc)
            if chosen != start:
                break
        # Harmonics that fold onto the low ones can fool the scan into seeing a modulation.
        if chosen < (last := len(self.ladder) - 1) - 1:
            trial = self._try(last, best)
            if trial and trial.solution.aicc < lowest + PARSIMONY:
                return last, trial
        return chosen, best

    def _try(self, rung: int, like: Fitted) -> Fitted | None:
        try:
            return self._fit(rung, like.plan.n_harmonics, like)[1]
        except InputError as error:
            log.info("select: skipping J = %d: %s", self.ladder[rung].n_splines, error)
            return None

    def _fit(self, rung: int, n_harmonics: int, like: Fitted | None) -> tuple[Problem, Fitted]:
        plan = full_plan(self.data, self.pilot, n_harmonics, self.ladder[rung], self.settings)
        source = like.plan if like else self.pilot.plan
        plan = replace(plan, instrument=source.instrument)
        if not plan.tau_pinned and (tau := _rebased(source, plan.basis).tau) is not None:
            # New curves start from the τ of the last harmonic.
            curves = np.minimum(np.arange(plan.shrinkage.size), 2 * min(source.n_harmonics, n_harmonics))
            plan = replace(plan, tau=tau[curves])
        if len(self._waves) < plan.shrinkage.size or self.settings.extra_frequencies:
            self._waves = np.empty((0, 0))
            self._waves = carriers(self.data.time - self.data.epoch, plan.frequencies)
        problem = Problem(self.data, plan, self._waves)
        fitted = problem.fit(rounds=1 if like else 2)
        self._record("fit", n_harmonics, plan.basis, fitted.solution)
        return problem, fitted

    def _record(self, step: str, n_harmonics: int, basis: Basis, solution: Solution) -> None:
        figures = solution.edf, solution.mse, solution.aicc
        self.candidates.append(Candidate(step, n_harmonics, basis, solution.tau, *figures))
        log.info(
            "select: %s K = %d, knots %.3g d apart: edf %.1f, MSE %.4g, AICc %.1f",
            *(step, n_harmonics, basis.spacing, *figures),
        )


def _better(first: Fitted, second: Fitted) -> Fitted:
    fewer, more = sorted([first, second], key=lambda fitted: fitted.plan.n_harmonics)
    return more if more.solution.aicc < fewer.solution.aicc - PARSIMONY else fewer


def _rebased(plan: Plan, basis: Basis) -> Plan:
    """The plan on other knots, with the τ that smooths as much there."""
    order = basis.penalty_order
    if plan.tau is None or order != plan.basis.penalty_order:
        return replace(plan, basis=basis, tau=None)
    return replace(plan, basis=basis, tau=plan.tau * (plan.basis.spacing / basis.spacing) ** (2 * order - 1))


def _useful_harmonics(problem: Problem, fitted: Fitted) -> int:
    """The K of lowest AIC, estimated from one fit: harmonics are nearly orthogonal, so their gains add."""
    solution, system = fitted.solution, problem.system
    theta = solution.coefficients
    # Dropping a curve raises the RSS by θᵀGθ + 2θᵀPθ.
    bands = system.gram.diagonals + 2 * system.basis.penalty()[:, :, None] * solution.tau
    gain = (bands[:, 0] * theta**2).sum(axis=0)
    for offset in range(1, system.basis.width):
        gain += 2 * (bands[:-offset, offset] * theta[:-offset] * theta[offset:]).sum(axis=0)
    kept = slice(1, 2 * fitted.plan.n_harmonics + 1)
    n = solution.n_points
    rss = solution.rss + gain[kept].sum() - np.cumsum(gain[kept])[1::2]
    # Shrinkage makes a faint harmonic nearly free, which is no reason to keep it.
    edf = solution.edf - solution.curve_edf[kept].sum() + np.cumsum(solution.curve_edf[kept].clip(1))[1::2]
    return 1 + int(np.argmin(n * np.log(rss) + 2 * n * (edf + 1) / np.maximum(n - edf - 2, 1e-9)))
