"""A sinusoidal modulation of the harmonics. It is part of the carriers, so it goes on through any gap."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from blazhko.arrays import Floats, quick_cos_sin


@dataclass(frozen=True)
class Swing:
    """Harmonic k has its amplitude multiplied by 1 + a(t), and k·p(t) added to its phase.

    `depth` and `phase` (K, 2) hold each harmonic's weights of the cosine and the sine in a and in p.
    `variance` (K,) is that of a, or of k·p, averaged over a cycle.
    """

    frequency: float
    depth: Floats
    phase: Floats
    variance: Floats
    n_parameters: float
    frequency_err: float = 0.0

    def for_harmonics(self, count: int) -> "Swing":
        """Further harmonics swing as the last does."""
        k, last = np.arange(count), len(self.depth) - 1
        rows = np.minimum(k, last)
        variance = self.variance[rows] * ((k + 1) / (rows + 1)) ** 2
        return replace(self, depth=self.depth[rows], phase=self.phase[rows], variance=variance)

    def waves(self, time: Floats) -> Floats:
        """The cosine and the sine (2, n), for times counted from the epoch."""
        return quick_cos_sin(2 * np.pi * self.frequency * time)


def swung_carriers(carriers: Floats, swings: Sequence[Swing], time: Floats) -> Floats:
    """The rows 1, cos 1, sin 1, … with the swings in them."""
    return _turned(carriers, swings, time, sense=1)


def swung_curves(curves: Floats, swings: Sequence[Swing], time: Floats) -> Floats:
    """The curves that give on plain carriers what `curves` give on swung ones."""
    return _turned(curves, swings, time, sense=-1)


def _turned(rows: Floats, swings: Sequence[Swing], time: Floats, sense: int) -> Floats:
    if not swings:
        return rows
    depth, phase = np.hstack([swing.depth for swing in swings]), np.hstack([swing.phase for swing in swings])
    waves, turned = np.vstack([swing.waves(time) for swing in swings]), rows.copy()
    for k in range(1, min(len(depth), len(rows) // 2) + 1):
        cos, sin = (1 + depth[k - 1] @ waves) * quick_cos_sin(sense * k * (phase[k - 1] @ waves))
        first, second = rows[2 * k - 1 : 2 * k + 1]
        turned[2 * k - 1], turned[2 * k] = first * cos - second * sin, first * sin + second * cos
    return turned
