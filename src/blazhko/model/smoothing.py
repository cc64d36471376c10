"""Penalties from the data: the Fellner-Schall iteration towards the REML optimum (Wood & Fasiolo 2017)."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from blazhko.arrays import Floats
from blazhko.model.system import Solution, System

Result = TypeVar("Result")

MAX_SOLVES = 40
# The search stops when a step would gain less log-likelihood than this for each penalty.
TOLERANCE = 0.05
# τ over the data's weight on one spline. Outside these limits it changes nothing but the rounding.
LOOSEST, STIFFEST = 1e-7, 1e8


def tune(
    system: System, start: Floats | None = None, paired: bool = True, least: Floats | float = 0.0
) -> Solution:
    """Solve with one τ for the trend and one for each frequency.

    A cosine and its sine share their τ, so that the fit does not depend on the origin of time.
    Without `paired`, every curve has its own. None goes below `least`.
    """
    start, curves = system.first_tau() if start is None else start, np.arange(system.gram.size)
    group = (curves + 1) // 2 if paired else curves
    firsts = np.unique(group, return_index=True)[1]

    def measure(tau: Floats) -> tuple[Solution, Floats, Floats]:
        solution = system.solve(tau[..., group])
        variance = solution.rss / max(solution.n_points - solution.edf, 1.0)
        freedom, squares = (
            np.add.reduceat(each, firsts, -1) for each in (solution.freedom, solution.squares)
        )
        return solution, freedom, tau * squares / variance

    scale = system.data_weight
    lowest = np.broadcast_to(least, start.shape).clip(LOOSEST * scale, STIFFEST * scale)
    return balance(measure, start[..., firsts], lowest[..., firsts], STIFFEST * scale)


def balance(
    measure: Callable[[Floats], tuple[Result, Floats, Floats]],
    start: Floats,
    lowest: Floats | float,
    highest: Floats | float,
    tolerance: float = TOLERANCE,
) -> Result:
    """Find the penalties at which each costs as much χ² as it leaves degrees of freedom.

    `measure` takes the penalties, and returns a result, each one's degrees of freedom, and its cost.
    """
    low, high = np.log(lowest), np.log(highest)
    position = np.clip(np.log(start), low, high)
    previous: tuple[Floats, Floats] | None = None
    for _ in range(MAX_SOLVES):
        result, freedom, cost = measure(np.exp(position))
        freedom = np.maximum(freedom, 1e-9)
        target = position + np.log(freedom) - np.log(np.maximum(cost, 1e-300))
        update = np.clip(target, low, high) - position
        boost = np.ones_like(update)
        if previous is not None:
            # The plain update crawls where a curve turns constant; a secant step gets there in a few solves.
            moved, change = position - previous[0], previous[1] - update
            boost = np.clip(
                np.divide(moved, change, out=np.full_like(moved, 10), where=moved * change > 0), 0.5, 10
            )
        step = np.clip(boost * update, -np.maximum(3, -update), np.maximum(3, update))
        gain = freedom * np.abs(np.expm1(-update) * step) / 4
        if gain.sum() < tolerance * gain.size:
            break
        previous = position, update
        position = np.clip(position + step, low, high)
    return result
