"""Which of the sinusoids found are periods of the star, and how well they are known."""

from dataclasses import replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.modulation.binning import Series
from blazhko.analysis.modulation.result import Component, Sinusoids
from blazhko.arrays import Floats
from blazhko.instruments import YEAR

# Cycles that a further period must cover, once the star has a primary one.
SECONDARY_CYCLES = 1.5
# From the ground, a slow change is seen once a season, and a sinusoid passes through a few seasons of any
# irregular change. So a period of two seasons or a year needs this many cycles more, and this many seasons.
SEASONAL_CYCLES, FEWEST_SEASONS = 2, 5.5
# The shape of a modulation has harmonics up to this one.
MOST_HARMONICS = 6
# A sinusoid within this share of another's frequency, or this many resolution elements, may only be
# describing its varying cycles.
WANDER_REACH, WANDER_ELEMENTS = 0.15, 2.2
MOST_BLOCKS = 12


def count_periods(found: Sinusoids, data: Data, min_cycles: float) -> tuple[list[Component], list[Component]]:
    """Those of the amplitude and those of the phase, each with the primary first."""
    in_amplitude = _periods(found.amplitude, found.phase, data, min_cycles)
    # An orbit or an irregular period change also swings the phase, so phase alone needs a cycle more.
    phase_cycles = min_cycles if in_amplitude else min_cycles + 1
    return in_amplitude, _periods(found.phase, found.amplitude, data, phase_cycles)


def allow_for_varying_cycles(parts: list[Component], series: Series) -> list[Component]:
    """Widen the error of each frequency by what the cycles' own timing shows.

    If each cycle has a length of its own, the modulation's phase is a random walk. With a variance q for
    each day, the slope of a line through it has the variance 1.2·q/span.
    """
    return [
        _widened(part, *_angles_by_block(part, parts, series), float(np.ptp(series.bins.time)))
        for part in parts
    ]


def _widened(part: Component, time: Floats, angle: Floats, variance: Floats, span: float) -> Component:
    if time.size < 3:
        return part
    angle = angle - np.polyval(np.polyfit(time, angle, 1, w=variance**-0.5), time)
    squares, from_noise = (np.diff(angle) ** 2).sum(), (variance[1:] + variance[:-1]).sum()
    n_free = time.size - 2
    excess = max(squares * (n_free + 1) / n_free - from_noise * (1 + np.sqrt(3 / n_free)), 0)
    # The means of neighbouring blocks differ by 2/3 of what their centres do.
    walk = 1.5 * excess / np.ptp(time)
    # From few blocks the walk is itself uncertain, which widens the interval as Student's t does.
    wander = (1 + 1.5 / n_free) * np.sqrt(1.2 * walk / span) / (2 * np.pi)
    return replace(part, frequency_err=float(np.hypot(part.frequency_err, wander)))


def _angles_by_block(
    part: Component, every: list[Component], series: Series
) -> tuple[Floats, Floats, Floats]:
    """The time, the angle of the sinusoid and its variance, in blocks of whole cycles."""
    time, weights = series.bins.time, series.error**-2
    others = [other for other in every if not _is_beside(other, part, float(np.ptp(time)))]
    value = series.value - sum(other.at(time) for other in others)
    angle = 2 * np.pi * part.frequency * time - part.angle
    cycles = (time - time[0]) * part.frequency
    block = (cycles / max(np.ceil(cycles[-1] / MOST_BLOCKS), 1)).astype(int)
    rows = []
    for inside in (block == number for number in np.unique(block)):
        if inside.sum() < 6:
            continue
        root = np.sqrt(weights[inside])
        columns = root * np.array([np.cos(angle[inside]), np.sin(angle[inside]), np.ones(root.size)])
        inverse = np.linalg.pinv(columns @ columns.T)
        coefficients = inverse @ columns @ (root * value[inside])
        scatter = ((root * value[inside] - coefficients @ columns) ** 2).sum() / (root.size - 3)
        variance = max(scatter, 1) * inverse[1, 1] / part.size**2
        # A block that covers too little of a cycle says nothing about its timing.
        if variance < 0.25 and inverse[0, 0] + inverse[1, 1] < 10 / weights[inside].sum():
            rows.append((time[inside].mean(), np.arctan2(coefficients[1], coefficients[0]), variance))
    times, angles, variances = np.array(rows).reshape(-1, 3).T
    return times, np.unwrap(angles), variances


def _periods(
    parts: list[Component], other: list[Component], data: Data, min_cycles: float
) -> list[Component]:
    """Those that are not just part of the shape of a larger one.

    The primary covers `min_cycles`, and has passed the strict test or shows in the `other` series too.
    """
    span = data.span
    own = [
        part
        for rank, part in enumerate(parts)
        if part.frequency * span >= min(SECONDARY_CYCLES, min_cycles)
        and not any(_belongs_to(part, larger, span, min_cycles) for larger in parts[:rank])
    ]
    for part in own:
        is_shared = any(part.is_twin_of(twin, span) for twin in other)
        if _covers_enough(part, data, min_cycles) and (part.proven or is_shared):
            return [part, *(rest for rest in own if rest is not part)]
    return []


def _covers_enough(part: Component, data: Data, min_cycles: float) -> bool:
    season, n_seasons = data.seasons
    if data.is_continuous or data.span < YEAR or 1 / part.frequency < min(2 * season, YEAR):
        return part.frequency * data.span >= min_cycles
    return part.frequency * data.span >= min_cycles + SEASONAL_CYCLES and n_seasons >= FEWEST_SEASONS


def _is_beside(part: Component, other: Component, span: float) -> bool:
    reach = max(WANDER_REACH * other.frequency, WANDER_ELEMENTS / span)
    return abs(part.frequency - other.frequency) < reach


def _belongs_to(part: Component, larger: Component, span: float, min_cycles: float) -> bool:
    ratio = part.frequency / larger.frequency
    if ratio > 1 and larger.frequency * span < min_cycles:
        # A smooth change without a period needs a tail of ever smaller and quicker sinusoids.
        return bool(part.size * ratio**2 < 2 * larger.size)
    if _is_beside(part, larger, span):
        return True
    multiple = round(ratio)
    allowance = 0.3 / span + 3 * np.hypot(part.frequency_err, multiple * larger.frequency_err)
    return bool(
        2 <= multiple <= MOST_HARMONICS and abs(part.frequency - multiple * larger.frequency) < allowance
    )
