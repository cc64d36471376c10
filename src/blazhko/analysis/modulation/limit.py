"""The depth that a light curve would have revealed, from sinusoids added to its own residuals."""

import numpy as np

from blazhko.arrays import Bools, Floats

COMPLETENESS = 0.9
# Most known Blazhko periods lie in this range, in days.
USUAL_PERIODS = (10.0, 200.0)
N_TRIALS = 60
DEPTHS = np.geomspace(1e-5, 1, 700)


def period_range(span: float, min_period: float, min_cycles: float) -> tuple[float, float]:
    """The usual periods, or shorter ones where the span cannot hold those."""
    longest = min(USUAL_PERIODS[1], span / (min_cycles + 0.5))
    return max(min(USUAL_PERIODS[0], longest / 2), 1.1 * min_period), longest


def trial_waves(span: float, min_period: float, min_cycles: float) -> tuple[Floats, Floats]:
    """Frequencies evenly spread in their logarithm, and an angle for each. None if no period fits."""
    shortest, longest = period_range(span, min_period, min_cycles)
    count = N_TRIALS if shortest < longest else 0
    golden_angle = np.pi * (3 - np.sqrt(5))
    return 1 / np.geomspace(shortest, longest, count), golden_angle * np.arange(count)


def depth_limit(is_found: Bools) -> float:
    """From the outcomes (DEPTHS, trials). NaN if not even a depth of 1 would do."""
    missed = np.flatnonzero(is_found.sum(axis=1) < COMPLETENESS * max(is_found.shape[1], 1))
    first = missed[-1] + 1 if missed.size else 0
    return float(DEPTHS[first]) if first < DEPTHS.size else np.nan
