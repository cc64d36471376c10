"""Times that were rounded, or that are not in days."""

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.limits import MIN_POINTS

# In days: three minutes, in which the rise of an RRab star can make 0.03 mag. Coarser rounding is flagged.
COARSE_ROUNDING = 0.002
# In days. Finer rounding, under a second, shows in no light curve.
_DECIMAL_STEPS = (1.0, 0.1, 0.01, 0.001, 0.0001)
# No survey of RR Lyrae stars keeps to an even step this long, in days, or finds them smooth at the shorter.
_ABSURD_STEP, _LONG_STEP = 20.0, 2.0


def rounding_of(days: Floats) -> float | None:
    """The step to which times were rounded, by few decimals or by single precision, if they show one."""
    times = np.unique(days[np.abs(days) < 1e7])
    if times.size < MIN_POINTS:
        return None
    decimal = next((step for step in _DECIMAL_STEPS if _are_multiples(times, step)), 0.0)
    # Numbers of single precision may have been printed since, with just the digits that they need.
    single = times.astype(np.float32)
    is_single = np.array_equal(single, times) or (
        np.abs(single - times).max() < 0.51 * max(decimal, 1e-5)
        or np.array_equal(single[:100].astype(str).astype(float), times[:100])
    )
    step = max(decimal, float(np.spacing(np.median(np.abs(single)))) if is_single else 0.0)
    # An exactly even cadence, such as a simulation's 0.02 d, has few decimals and no error.
    gaps = np.diff(times)
    is_exact = (
        gaps.min() < 1
        and _are_multiples(gaps, np.round(gaps.min(), 7) or 1)
        and np.median(gaps) < 1.5 * gaps.min()
    )
    return step if step >= _DECIMAL_STEPS[-1] and not (is_exact and step == decimal) else None


def _are_multiples(values: Floats, step: float) -> bool:
    return bool(np.abs(values - step * np.round(values / step)).max() < 1e-8)


def check_days(times: Floats, brightness: Floats, column: str) -> None:
    """For times without a unit or a zero. Exposures follow each other evenly, and the star changes little."""
    known = np.flatnonzero(np.isfinite(times) & np.isfinite(brightness))
    distinct, first = np.unique(times[known], return_index=True)
    if distinct.size < MIN_POINTS:
        return
    steps, values = np.diff(distinct), brightness[known[first]]
    step = float(np.median(steps))
    is_even = np.mean(np.abs(steps / step - 1) < 0.2) > 0.5
    is_smooth = np.median(np.abs(np.diff(values))) < 0.5 * np.median(np.abs(values - np.median(values)))
    if step >= (_LONG_STEP if is_smooth and is_even else _ABSURD_STEP) and (is_smooth or is_even):
        raise InputError(
            f"{column} goes in steps of {step:.4g}, so it is probably in seconds, not days; "
            "put the unit in its name: `time (s)`, `time (min)` or `time (d)`",
            "ambiguous",
        )
