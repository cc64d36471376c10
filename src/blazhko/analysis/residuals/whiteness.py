"""Judge residuals against white noise that has been through the same fit.

A fit removes noise around each of its frequencies, so even perfect residuals are not white.
"""

from collections.abc import Iterator

import numpy as np

from blazhko.analysis.fitting.problem import Problem
from blazhko.arrays import Floats

N_LAGS = 10
# Numbers in one batch of samples.
BATCH = 3_500_000


def null_residuals(problem: Problem, n_samples: int, seed: int) -> Iterator[Floats]:
    """Batches (m, points used) of the weighted residuals that unit white noise leaves."""
    assert problem.plan.tau is not None
    factor, rng = problem.system.factorise(problem.plan.tau), np.random.default_rng(seed)
    root = np.sqrt(problem.weights)[:, None]
    trend = problem.plan.instrument.trend
    smoother = problem.trend_smoother() if trend else None
    size = max(1, BATCH // root.size)
    for done in range(0, n_samples, size):
        noise = rng.standard_normal((root.size, min(size, n_samples - done)))
        noise /= np.where(root > 0, root, 1)
        if trend and smoother:
            noise -= smoother.smooth(noise, trend.cutoff)
        weighted = problem.weighting.times(noise.T).T
        noise -= problem.design.evaluate(factor.solve(problem.design.project(weighted)))
        noise *= root
        yield np.ascontiguousarray(noise[problem.weights > 0].T)


def autocorrelations(residuals: Floats) -> Floats:
    """(m, lags) for residuals (m, n), with lags counted in points."""
    sums = np.array([[row[lag:] @ row[: -lag or None] for lag in range(N_LAGS + 1)] for row in residuals])
    return sums[:, 1:] / (sums[:, :1] + 1e-300)


def portmanteau_p(observed: Floats, null: Floats) -> float:
    """The rank of the residuals' autocorrelations (1, lags) among those of the null samples (m, lags)."""
    every = np.vstack([observed, null])
    distance = (((every - every.mean(axis=0)) / every.std(axis=0)) ** 2).sum(axis=1)
    return float(np.mean(distance >= distance[0]))


def excess_correlation(observed: Floats, null: Floats) -> float:
    """How far the autocorrelations lie from the null's mean, as a root sum of squares beyond chance.

    Noise in which neighbouring points have a correlation ρ scores about ρ.
    """
    squares = ((observed - null.mean(axis=0)) ** 2).sum() - null.var(axis=0).sum()
    return float(np.sqrt(max(squares, 0)))
