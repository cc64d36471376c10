"""What the search for a modulation returns."""

from dataclasses import dataclass, field

import numpy as np

from blazhko.analysis.modulation.evidence import Evidence
from blazhko.arrays import Floats


@dataclass(frozen=True)
class Component:
    """size·cos(2π·frequency·t − angle), with t counted from the epoch."""

    frequency: float
    frequency_err: float
    size: float
    size_err: float
    angle: float
    angle_err: float
    false_alarm: float
    proven: bool  # by the strict test, and not only by the milder one for a star known to be modulated

    def at(self, time: Floats) -> Floats:
        return self.size * np.cos(2 * np.pi * self.frequency * time - self.angle)

    def is_twin_of(self, other: "Component", span: float) -> bool:
        """Whether the data cannot tell the two frequencies apart."""
        return abs(self.frequency - other.frequency) * span < 0.5


@dataclass(frozen=True)
class Sinusoids:
    """All that a search found in the amplitude (relative) and in the phase (radians), largest first."""

    amplitude: list[Component] = field(default_factory=list)
    phase: list[Component] = field(default_factory=list)
    false_alarm: float = np.nan  # of the best period, significant or not
    depth_limit: float = np.nan
    evidence: list[Evidence] = field(default_factory=list)


@dataclass(frozen=True)
class Measured:
    value: float = np.nan
    error: float = np.nan


@dataclass(frozen=True)
class Modulation:
    """`amplitude` and `phase` list the periods that count, with the primary first."""

    verdict: str
    false_alarm: float
    depth_limit: float
    amplitude: list[Component]
    phase: list[Component]
    slow_change: bool
    too_short: bool
    mean_amplitude: Measured
    f0_offset: Measured  # the mean pulsation frequency less the model's f0
    amplitude_change: Measured
    phase_change: Measured
    period_change_rate: Measured

    @property
    def primary(self) -> Component | None:
        return next(iter(self.amplitude + self.phase), None)

    def secondary(self, span: float) -> Component | None:
        """The strongest at another period than the primary."""
        parts = self.amplitude + self.phase
        return next((part for part in parts if not part.is_twin_of(parts[0], span)), None)
