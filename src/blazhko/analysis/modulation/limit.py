"""The depth that a light curve would have revealed, from its own noise and sampling."""

import numpy as np
from scipy.special import ndtr

from blazhko.analysis.modulation.periodogram import Periodogram
from blazhko.analysis.modulation.search import Search
from blazhko.analysis.modulation.template import BEND_DEGREE
from blazhko.arrays import Floats

COMPLETENESS = 0.9
# Most known Blazhko periods lie in this range, in days.
USUAL_PERIODS = (10.0, 200.0)


def period_range(longest: float, min_period: float) -> tuple[float, float]:
    """The usual periods up to the `longest` that the data can prove, or shorter ones if those are too few."""
    longest = min(USUAL_PERIODS[1], longest)
    return max(min(USUAL_PERIODS[0], longest / 2), 1.1 * min_period), longest


def depth_limit(search: Search, periodogram: Periodogram) -> float:
    """For a swing of the amplitude alone. NaN if no period fits, or if not even a depth of 1 would do."""
    settings, band = search.settings, search.band
    periods = np.geomspace(USUAL_PERIODS[1], 1 / band.highest, 60)
    cycles = np.array([search.nights.cycles_covered(1 / period) for period in periods])
    shortest, longest = period_range(
        periods[cycles > settings.min_cycles + 0.5].max(initial=0), 1 / band.highest
    )
    if shortest >= longest:
        return np.nan
    frequency, depths = 1 / np.geomspace(shortest, longest, 12), np.geomspace(1e-5, 1, 250)[:, None]
    gain = _expected_gain(search, periodogram, frequency, depths) * search.small_sample_factor
    # The root of a χ² of four degrees scatters by about 1 around that of its signal and three more.
    chance = ndtr(np.sqrt(gain + 3) - np.sqrt(band.threshold(settings.false_alarm, frequency)))
    explicable = [search.template.confounders.explicable_depth(each) for each in frequency]
    is_enough = (chance * (depths > np.maximum(explicable, settings.min_depth))).mean(axis=1) >= COMPLETENESS
    return float(depths[is_enough.argmax(), 0]) if is_enough.any() else np.nan


def _expected_gain(search: Search, periodogram: Periodogram, frequency: Floats, depths: Floats) -> Floats:
    """(depths, frequencies). Without the sinusoid, the fit raises the scatter, the walk or the bend instead.

    Noise that adds x times the present variance to a sinusoid costs ln(1 + x) − x/(1 + x) at each independent
    frequency, and leaves the signal 1/(1 + x) of its χ². The gain is the least that this comes to.
    """
    nights = search.nights
    modes = np.arange(1, nights.starts.size + 1) / (2 * nights.span)
    signal = depths**2 * periodogram.information(frequency, 0)
    gain, strengths = signal, np.geomspace(1e-2, 1e7, 28)[:, None]
    for slope, count in ((0, modes.size), (2, modes.size), (4, BEND_DEGREE)):
        noise, at_signal = (periodogram.information(f, 0) * f**-slope for f in (modes[:count], frequency))
        raised = strengths * noise / noise.max()
        cost = (np.log1p(raised) - raised / (1 + raised)).sum(axis=1)[:, None, None]
        is_reached = (slope < 4) | (frequency < modes[:count][-1])
        left = signal / (1 + strengths[:, None] * at_signal * is_reached / noise.max())
        gain = np.minimum(gain, (cost + left).min(axis=0))
    return gain
