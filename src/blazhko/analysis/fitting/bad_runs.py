"""Judge each observer's scatter, and each run: what one observer recorded in one night."""

from dataclasses import dataclass

import numpy as np

from blazhko.analysis.data import DENSE_NIGHT, Data
from blazhko.analysis.fitting.scatter import FLOOR, SIGMA_OVER_MAD
from blazhko.analysis.period.runs import RUN_OFFSET
from blazhko.arrays import Bools, Complexes, Floats, Ints

# A chunk's own scatter counts as much as the common one when it has this many points.
POINTS_OF_PRIOR = 10
# With fewer dense runs, none can be called unlike the others.
FEWEST_RUNS = 8
N_SHIFTS = 720
# A wrong clock explains a run if, once that is allowed for, it scatters at most this much more than is usual.
GOOD_FIT = 2.5


@dataclass(frozen=True)
class BadRun:
    """`clock_error` is in days, positive for times that are too late, and `offset` in magnitudes.

    Each is None if it is not the cause.
    """

    points: Ints
    clock_error: float | None
    offset: float | None


def further_scatter(data: Data, residual: Floats, errors: Floats) -> Floats:
    """For each chunk, what must be added in quadrature to the stated errors."""
    residual, chunks = data.less_run_means(residual), [data.chunk == c for c in range(data.n_chunks)]
    seen, stated = (np.array([np.median(each[c] ** 2) for c in chunks]) for each in (residual, errors))
    excess, counts = np.maximum(SIGMA_OVER_MAD**2 * seen - stated, FLOOR**2), np.bincount(data.chunk)
    common = np.median(excess[data.chunk])
    # A chunk looks better than it is if it has few points, or only those of the slow decline.
    own = (counts * excess + POINTS_OF_PRIOR * common) / (counts + POINTS_OF_PRIOR)
    return np.sqrt(np.maximum(own, np.maximum(excess, common / 4)))


def find_bad_runs(
    data: Data, runs: list[Ints], values: Floats, phase: Floats, shape: Complexes, f0: float, limit: float
) -> list[BadRun]:
    """Those `runs` whose timing, zero point or misfit lies `limit` deviations from those of the others.

    `values` should follow the real part of Σ shapeₖ·exp(ik·phase).
    """
    if len(runs) < FEWEST_RUNS:
        return []
    turns = np.arange(N_SHIFTS) - N_SHIFTS // 2
    cycle = (
        shape @ np.exp(2j * np.pi * np.outer(1 + np.arange(shape.size), np.arange(N_SHIFTS)) / N_SHIFTS)
    ).real
    shifts, offsets, misfits, gains = np.empty((4, len(runs)))
    for number, run in enumerate(runs):
        points = run[:: 1 + run.size // (8 * DENSE_NIGHT)]
        places = np.rint(phase[points] / (2 * np.pi) * N_SHIFTS).astype(np.int64) - turns[:, None]
        left = values[points] - cycle[places % N_SHIFTS]
        # Absolute deviations, so that a few wild magnitudes do not condemn their night.
        misfit = (np.sqrt(data.weights[points]) * np.abs(left - np.median(left, axis=1)[:, None])).mean(
            axis=1
        )
        best = misfit.argmin()
        shifts[number], misfits[number] = turns[best] / N_SHIFTS, misfit[best] + FLOOR
        offsets[number] = np.median(left[N_SHIFTS // 2])
        gains[number] = misfit[N_SHIFTS // 2] / misfits[number]
    usual = np.median(misfits)
    is_misfit = misfits > limit * usual
    # A run on the slow decline fits at many shifts, so the best must halve the misfit to count.
    is_late = _stands_out(shifts, limit, 1 / N_SHIFTS) & (gains > 2) & (misfits < GOOD_FIT * usual)
    is_off = _stands_out(offsets, limit, RUN_OFFSET) & ~is_late & ~is_misfit
    return [
        BadRun(
            runs[number],
            float(shifts[number] / f0) if is_late[number] else None,
            float(offsets[number]) if is_off[number] else None,
        )
        for number in np.flatnonzero(is_late | is_off | is_misfit)
    ]


def _stands_out(values: Floats, limit: float, least_deviation: float) -> Bools:
    distance = np.abs(values - np.median(values))
    return distance > limit * np.hypot(SIGMA_OVER_MAD * np.median(distance), least_deviation)
