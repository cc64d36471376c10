"""Reject outliers on residuals, and refit until the set stands."""

from dataclasses import replace

import numpy as np

from blazhko.analysis.fitting.problem import Data, Fitted, Plan, Problem
from blazhko.arrays import Floats, Ints
from blazhko.model.design import carriers

GROUP = 200
SIGMA_OVER_MAD = 1.4826
# Residuals below this are rounding, in magnitudes.
FLOOR = 1e-7
# Points this near the limit, as a fraction of it, are not worth another fit.
HOVER = 0.15


def find_outliers(data: Data, residual: Floats, phase: Floats, limit: float) -> Ints:
    """Points beyond `limit` local deviations, or none for a limit of 0. `phase` is in cycles."""
    return np.flatnonzero(_deviations(data, residual, phase) > (limit or np.inf))


def _deviations(data: Data, residual: Floats, phase: Floats) -> Floats:
    """The scatter of a real star grows on its rising branch and at some stages of the modulation, and
    one global deviation would reject just those points."""
    size = np.abs(residual) * np.sqrt(data.weights)
    typical = max(float(np.median(size)), FLOOR)
    by_phase = np.empty(size.size)
    order = np.argsort(phase % 1)
    by_phase[order] = _group_medians(size[order], min(size.size // GROUP, 25))
    by_time = _group_medians(size, size.size // GROUP)
    scale = typical * np.maximum(by_phase / typical, 1) * np.maximum(by_time / typical, 1)
    return size / (SIGMA_OVER_MAD * scale)


def fit_with_rejection(data: Data, plan: Plan, limit: float, max_rounds: int = 4) -> tuple[Problem, Fitted]:
    """Each round judges every point anew, so the neighbours of a gross outlier come back."""
    waves = carriers(data.time - data.epoch, plan.frequencies)
    while True:
        max_rounds -= 1
        problem = Problem(data, plan, waves)
        fitted = problem.fit()
        # A flexible fit draws the residuals in, and those of the points left out not at all.
        solution = fitted.solution
        widen = np.sqrt(solution.n_points / max(solution.n_points - solution.edf, 1))
        excess = _deviations(data, fitted.residual, plan.f0 * (data.time - data.epoch)) / (
            widen * limit or np.inf
        )
        changed = np.setxor1d(outliers := np.flatnonzero(excess > 1), plan.outliers)
        if not max_rounds or (np.abs(excess[changed] - 1) < HOVER).all():
            return problem, fitted
        plan = replace(fitted.plan, outliers=outliers)
        del problem


def _group_medians(values: Floats, n_groups: int) -> Floats:
    groups = np.array_split(values, max(n_groups, 1))
    return np.repeat([np.median(group) for group in groups], [group.size for group in groups])
