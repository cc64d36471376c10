"""Harmonics that the sampling folds onto each other."""

import numpy as np

from blazhko.arrays import Bools, Floats
from blazhko.instruments import SIDEREAL_DAY, YEAR


def folded(frequencies: Floats, cadence: float | None) -> Floats:
    """Where each frequency appears below the Nyquist frequency."""
    return np.abs(frequencies - np.rint(frequencies * cadence) / cadence) if cadence else frequencies


def up_to_nyquist(frequency: float, cadence: float | None) -> float:
    return min(frequency, 0.5 / cadence) if cadence else frequency


def fold_orders(f0: float, cadence: float | None, reach: float, most: int) -> list[int]:
    """Each m ≤ `most` for which m·f0 lies within `reach` of a multiple of 1/Δ.

    Harmonics j and k then fold to within `reach` of each other whenever k ± j = m.
    """
    if not cadence:
        return []
    beats = ((m, m * f0 * cadence) for m in range(1, most + 1))
    return [m for m, turns in beats if round(turns) and abs(turns - round(turns)) < reach * cadence]


def is_of_the_day(frequency: Floats, tolerance: float) -> Bools:
    """From a multiple of the solar day to that of the sidereal one, with the side peaks of the seasons."""
    cycles, reach = np.rint(frequency), 1 / YEAR + tolerance
    return (cycles > 0) & (frequency > cycles - reach) & (frequency < cycles / SIDEREAL_DAY + reach)
