"""Causes of an O−C, made without the fit's formulas. Each gives a function of the time, in days."""

from collections.abc import Callable

import numpy as np

from blazhko.arrays import Floats
from blazhko.instruments import LIGHT_TIME_OF_ORBIT

Lateness = Callable[[Floats], Floats]


def steady_change(rate: float, period: float, start: float) -> Lateness:
    """The period is `period` at `start`, and grows by `rate` days a day."""
    return lambda time: time - start - period / rate * np.log1p(rate * (time - start) / period)


def companion(period: float, asini: float, eccentricity: float, rng: np.random.Generator) -> Lateness:
    """Seen at random. The times follow from Kepler's law of areas."""
    anomaly, argument, start = np.linspace(0, 2 * np.pi, 4001), *rng.uniform(0, 2 * np.pi, 2)
    radius = (1 - eccentricity**2) / (1 + eccentricity * np.cos(anomaly))
    areas = np.append(0, np.cumsum(radius[1:] ** 2 + radius[:-1] ** 2))
    distance = asini * LIGHT_TIME_OF_ORBIT * radius * np.sin(anomaly + argument)
    return lambda time: np.interp((time / period + start) % 1, areas / areas[-1], distance)


def random_walk(size: float, start: float, span: float, rng: np.random.Generator, order: int = 1) -> Lateness:
    """Of the phase, or with an `order` of 2 of the period. About a line, its rms over the span is `size`."""
    days = np.arange(-1.0, span + 2)
    walk = rng.normal(size=days.size)
    for _ in range(order):
        walk = np.cumsum(walk)
    walk -= np.polyval(np.polyfit(days, walk, 1), days)
    return lambda time: np.interp(time, start + days, size * walk / walk.std())
