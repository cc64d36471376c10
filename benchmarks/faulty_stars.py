"""What a spacecraft's faults, and years without data, add to the cost of a star."""

import time
from collections.abc import Sequence

import numpy as np

from blazhko.api import analyze
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import ORDINARY_FAULTS, Faults, kepler, observe, tess

N_STARS = 3


def cpu_seconds(sectors: Sequence[int] | None, has_faults: bool = True, cycle: Cycle | None = None) -> float:
    """The mean for stars in these TESS sectors, or else in four years of Kepler."""
    total = 0.0
    for seed in range(N_STARS):
        rng = np.random.default_rng(seed)
        schedule = tess(sectors, rng) if sectors else kepler(1459, rng)
        star = Pulsator(1.55 + 0.23 * seed, cycle=cycle, seed=seed)
        curve = observe(star, schedule, ORDINARY_FAULTS if has_faults else Faults(), 1e-3, rng)
        start = time.process_time()
        analyze(curve)
        total += time.process_time() - start
    return total / N_STARS
