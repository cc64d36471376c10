"""A sinusoidal modulation of the harmonics, for one that the splines cannot follow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from blazhko.arrays import Complexes, Floats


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

    def waves(self, time: Floats) -> Floats:
        """The cosine and the sine (2, n), for times counted from the epoch."""
        angle = 2 * np.pi * self.frequency * time
        return np.array([np.cos(angle), np.sin(angle)])


def envelope_and_turn(swings: Sequence[Swing], time: Floats) -> tuple[Floats, Complexes]:
    """1 + a and exp(i·k·p) of all swings together, each (K, n)."""
    depth = np.hstack([swing.depth for swing in swings])
    phase = np.hstack([swing.phase for swing in swings])
    waves = np.vstack([swing.waves(time) for swing in swings])
    return 1 + depth @ waves, np.exp(1j * np.arange(1, len(phase) + 1)[:, None] * (phase @ waves))


def swung_carriers(carriers: Floats, swings: Sequence[Swing], time: Floats) -> Floats:
    """The rows 1, cos 1, sin 1, … with the swings in them."""
    return _turned(carriers, swings, time, sense=1)


def swung_curves(curves: Floats, swings: Sequence[Swing], time: Floats) -> Floats:
    """The curves that give on plain carriers what `curves` give on swung ones."""
    return _turned(curves, swings, time, sense=-1)


def _turned(rows: Floats, swings: Sequence[Swing], time: Floats, sense: int) -> Floats:
    if not swings:
        return rows
    envelope, turn = envelope_and_turn(swings, time)
    end = min(2 * len(turn) + 1, len(rows))
    pairs = rows[1:end:2] + 1j * sense * rows[2:end:2]
    pairs *= (envelope * turn)[: len(pairs)]
    turned = rows.copy()
    turned[1:end:2], turned[2:end:2] = pairs.real, sense * pairs.imag
    return turned
