"""An RRab star's flux, made without the fit's formulas: no harmonics, no splines and no magnitude steps."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from blazhko.arrays import Floats

# The shock's hump on the rising branch and the bump before minimum light:
# phase in radians, height as a share of the sawtooth's, and sharpness.
FEATURES = ((-0.25, -0.06, 40.0), (-1.5, 0.10, 8.0))


@dataclass(frozen=True)
class Cycle:
    """A Blazhko cycle. `swing` is in radians of pulsation phase, and `lag` in cycles after the amplitude.

    Each cycle's length differs from `period` by `jitter` of it, and its height by four times that.
    """

    period: float
    depth: float
    swing: float = 0.0
    lag: float = 0.25
    jitter: float = 0.0


@dataclass(frozen=True)
class Pulsator:
    f0: float = 1.7713
    amplitude: float = 0.3  # of the first harmonic, in magnitudes
    steepness: float = 0.7  # 0 is a sinusoid and 1 a sawtooth
    cycle: Cycle | None = None
    modes: tuple[tuple[float, float], ...] = ()  # frequency, and amplitude in magnitudes
    seed: int = 0
    lateness: Callable[[Floats], Floats] | None = None  # the O−C in days
    second_cycle: Cycle | None = None
    # The times over which its cycles are laid out, so that several instruments see the same ones.
    lifetime: tuple[float, float] | None = None

    def flux(self, time: Floats, exposure: float = 0.0) -> Floats:
        """About 1 on average, and smeared over each exposure."""
        offsets, weights = np.polynomial.legendre.leggauss(5 if exposure else 1)
        instants = time[:, None] + exposure / 2 * offsets
        instants = instants - self.lateness(instants) if self.lateness else instants
        return 10 ** (-0.4 * self._magnitudes(instants)) @ weights / 2

    def _magnitudes(self, time: Floats) -> Floats:
        rng = np.random.default_rng(self.seed)
        phase = 2 * np.pi * (self.f0 * time + rng.random())
        growth = np.zeros(time.shape)
        for cycle in filter(None, [self.cycle, self.second_cycle]):
            angle, height = _run_of_cycles(cycle, time, self.lifetime, rng)
            growth += cycle.depth * height * np.sin(angle) * (1 + growth)
            phase -= cycle.swing * height * np.sin(angle - 2 * np.pi * cycle.lag)
        # At its strongest, a Blazhko star also rises more steeply and is brighter by some millimagnitudes.
        mag = self.amplitude * (1 + growth) * _shape(phase, self.steepness + 0.15 * growth) - 0.03 * growth
        for frequency, amplitude in self.modes:
            mag += amplitude * np.sin(2 * np.pi * (frequency * time + rng.random()))
        return mag


def _shape(phase: Floats, steepness: Floats) -> Floats:
    """A rounded sawtooth in magnitudes, whose first harmonic has an amplitude near 1."""
    brightness = np.arctan2(steepness * np.sin(phase), 1 - steepness * np.cos(phase)) / steepness
    for centre, height, sharpness in FEATURES:
        brightness += height * np.exp(sharpness * (np.cos(phase - centre) - 1))
    return -brightness


def _run_of_cycles(
    cycle: Cycle, time: Floats, lifetime: tuple[float, float] | None, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The angle and the relative height of the modulation, for cycles that each have their own."""
    first, last = lifetime or (time.min(), time.max())
    count = int((last - first) / cycle.period * 1.5) + 4
    lengths = cycle.period * (1 + cycle.jitter * rng.normal(size=count)).clip(0.7, 1.3)
    starts = first - (1 + rng.random()) * cycle.period + np.cumsum(lengths) - lengths
    heights = (1 + 4 * cycle.jitter * rng.normal(size=count)).clip(0.3, 1.7)
    return 2 * np.pi * np.interp(time, starts, np.arange(count)), np.interp(time, starts, heights)
