"""τ from the data: the Fellner-Schall iteration towards the REML optimum (Wood & Fasiolo 2017)."""

import numpy as np

from blazhko.arrays import Floats
from blazhko.model.system import Solution, System

MAX_SOLVES = 40
# The search stops when a step would gain less log-likelihood than this for each τ.
TOLERANCE = 0.02
# τ over the data's weight on one spline. Outside these limits it changes nothing but the rounding.
LOOSEST, STIFFEST = 1e-7, 1e8


def tune(system: System, start: Floats | None = None, paired: bool = True) -> Solution:
    """Solve with one τ for the trend and one for each frequency.

    A cosine and its sine share their τ, so that the fit does not depend on the origin of time.
    Without `paired`, every curve has its own.
    """
    scale = system.data_weight
    curves = np.arange(system.gram.size)
    group = (curves + 1) // 2 if paired else curves
    low, high = np.log(LOOSEST * scale), np.log(STIFFEST * scale)
    first_of_group = np.unique(group, return_index=True)[1]
    log_tau = np.log(np.full(first_of_group.size, scale) if start is None else start[first_of_group])
    log_tau = np.clip(log_tau, low, high)
    previous: tuple[Floats, Floats] | None = None
    for _ in range(MAX_SOLVES):
        solution = system.solve(np.exp(log_tau)[group])
        roughness = np.bincount(group, system.basis.roughness(solution.coefficients))
        freedom = np.maximum(np.bincount(group, solution.penalised_edf), 1e-9)
        variance = solution.rss / max(solution.n_points - solution.edf, 1.0)
        target = np.log(variance * freedom) - np.log(np.maximum(roughness, 1e-300))
        update = np.clip(target, low, high) - log_tau
        boost = np.ones_like(update)
        if previous is not None:
            # The plain update crawls where a curve turns constant; a secant step gets there in a few solves.
            moved, change = log_tau - previous[0], previous[1] - update
            boost = np.clip(
                np.divide(moved, change, out=np.full_like(moved, 10), where=moved * change > 0), 0.5, 10
            )
        step = np.clip(boost * update, -np.maximum(3, -update), np.maximum(3, update))
        gain = freedom * np.abs(np.expm1(-update) * step) / 4
        if gain.sum() < TOLERANCE * gain.size:
            break
        previous = log_tau, update
        log_tau = np.clip(log_tau + step, low, high)
    return solution
