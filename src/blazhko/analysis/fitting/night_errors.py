"""The errors that a night's points share. They are those of the test for a modulation, which measures them.

A plan has each as a variance over that of a point of weight 1. `nightly_error` is that of the level, and a
plan without one shares nothing. `nightly_airmass_errors` are those of the slope and the bow.
`nightly_wave_error` is that of the amplitude and of the phase, as they change a first harmonic of size 1.
They change the whole `nightly_shape`, which has the real and the imaginary part of each harmonic.
`out_of_step` has times, and what a modulation at a wrong phase adds to those two variances from each on.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.plan import Plan
from blazhko.analysis.sampling import run_numbers
from blazhko.arrays import Bools, Floats
from blazhko.model.design import Design
from blazhko.model.weighting import Weighting


def nightly_weighting(data: Data, plan: Plan, design: Design, weights: Floats) -> Weighting:
    if not plan.nightly_error:
        return Weighting(weights)
    shared = np.vstack([weather(data, plan), _changes_of_shape(data, plan, design)])
    night = data.night
    if plan.handovers is not None:
        turn = np.searchsorted(plan.handovers, data.time, "right")
        night = run_numbers(data.time, (1 + turn) * _has_no_trend(data, plan))
    # A knot cuts a night in two, so that the equations stay a band.
    return Weighting.of_groups(weights, design.interval * data.time.size + night, shared)


def weather(data: Data, plan: Plan) -> Floats:
    """(terms, n): the deviation that its night's level, slope and bow give each point."""
    variances = np.append(plan.nightly_error, plan.nightly_airmass_errors)
    return np.sqrt(variances)[:, None] * data.weather_terms[: variances.size] * _has_no_trend(data, plan)


def _changes_of_shape(data: Data, plan: Plan, design: Design) -> Floats:
    """(2, n): likewise for its amplitude and its phase, which add multiples of S and of S′."""
    first = design.waves[1] + 1j * design.waves[2]
    shape, (since, further) = np.append(0, plan.nightly_shape @ [1, 1j]), plan.out_of_step
    both = polyval(first / np.abs(first), np.transpose([shape, 1j * np.arange(shape.size) * shape])).real
    variances = np.reshape(plan.nightly_wave_error, (-1, 1)) + further[np.searchsorted(since[1:], data.time)]
    return np.sqrt(variances) * np.abs(first) * both * _has_no_trend(data, plan)


def _has_no_trend(data: Data, plan: Plan) -> Bools:
    """Where a trend follows the level, as for a spacecraft, the points share nothing."""
    return ~(data.is_unbroken & bool(plan.instrument.trend))
