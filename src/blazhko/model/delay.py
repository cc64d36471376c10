"""How late the pulsation runs against a constant period: the model of the O−C. All values are in days."""

from dataclasses import dataclass, field

import numpy as np

from blazhko.arrays import Floats, quick_cos_sin
from blazhko.instruments import YEAR


@dataclass(frozen=True)
class Orbit:
    """`light_time` is a·sin i/c, and `argument` the argument of periastron ω in radians."""

    period: float
    light_time: float
    eccentricity: float
    periastron: float
    argument: float

    def at(self, time: Floats) -> Floats:
        """The light-travel time from the centre of the ellipse (Irwin 1952)."""
        along, across = ellipse(2 * np.pi * (time - self.periastron) / self.period, self.eccentricity)
        return self.light_time * (along * np.sin(self.argument) + across * np.cos(self.argument))


def ellipse(mean_anomaly: Floats, eccentricity: float) -> Floats:
    """(2, …): the place along the major axis and across it, in semi-major axes, by Kepler's equation."""
    anomaly = mean_anomaly + 0.85 * eccentricity * np.sign(np.sin(mean_anomaly))
    for _ in range(8):
        miss = anomaly - eccentricity * np.sin(anomaly) - mean_anomaly
        anomaly = anomaly - miss / (1 - eccentricity * np.cos(anomaly))
    return np.array([np.cos(anomaly), np.sqrt(1 - eccentricity**2) * np.sin(anomaly)])


@dataclass(frozen=True)
class Delay:
    """The sum of a polynomial about `centre`, the Earth's orbit, the star's own, and a wander.

    `annual` weighs a cosine and a sine from `centre`. The wander goes straight from node to node.
    """

    centre: float
    polynomial: Floats = field(default_factory=lambda: np.zeros(1))
    annual: Floats = field(default_factory=lambda: np.zeros(2))
    orbit: Orbit | None = None
    nodes: Floats = field(default_factory=lambda: np.zeros(1))
    wander: Floats = field(default_factory=lambda: np.zeros(1))

    def at(self, time: Floats) -> Floats:
        lapse = time - self.centre
        total = np.polynomial.polynomial.polyval(lapse, self.polynomial)
        total += self.annual @ annual_waves(lapse) + np.interp(time, self.nodes, self.wander)
        return total + self.orbit.at(time) if self.orbit else total


def annual_waves(lapse: Floats) -> Floats:
    return np.array([np.cos(2 * np.pi * lapse / YEAR), np.sin(2 * np.pi * lapse / YEAR)])


def delay_phases(delay: Delay | None, frequencies: Floats, time: Floats) -> Floats:
    """(K, n) or (K, 1): what the delay adds to each phase. It moves only the harmonics."""
    if not delay:
        return np.zeros((frequencies.size, 1))
    is_harmonic = np.isclose(frequencies, frequencies[0] * np.arange(1, frequencies.size + 1), 1e-12, 0)
    return -2 * np.pi * np.outer(frequencies * is_harmonic, delay.at(time))


def delayed(rows: Floats, delay: Delay | None, frequencies: Floats, time: Floats, sense: int = 1) -> Floats:
    """The carriers 1, cos 1, sin 1, … with the delay in them.

    With a `sense` of −1 the rows are curves, and the result gives on plain carriers what they give on those.
    """
    if not delay or len(rows) < 3:
        return rows
    turned = rows.copy()
    for k, phase in enumerate(delay_phases(delay, frequencies[: len(rows) // 2], time), 1):
        (cos, sin), (first, second) = quick_cos_sin(sense * phase), rows[2 * k - 1 : 2 * k + 1]
        turned[2 * k - 1], turned[2 * k] = first * cos - second * sin, first * sin + second * cos
    return turned
