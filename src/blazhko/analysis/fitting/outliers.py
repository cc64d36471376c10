"""Decide which points to leave out, and refit until the set stands."""

from dataclasses import replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.blends import find_eclipses
from blazhko.analysis.fitting.glitches import confirmed_glitches, find_glitches
from blazhko.analysis.fitting.plan import Plan
from blazhko.analysis.fitting.problem import Fitted, Problem
from blazhko.analysis.fitting.scatter import local_scatter
from blazhko.arrays import Floats

FIRST_ROUNDS, LATER_ROUNDS = 4, 2
# Points this near the limit, as a fraction of it, are not worth another fit.
HOVER = 0.15
# A light curve that is disturbed for more than this share of its time is simply noisy.
MOST_MASKED = 0.35


def with_points_left_out(
    data: Data, plan: Plan, residual: Floats, phase: Floats, limit: float, round_number: int
) -> Plan:
    """Leave out the points beyond `limit` local deviations, or none for a limit of 0. `phase` is in cycles.

    Where the fit follows the instrument, also mask eclipses of a blend, or failing those, glitches. That
    waits for the second round, since the first takes what is left of the steps for glitches.
    """
    deviations = _deviations(data, residual, phase)
    if limit and round_number > 1:
        plan = _with_masks(data, plan, deviations, seek_eclipses=round_number == 2)
    return _with_outliers(plan, deviations, limit)


def with_eclipses_masked(data: Data, plan: Plan, residual: Floats, phase: Floats) -> Plan:
    plan = _with_eclipses(data, plan, _deviations(data, residual, phase)) or plan
    return replace(plan, outliers=np.union1d(plan.outliers, plan.masked))


def fit_with_rejection(data: Data, plan: Plan, limit: float, is_first: bool) -> Fitted:
    """Each round judges every point anew, so the neighbours of a gross outlier come back.

    The first fit of the whole model gets more rounds, and has the last word on the instrument.
    """
    waves = plan.waves(data)
    for round_number in range(FIRST_ROUNDS if is_first else LATER_ROUNDS):
        follows_pilot = is_first and not round_number
        problem = Problem(data, plan, waves)
        fitted = problem.in_own_noise(problem.fit(refit_trend=True, choose_scaling=follows_pilot))
        del problem
        # A flexible fit draws the residuals in, and those of the points left out not at all.
        solution = fitted.solution
        widened = limit * np.sqrt(solution.n_points / max(solution.n_points - solution.edf, 1))
        deviations = _deviations(data, fitted.residual, plan.cycles(data))
        plan = _without_false_glitches(data, fitted.plan, deviations) if follows_pilot else fitted.plan
        if is_first and limit:
            plan = _with_masks(data, plan, deviations, seek_eclipses=follows_pilot)
        plan = _with_outliers(plan, deviations, widened)
        changed = np.setxor1d(plan.outliers, fitted.plan.outliers)
        if (np.abs(np.abs(deviations[changed]) - widened) <= HOVER * widened).all():
            break
    return fitted


def _deviations(data: Data, residual: Floats, phase: Floats) -> Floats:
    # A dense run may be off as a whole, which is no fault of its points.
    weighted = data.less_run_means(residual) * np.sqrt(data.weights)
    # A night on the ground is not judged by the spacecraft that watches meanwhile.
    for part in data.kinds:
        weighted[part] /= local_scatter(weighted[part], phase[part])
    return weighted


def _with_masks(data: Data, plan: Plan, deviations: Floats, seek_eclipses: bool) -> Plan:
    if not plan.instrument.trend:
        return plan
    return (seek_eclipses and _with_eclipses(data, plan, deviations)) or _with_glitches(
        data, plan, deviations
    )


def _with_outliers(plan: Plan, deviations: Floats, limit: float) -> Plan:
    wild = np.flatnonzero(np.abs(deviations) > (limit or np.inf))
    return replace(plan, outliers=np.union1d(np.append(plan.masked, plan.excluded), wild))


def _without_false_glitches(data: Data, plan: Plan, deviations: Floats) -> Plan:
    """A blend's eclipses stay masked, since each of them alone may be too shallow to show."""
    if plan.blend_period:
        return plan
    return replace(plan, masked=confirmed_glitches(data.time, deviations, plan.masked))


def _with_eclipses(data: Data, plan: Plan, deviations: Floats) -> Plan | None:
    """A spacecraft's large pixels take in the neighbour, and only its points are searched and masked."""
    points = np.flatnonzero(data.is_unbroken)
    if plan.blend_period or not (eclipses := find_eclipses(data.part(points), deviations[points], plan.f0)):
        return None
    masked = np.union1d(plan.masked, points[eclipses.points])
    return replace(plan, masked=masked, blend_period=eclipses.period)


def _with_glitches(data: Data, plan: Plan, deviations: Floats) -> Plan:
    skipped = np.union1d(plan.masked, np.flatnonzero(~data.is_unbroken))
    masked = np.union1d(plan.masked, find_glitches(data.time, deviations, skipped))
    return replace(plan, masked=masked) if masked.size <= MOST_MASKED * data.is_unbroken.sum() else plan
