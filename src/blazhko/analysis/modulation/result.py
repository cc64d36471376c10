"""What the test for a modulation finds, before any verdict."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Measured:
    value: float = np.nan
    error: float = np.nan


@dataclass(frozen=True)
class Oscillation:
    """The first harmonic's amplitude or phase swings by size·cos(2π·frequency·(t − epoch) − angle)."""

    size: float
    size_err: float
    angle: float
    angle_err: float


@dataclass(frozen=True)
class Evidence:
    """`is_fragile` says that one night can turn its significance or its period.

    `is_lone` says that a single wave beside f0 fits far better than a change of the whole shape.
    `alias` is another frequency that fits nearly as well.
    """

    frequency: float = np.nan
    false_alarm: float = np.nan
    is_fragile: bool = False
    is_lone: bool = False
    alias: float | None = None


@dataclass(frozen=True)
class Sinusoid:
    """A significant peak. Its `amplitude` is relative and its `phase` in radians; None is not measurable.

    `explicable` is the largest depth that the instrument could have made at this frequency.
    """

    peak: Evidence
    frequency: Measured
    cycles_covered: float
    amplitude: Oscillation | None
    phase: Oscillation | None
    explicable: float

    @property
    def period(self) -> Measured:
        return Measured(1 / self.frequency.value, self.frequency.error / self.frequency.value**2)

    @property
    def depth(self) -> float:
        return self.amplitude.size if self.amplitude else 0.0

    @property
    def swing(self) -> float:
        return self.phase.size if self.phase else 0.0

    @property
    def size(self) -> float:
        return float(np.hypot(self.depth, self.swing))


@dataclass(frozen=True)
class SlowChange:
    """What changes without a period. Sizes are √2 times the rms, and NaN where the data cannot give them."""

    false_alarm: float = np.nan
    is_fragile: bool = False
    amplitude: Measured = Measured()
    phase: Measured = Measured()
    explicable: float = 0.0


@dataclass(frozen=True)
class Findings:
    """`best_left` is the best peak that was not significant, or was too small to count.

    `waves` are the frequencies of the plain waves whose copies fitted better than a modulation.
    One of them may be the `second_mode` of a double-mode star.
    No change under `min_depth` counts. `timing` is what accounts for the slow course of the phase.
    `variances` are those of a point of weight 1, and of a night's amplitude, phase and level. Where a
    spacecraft's nights are joined with others, its own three come last.
    """

    epoch: float
    span: float
    n_nights: int
    f0_offset: Measured  # the mean pulsation frequency less the model's f0
    period_change_rate: Measured = Measured()
    sinusoids: list[Sinusoid] = field(default_factory=list)
    best_left: Evidence = Evidence()
    slow_change: SlowChange = SlowChange()
    depth_limit: float = np.nan
    second_mode: float | None = None
    waves: list[float] = field(default_factory=list)
    min_depth: float = 0.0
    timing: str | None = None
    variances: list[float] = field(default_factory=list)
