"""Time a star from the last fit of the modulation test, and say which sinusoids were only its timing."""

from dataclasses import dataclass

import numpy as np

from blazhko.analysis.modulation.search import FEWEST_NIGHTS, Search
from blazhko.analysis.timing.choice import DEPTH_PER_SWING, TimingProblem, explain, find_orbit
from blazhko.analysis.timing.orbit import SHORTEST_ORBIT
from blazhko.analysis.timing.result import Timing
from blazhko.analysis.timing.series import NightSeries
from blazhko.model.delay import Delay
from blazhko.model.design import carriers


@dataclass(frozen=True)
class Timed:
    """`explained` are the numbers of the search's terms that the delay replaces."""

    timing: Timing
    delay: Delay | None
    explained: list[int]


def time_star(search: Search, epoch: float, is_counted: bool, must_follow: bool) -> Timed:
    """`is_counted` says that the cycles over the whole span are known."""
    terms, nights = search.result.terms, search.nights
    slow = [
        number
        for number, term in enumerate(terms)
        if term.frequency < 1 / SHORTEST_ORBIT and not term.is_given and _is_phase_alone(search, number)
    ]
    problem = _problem(search, epoch, slow)
    is_decidable = is_counted and problem.is_long_enough and nights.starts.size >= FEWEST_NIGHTS
    orbit = find_orbit(problem, _series(search, epoch, 0, slow)) if is_decidable else None

    def is_explained(frequency: float) -> bool:
        multiple = frequency * orbit.orbit.period if orbit else 0.5
        is_of_orbit = orbit and abs(multiple - round(multiple)) * nights.span < orbit.orbit.period
        # The verdict asks as many cycles of a Blazhko effect that swings the phase alone.
        return bool(is_of_orbit) or nights.cycles_covered(frequency) < search.settings.min_cycles + 1

    explained = [number for number in slow if is_decidable and is_explained(terms[number].frequency)]
    if explained != slow:
        problem = _problem(search, epoch, explained)
        orbit = find_orbit(problem, _series(search, epoch, 0, explained)) if orbit else None
    timing, delay = explain(problem, orbit, is_decidable, must_follow or bool(explained))
    return Timed(timing, delay, explained)


def _is_phase_alone(search: Search, number: int) -> bool:
    depth, swing = np.hypot(*search.result.terms[number].shared.T)
    error = np.sqrt(np.diag(search.fit.covariance(f"shared {number}"))[:2].mean())
    return bool(depth < max(DEPTH_PER_SWING * swing, 3 * error))


def _problem(search: Search, epoch: float, kept: list[int]) -> TimingProblem:
    """Its O−C holds the terms that are `kept`."""
    phase, per_radian = _series(search, epoch, 1, kept), 1 / (2 * np.pi * search.template.f0)
    series = NightSeries(phase.time, -per_radian * phase.values, phase.weights / per_radian**2)
    swings = tuple(term.frequency for number, term in enumerate(search.result.terms) if number not in kept)
    annual = per_radian * search.template.confounders.annual_swing
    is_apart, least = search.nights.kind < search.nights.kind.max(), per_radian * search.settings.min_depth
    return TimingProblem(series, 1 / search.template.f0, annual, swings, is_apart, least)


def _series(search: Search, epoch: float, quantity: int, kept: list[int]) -> NightSeries:
    """Each night's amplitude (0) or phase (1), with the smoothing undone."""
    fit, nights, seasons = search.fit, search.nights, search.template.confounders.seasons
    # The shape and the sinusoids were fitted to the same points, and have used up their share of them.
    spare = max(1 - fit.n_parameters / nights.time.size, 0)
    weights = (spare * fit.information[:, quantity, quantity]).clip(1e-6)
    values = nights.mean(search.result.slow[quantity]) + fit.pull[:, quantity] / weights
    for number, term in enumerate(search.result.terms):
        swing = term.shared[quantity]
        if number in kept:
            values += swing @ term.waves(nights.centres)
        else:
            weights = 1 / (1 / weights + swing @ swing * nights.out_of_step(term.frequency))
    if quantity and seasons.size:
        # In a season or two, the fitted swings of the year and the half year can cancel. So both go back.
        values += fit["seasons"][4:] @ carriers(nights.centres, seasons)[1:]
    return NightSeries(nights.centres + epoch, values, weights)
