"""The first harmonic's amplitude and phase in each night, with the smoothing undone.

The model's curves have correlated errors. Adding what a night's residuals still say about them gives values
that are nearly independent, against which the eye can check the curves.
"""

from dataclasses import dataclass

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.night_errors import weather
from blazhko.analysis.fitting.problem import Fitted
from blazhko.analysis.modulation.nights import Nights
from blazhko.analysis.residuals.red_noise import RedNoise
from blazhko.arrays import Floats


@dataclass(frozen=True)
class Nightly:
    """`values` and `errors` have a row for the amplitude and one for the phase. NaN is not measurable."""

    time: Floats
    values: Floats
    errors: Floats


def first_harmonic_by_night(data: Data, fitted: Fitted, shortest_period: float, red: RedNoise) -> Nightly:
    plan = fitted.plan
    nights = Nights.of(data, data.weights_without(plan.outliers), plan.f0, shortest_period)
    envelope, phase = fitted.model.first_harmonic(nights.time + data.epoch)
    angle = 2 * np.pi * plan.f0 * nights.time + phase
    slopes, residual = np.array([np.sin(angle), envelope * np.cos(angle)]), nights.take(fitted.residual)
    information = nights.total(slopes**2) + 1e-300
    values = nights.total(slopes**2 * [envelope, phase] + slopes * residual) / information
    # What a night's points share passes for a change.
    shared = weather(data, plan)
    variance = 1 / information + sum(
        (nights.total(slopes * nights.take(row)) / information) ** 2 for row in shared
    )
    # The fit's variance holds both a point's own error and the shared one.
    variance *= np.average(1 / (1 + (shared**2).sum(axis=0) * data.weights), weights=data.weights)
    variance *= red.factors(plan.frequencies[:1]) ** 2
    is_measured = information > 0.02 * np.median(information, axis=1, keepdims=True)
    values, errors = np.where(is_measured, [values, np.sqrt(fitted.solution.sigma2 * variance)], np.nan)
    return Nightly(nights.centres + data.epoch, values, errors)
