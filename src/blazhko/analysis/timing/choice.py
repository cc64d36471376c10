"""Choose among a constant period, a steady change of it, an orbit with such a change, and wander."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blazhko.analysis.modulation.result import Measured
from blazhko.analysis.period.cycle_count import BEND, DECADE
from blazhko.analysis.significance import chi2_limit
from blazhko.analysis.timing.orbit import OrbitFit, fit_orbit, likely_periods
from blazhko.analysis.timing.result import Timing
from blazhko.analysis.timing.series import NightSeries
from blazhko.analysis.timing.wander import Wander, WanderFit
from blazhko.arrays import Bools, Floats
from blazhko.instruments import YEAR
from blazhko.model.delay import Delay, annual_waves

# The log of the odds that an orbit or a wander needs. Under one star in 100 reaches odds of 100 by chance.
CLEAR_ODDS = float(np.log(100))
# Timing needs nights in this many different thirds of a year.
FEWEST_SEASONS = 4
# A Blazhko effect swings the amplitude by more than this for each radian of phase. An orbit leaves it alone.
DEPTH_PER_SWING = 0.25
# In solar masses. No known companion of such a star comes near.
LARGEST_MASS_FUNCTION = 10.0
# The time scale, the middle of the exposure and a neighbour's light set two instruments apart by a minute.
CLOCKS_APART = 1 / 1440
POLYNOMIAL, ANNUAL, ORBIT = slice(3), slice(3, 5), slice(-5, None)


@dataclass(frozen=True)
class TimingProblem:
    """`series` is the O−C in days, less the modulation's sinusoids, which have the frequencies `swings`.

    `annual` is the size to expect of a yearly swing. `is_apart` marks the nights from the ground beside a
    spacecraft's, which may be late as a whole. A wander under `least_change` does not count.
    """

    series: NightSeries
    period: float
    annual: float
    swings: tuple[float, ...] = ()
    is_apart: Bools | bool = False
    least_change: float = 0.0

    @property
    def is_long_enough(self) -> bool:
        return np.unique((self.series.time - self.series.time[0]) // (YEAR / 3)).size >= FEWEST_SEASONS

    @cached_property
    def centre(self) -> float:
        return float(self.series.centres.mean())

    @cached_property
    def free(self) -> WanderFit:
        """With a parabola of any size, and no orbit."""
        return self.fit()

    @cached_property
    def _noise(self) -> Wander:
        return Wander(self.series.centres, self.series.errors, self.period)

    def columns(self, time: Floats, orbit: OrbitFit | None = None) -> Floats:
        lapse = time - self.centre
        angles = 2 * np.pi * np.outer(self.swings, lapse)
        apart = np.interp(time, self.series.time, self.is_apart * np.ones(self.series.time.size))
        own = [lapse ** np.arange(3)[:, None], annual_waves(lapse), np.cos(angles), np.sin(angles), apart]
        return np.vstack([*own, orbit.slopes(time)] if orbit else own)

    def fit(self, orbit: OrbitFit | None = None, bend: float | None = None) -> WanderFit:
        """`bend` is the parabola to expect, in cycles after a decade."""
        series = self.series
        values = series.mean(series.values + (orbit.surplus if orbit else 0))
        free, reach = (
            30 * (np.abs(values).max() + np.median(series.errors)),
            max(series.span, self.period) / 2,
        )
        parabola = free / reach**2 if bend is None else bend * self.period / DECADE**2
        priors = [
            free,
            free / reach,
            parabola,
            *2 * [self.annual + 1e-12],
            *2 * len(self.swings) * [free / 30],
            CLOCKS_APART,
        ]
        columns = series.mean(self.columns(series.time, orbit))
        return WanderFit(self._noise, values, columns, np.append(priors, orbit.priors if orbit else []))


def find_orbit(problem: TimingProblem, amplitudes: NightSeries) -> OrbitFit | None:
    """It must beat the wander, leave the amplitude alone, and need no absurd mass."""
    best, to_beat = None, problem.free.evidence + CLEAR_ODDS
    for period in likely_periods(problem.series, problem.free, least_gain=2 * CLEAR_ODDS + chi2_limit(2)):
        orbit = fit_orbit(problem.series, problem.free.whitening((0, 0)), period)
        if (place := problem.fit(orbit).likeliest)[1]:
            orbit = fit_orbit(problem.series, problem.free.whitening(place), orbit.orbit.period)
        fit = problem.fit(orbit)
        elements = orbit.elements(fit.covariance[ORBIT, ORBIT])
        is_possible = elements.mass_function.value < LARGEST_MASS_FUNCTION
        if fit.evidence > to_beat and is_possible and elements.period.value < problem.series.span:
            best, to_beat = orbit, fit.evidence
    return None if best and _swings_the_amplitude(amplitudes, best, problem.period) else best


def _swings_the_amplitude(amplitudes: NightSeries, fit: OrbitFit, period: float) -> bool:
    angle = 2 * np.pi * amplitudes.time / fit.orbit.period
    design = (
        amplitudes.mean(np.array([np.cos(angle), np.sin(angle), np.ones(angle.size)])) / amplitudes.errors
    ).T
    values = amplitudes.mean(amplitudes.values) / amplitudes.errors
    solution = np.linalg.lstsq(design, values)[0]
    covariance = np.linalg.pinv(design.T @ design)[:2, :2] * max(float(np.var(values - design @ solution)), 1)
    is_clear = solution[:2] @ np.linalg.solve(covariance, solution[:2]) > chi2_limit(2)
    return bool(
        is_clear and np.hypot(*solution[:2]) > DEPTH_PER_SWING * 2 * np.pi * fit.orbit.light_time / period
    )


def explain(
    problem: TimingProblem, orbit: OrbitFit | None, is_decidable: bool, must_follow: bool
) -> tuple[Timing, Delay | None]:
    """The delay is about a period that has the timing's slope in it, and None if the model needs none.

    `must_follow` asks for a delay whatever the kind.
    """
    fit = problem.fit(orbit) if orbit else problem.free
    rate = Measured(
        *(2 * problem.period * each for each in (fit.coefficients[2], np.sqrt(fit.covariance[2, 2])))
    )
    kind = ("orbit" if orbit else _kind(problem, rate)) if is_decidable else None
    elements = orbit.elements(fit.covariance[ORBIT, ORBIT]) if orbit else None
    if kind not in ("orbit", "period_change"):
        fit = problem.fit(bend=BEND)
    annual = fit.coefficients[ANNUAL]
    shows_earth = bool(annual @ np.linalg.solve(fit.covariance[ANNUAL, ANNUAL], annual) > chi2_limit(2))

    centres, series = problem.series.centres, problem.series
    lapse = centres - problem.centre
    columns = problem.columns(centres, orbit)
    columns[POLYNOMIAL.stop :] = 0
    slope, variance = fit.weighted_sum(lapse / (lapse @ lapse + 1e-300), columns)

    ahead = np.append(np.arange(0, 3 * YEAR, 30), np.geomspace(3 * YEAR, 100 * YEAR, 12))
    times = np.unique(np.concatenate([centres, series.time[0] - ahead, series.time[-1] + ahead]).round(1))
    columns = problem.columns(times, orbit)
    columns[ANNUAL.stop : ANNUAL.stop + 2 * len(problem.swings) + 1] = 0
    course, variances = fit.predict(times, columns)
    polynomial = fit.coefficients[POLYNOMIAL] - [0, slope, 0]
    wander = course - fit.coefficients @ columns
    delay = Delay(problem.centre, polynomial, annual, orbit.orbit if orbit else None, times, wander.round(8))
    is_needed = must_follow or shows_earth or kind not in (None, "constant")
    if not is_needed:
        left = delay.at(times)
        variances += (left - np.interp(centres, times, left).mean()) ** 2
    timing = Timing(
        kind,
        Measured(slope, np.sqrt(variance)),
        rate,
        elements,
        shows_earth,
        times,
        np.sqrt(variances).round(7),
    )
    return timing, delay if is_needed else None


def _kind(problem: TimingProblem, rate: Measured) -> str:
    """The error of the rate allows for the wander, so a star that wanders must prove its steady change."""
    if (rate.value / rate.error) ** 2 > chi2_limit(1):
        return "period_change"
    fit, time = problem.fit(bend=0), problem.series.centres
    if fit.wander_odds <= CLEAR_ODDS:
        return "constant"
    wander = fit.predict(time, 0 * problem.columns(time))[0]
    size = np.sqrt(2) * np.std(wander - np.polynomial.Polynomial.fit(time, wander, 1)(time))
    return "irregular" if size > problem.least_change else "constant"
