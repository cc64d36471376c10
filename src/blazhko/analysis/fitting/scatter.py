"""Robust measures of how much residuals scatter."""

import numpy as np

from blazhko.arrays import Floats

# Points behind each median.
GROUP = 200
MOST_PHASE_GROUPS = 25
SIGMA_OVER_MAD = 1.4826
# Residuals below this are rounding, in magnitudes.
FLOOR = 1e-7


def local_scatter(residual: Floats, phase: Floats) -> Floats:
    """The standard deviation at each point. `phase` is in cycles.

    The scatter of a real star grows on its rising branch and at some stages of the modulation, and
    one global deviation would reject just those points.
    """
    size = np.abs(residual)
    typical = max(float(np.median(size)), FLOOR)
    by_phase, order = np.empty(size.size), np.argsort(phase % 1)
    by_phase[order] = group_medians(size[order], min(size.size // GROUP, MOST_PHASE_GROUPS))
    # A group lasts some cycles at least, or a glitch in short cadence would set its own scatter.
    by_time = group_medians(size, min(size.size // GROUP, 1 + int(np.count_nonzero(np.diff(phase // 6)))))
    return SIGMA_OVER_MAD * typical * np.maximum(by_phase / typical, 1) * np.maximum(by_time / typical, 1)


def group_medians(values: Floats, n_groups: int) -> Floats:
    """The last group's median also serves the few values that are left over."""
    size = values.size // max(n_groups, 1)
    medians = np.median(values[: values.size // size * size].reshape(-1, size), axis=1)
    return medians[np.minimum(np.arange(values.size) // size, medians.size - 1)]


def without_spikes(values: Floats) -> Floats:
    """The median of each value and its two neighbours."""
    before, after = np.append(values[1], values[:-1]), np.append(values[1:], values[-2])
    return np.clip(values, np.minimum(before, after), np.maximum(before, after))


def running_score(time: Floats, values: Floats, width: float) -> Floats:
    """The sum over `width` days around each point, in units of its own robust scatter."""
    low, high = np.searchsorted(time, time - width / 2), np.searchsorted(time, time + width / 2, "right")
    sums = np.append(0, np.cumsum(values))
    score = (sums[high] - sums[low]) / np.sqrt(high - low)
    return score / (SIGMA_OVER_MAD * np.median(np.abs(score)) + 1e-300)
