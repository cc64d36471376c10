"""What is known of a star and its data when its frequencies are named."""

from dataclasses import dataclass

from blazhko.arrays import Floats
from blazhko.instruments import Mission

# A kind and a label.
Name = tuple[str, str]

# Frequencies this close always count as equal, in cycles a day: it takes in the yearly aliases.
MIN_TOLERANCE = 0.003


@dataclass(frozen=True)
class Context:
    f0: float
    amplitudes: Floats  # of the harmonics
    change_sizes: Floats  # the rms change of each, in magnitudes
    change_rates: Floats  # the rms frequency of that change
    covered: float  # the span without its long gaps
    is_continuous: bool = True
    cadence: float | None = None
    mission: Mission | None = None
    changes: bool = False  # whether amplitude or phase do, with a period or without
    modulation: float | None = None  # its frequency
    blend_period: float | None = None
    is_overtone: bool = False  # whether f0 is the first overtone
    second_mode: float | None = None  # the other radial mode of a double-mode star

    @property
    def tolerance(self) -> float:
        return tolerance_for(self.covered)


def tolerance_for(span: float) -> float:
    return max(0.5 / span, MIN_TOLERANCE)


def harmonic_label(k: int) -> str:
    return "f0" if k == 1 else f"{k} f0"


def multiplet_label(k: int, j: int, rank: int = 1) -> str:
    """
    >>> multiplet_label(2, -1), multiplet_label(0, 2), multiplet_label(1, 1, rank=2)
    ('2 f0 − fm', '2 fm', 'f0 + fm2')
    """
    side = f"{side_label(j)}{rank if rank > 1 else ''}" if j else ""
    return f"{harmonic_label(k)} {side}".strip() if k else side.removeprefix("+ ")


def side_label(j: int) -> str:
    return f"{'+' if j > 0 else '−'} {f'{abs(j)} ' if abs(j) > 1 else ''}fm"
