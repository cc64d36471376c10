"""Fit a Keplerian orbit to the O−C, and weigh it against wander alone.

The parameters are the weights of a cosine and a sine, the frequency, and e·cos and e·sin of the mean anomaly
at the centre of the data. Unlike the classical elements, they stay defined for a circle.
"""

from dataclasses import dataclass

import numpy as np

from blazhko.analysis.modulation.result import Measured
from blazhko.analysis.timing.series import NightSeries
from blazhko.analysis.timing.wander import WanderFit
from blazhko.arrays import Floats
from blazhko.instruments import LIGHT_TIME_OF_ORBIT, YEAR
from blazhko.model.delay import Orbit, ellipse

# An RR Lyrae star was a red giant once, and no closer orbit would have held it. In days.
SHORTEST_ORBIT = 100.0
# What to expect beforehand: of a·sin i in au, of the logarithm of the period, and of the eccentricity.
SIZE_PRIOR, PERIOD_PRIOR, ECCENTRICITY_PRIOR, MOST_ECCENTRIC = 3.0, 1.5, 0.3, 0.9


@dataclass(frozen=True)
class Elements:
    """In days, au and solar masses."""

    period: Measured
    asini: Measured
    eccentricity: Measured
    mass_function: Measured


@dataclass(frozen=True)
class OrbitFit:
    """The orbit made linear about `parameters`. With `priors`, its `slopes` fit the O−C plus `surplus`."""

    centre: float
    parameters: Floats
    priors: Floats
    surplus: Floats

    @property
    def orbit(self) -> Orbit:
        cos, sin, frequency, along, across = self.parameters
        angle, size = np.arctan2(across, along), float(np.hypot(cos, sin))
        periastron = self.centre + angle / (2 * np.pi * frequency)
        eccentricity = min(float(np.hypot(along, across)), MOST_ECCENTRIC)
        return Orbit(1 / frequency, size, eccentricity, periastron, angle - np.arctan2(sin, cos) + np.pi / 2)

    def slopes(self, time: Floats) -> Floats:
        return _slopes(self.parameters, time - self.centre)

    def elements(self, covariance: Floats) -> Elements:
        """`covariance` is that of the five parameters."""
        (cos, sin, frequency, along, across), orbit = self.parameters, self.orbit
        asini = orbit.light_time / LIGHT_TIME_OF_ORBIT
        # The slopes of their logarithms.
        of_period, of_size = np.array([[0, 0, -1 / frequency, 0, 0], [cos, sin, 0, 0, 0] / (cos**2 + sin**2)])

        def measured(value: float, slopes: Floats) -> Measured:
            return Measured(value, value * float(np.sqrt(slopes @ covariance @ slopes)))

        return Elements(
            measured(orbit.period, of_period),
            measured(asini, of_size),
            measured(orbit.eccentricity, np.array([0, 0, 0, along, across]) / (along**2 + across**2)),
            measured(asini**3 / (orbit.period / YEAR) ** 2, 3 * of_size - 2 * of_period),
        )


def likely_periods(series: NightSeries, fit: WanderFit, least_gain: float) -> list[float]:
    """The best circular orbits without any wander and with it. The data cover each once at least."""
    frequency = np.arange(1, series.span / max(SHORTEST_ORBIT, 3 * series.width), 0.1) / series.span
    found: list[float] = []
    for place in ((0, 0), fit.likeliest) if frequency.size else ():
        white = fit.whitening(place)
        values, angle = white @ series.mean(series.values), 2 * np.pi * np.outer(frequency, series.centres)
        waves = np.stack([np.cos(angle), np.sin(angle)], axis=1) @ white.T
        sums, information = waves @ values, waves @ waves.transpose(0, 2, 1)
        information += np.eye(2) / (SIZE_PRIOR * LIGHT_TIME_OF_ORBIT) ** 2
        gains = (sums * np.linalg.solve(information, sums[..., None])[..., 0]).sum(axis=1)
        best = float(frequency[gains.argmax()])
        if gains.max() > least_gain and all(abs(best - 1 / each) * series.span > 0.3 for each in found):
            found.append(1 / best)
    return found


def fit_orbit(series: NightSeries, white: Floats, period: float) -> OrbitFit:
    """`white` comes from `WanderFit.whitening`."""
    # Most stars never come here, and are spared the import.
    from scipy.optimize import least_squares

    centre = float(series.centres.mean())
    lapse, values = series.time - centre, white @ series.mean(series.values)
    priors = np.array(
        [*2 * [SIZE_PRIOR * LIGHT_TIME_OF_ORBIT], PERIOD_PRIOR / period, *2 * [ECCENTRICITY_PRIOR]]
    )
    expected = np.array([0, 0, 1 / period, 0, 0])

    def misses(scaled: Floats) -> Floats:
        return np.append(white @ series.mean(_delay(expected + priors * scaled, lapse)) - values, scaled)

    circle = white @ series.mean(_slopes(expected, lapse)[:2]).T
    start = np.append(np.linalg.lstsq(circle, values)[0] / priors[:2], np.zeros(3))
    reach = np.array([np.inf, np.inf, 0.5 / PERIOD_PRIOR, *2 * [MOST_ECCENTRIC / ECCENTRICITY_PRIOR]])
    scaled = least_squares(misses, start, bounds=(-reach, reach), ftol=1e-5, max_nfev=40).x
    parameters = expected + priors * scaled
    columns = _slopes(parameters, lapse)
    return OrbitFit(centre, parameters, priors, (priors * scaled) @ columns - _delay(parameters, lapse))


def _delay(parameters: Floats, lapse: Floats) -> Floats:
    cos, sin, frequency, along, across = parameters
    angle, eccentricity = np.arctan2(across, along), min(np.hypot(along, across), MOST_ECCENTRIC)
    x, y = ellipse(2 * np.pi * frequency * lapse - angle, eccentricity)
    return ((cos - 1j * sin) * np.exp(1j * angle) * (x + 1j * y)).real


def _slopes(parameters: Floats, lapse: Floats) -> Floats:
    steps, base = 1e-6 * np.array([1, 1, parameters[2], 1, 1]), _delay(parameters, lapse)
    return np.array([_delay(parameters + step, lapse) - base for step in np.diag(steps)]) / steps[:, None]
