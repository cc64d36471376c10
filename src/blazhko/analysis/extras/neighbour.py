"""Recognise a blended binary from its harmonics, where it has no eclipses narrow enough to be masked."""

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.extras.context import tolerance_for
from blazhko.analysis.extras.peaks import Peak
from blazhko.analysis.fitting.blends import SHORTEST_PERIOD, has_another_clock
from blazhko.analysis.folding import is_of_the_day

# A binary shows at least this many of its first harmonics.
FEWEST_HARMONICS, FIRST_HARMONICS = 3, 8
# Longer periods have harmonics so close together that peaks would fall on them by chance. In days.
LONGEST_PERIOD = 3.0


def neighbour_period(data: Data, f0: float, peaks: list[Peak]) -> float | None:
    """A mode of the star combines with f0 more strongly than with itself. A binary has only harmonics."""
    lasting = sorted((peak for peak in peaks if peak.is_coherent), key=lambda peak: -peak.amplitude)
    strongest_first = np.array([peak.frequency for peak in lasting])
    tolerance = tolerance_for(data.covered)
    # Sites round the globe watch without a break, and their zero points repeat with the day.
    strongest_first = strongest_first[~is_of_the_day(strongest_first, tolerance)]
    for frequency in strongest_first[:3]:
        is_mixed = np.abs(np.abs(strongest_first - frequency) - f0) < tolerance
        for period in np.array([1, 2]) / frequency:
            orders = np.rint(strongest_first * period)
            is_harmonic = (np.abs(strongest_first - orders / period) < tolerance) & (
                orders <= FIRST_HARMONICS
            )
            if (
                np.unique(orders[is_harmonic & (orders > 0)]).size >= FEWEST_HARMONICS
                and not is_mixed[: np.flatnonzero(is_harmonic)[1]].any()
                and SHORTEST_PERIOD / 2 < period < LONGEST_PERIOD
                and not has_another_clock(period, f0, data)
            ):
                return float(period)
    return None
