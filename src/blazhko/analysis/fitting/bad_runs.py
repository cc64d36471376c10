"""Judge each observer's scatter, and each run: what one observer recorded in one night."""

from dataclasses import dataclass

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.scatter import FLOOR, SIGMA_OVER_MAD
from blazhko.analysis.period.runs import RUN_OFFSET
from blazhko.analysis.sampling import DENSE_NIGHT
from blazhko.arrays import Bools, Complexes, Floats, Ints

# A chunk's own scatter counts as much as the common one when it has this many points.
POINTS_OF_PRIOR = 10
# With fewer dense runs, none can be called unlike the others.
FEWEST_RUNS = 8
N_SHIFTS = 720
# A Blazhko star's amplitude may be off its mean by this share in any one night.
DEEPEST_CHANGE = 0.5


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
    offsets, by_shift = np.empty(len(runs)), np.empty((len(runs), N_SHIFTS))
    for number, run in enumerate(runs):
        points = run[:: 1 + run.size // (8 * DENSE_NIGHT)]
        places = np.rint(phase[points] / (2 * np.pi) * N_SHIFTS).astype(np.int64) - turns[:, None]
        shifted = cycle[places % N_SHIFTS]
        offsets[number] = np.median(values[points] - shifted[N_SHIFTS // 2])
        by_shift[number] = _misfits(values[points], shifted, data.weights[points])
    shifts, misfits = turns[by_shift.argmin(axis=1)] / N_SHIFTS, by_shift.min(axis=1)
    is_misfit = misfits > limit * np.median(misfits)
    # A run on the slow decline fits at many shifts, so the best must halve the misfit of the usual ones.
    is_usual = ~_stands_out(turns / N_SHIFTS, shifts, limit / 2, 1 / N_SHIFTS)
    is_mended = (2 * misfits < by_shift[:, is_usual].min(axis=1)) & ~is_misfit
    is_late = _stands_out(shifts, shifts, limit, 1 / N_SHIFTS) & is_mended
    is_off = _stands_out(offsets, offsets, limit, RUN_OFFSET) & ~is_late & ~is_misfit
    return [
        BadRun(
            runs[number],
            float(shifts[number] / f0) if is_late[number] else None,
            float(offsets[number]) if is_off[number] else None,
        )
        for number in np.flatnonzero(is_late | is_off | is_misfit)
    ]


def _misfits(values: Floats, shifted: Floats, weights: Floats) -> Floats:
    """Of each row of `shifted`, with the zero point and the amplitude that suit the run.

    They are absolute deviations, so that a few wild magnitudes do not condemn their night.
    """
    shifted = shifted - shifted.mean(axis=1, keepdims=True)
    growth = shifted @ values / ((shifted**2).sum(axis=1) + FLOOR) - 1
    left = values - (1 + growth.clip(-DEEPEST_CHANGE, DEEPEST_CHANGE))[:, None] * shifted
    return (np.sqrt(weights) * np.abs(left - np.median(left, axis=1)[:, None])).mean(axis=1) + FLOOR


def _stands_out(values: Floats, among: Floats, limit: float, least_deviation: float) -> Bools:
    centre = np.median(among)
    deviation = np.hypot(SIGMA_OVER_MAD * np.median(np.abs(among - centre)), least_deviation)
    return np.abs(values - centre) > limit * deviation
