"""The paper's selection: its exact AIC over a grid of J and of τ for groups of curves."""

import logging
from dataclasses import replace
from itertools import product

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.plan import Plan
from blazhko.analysis.fitting.problem import Problem
from blazhko.analysis.fitting.selection import Selection, TriedModel, knot_ladder
from blazhko.errors import InputError
from blazhko.settings.analysis import SelectSettings

log = logging.getLogger(__name__)


def select_by_paper_aic(data: Data, start: Plan, settings: SelectSettings) -> Selection:
    """`start` gives the frequencies and the steps. Every point counts, as in the paper."""
    plan = replace(start, outliers=start.outliers[:0])
    groups = settings.tau_groups
    sizes = [group["curves"] for group in groups]
    taus = (
        [np.repeat(np.array(values, float), sizes) for values in product(*(group["tau"] for group in groups))]
        if groups
        else [np.full(plan.shrinkage.size, settings.tau, float)]
    )
    ladder, candidates, refusal = knot_ladder(data, settings), [], None
    for basis in reversed(ladder):
        log.info("select: J = %d: %d candidates", basis.n_splines, len(taus))
        system = Problem(data, replace(plan, basis=basis)).system
        unpenalised = system.unpenalised_mse()
        for tau in taus:
            try:
                solution = system.solve(tau)
                figures = solution.edf, solution.mse, solution.paper_aic(unpenalised)
            except InputError as error:
                figures, refusal = (np.nan, np.nan, np.nan), error
            candidates.append(TriedModel("fit", plan.n_harmonics, basis, tau, *figures))
    scores = np.array([candidate.criterion for candidate in candidates])
    if refusal and np.isnan(scores).all():
        raise refusal
    winner = int(np.nanargmin(scores))
    best = candidates[winner]
    edges = ["knots_at_limit"] if len(ladder) > 1 and best.basis == ladder[0] else []
    return Selection(replace(plan, basis=best.basis, tau=best.tau), candidates, winner, edges)
