"""The strength of period doubling against time: the amplitude at the half-integer frequencies, in windows."""

import numpy as np

from blazhko.arrays import Floats
from blazhko.limits import MIN_POINTS
from blazhko.model.design import carriers

HALF_INTEGERS = np.array([0.5, 1.5, 2.5])
# Period doubling comes and goes within weeks, and the high cycles may swap with the low ones as quickly.
CYCLES_PER_WINDOW = 12


def doubling_in_windows(
    time: Floats, cycles: Floats, left: Floats, weights: Floats
) -> list[dict[str, float]]:
    """`left` has the half-integer waves and the noise. `cycles` is the pulsation's phase at each point."""
    starts = np.flatnonzero(np.diff((cycles - cycles[0]) // CYCLES_PER_WINDOW)) + 1
    rows = []
    for window in np.split(np.arange(time.size), starts):
        # Less than half of a window cannot tell these frequencies from their neighbours.
        if window.size < MIN_POINTS or np.ptp(cycles[window]) < CYCLES_PER_WINDOW / 2:
            continue
        roots = np.sqrt(weights[window])
        waves, values = roots * carriers(cycles[window], HALF_INTEGERS), roots * left[window]
        inverse = np.linalg.pinv(waves @ waves.T, hermitian=True)
        solution = inverse @ waves @ values
        variance = np.sum((values - solution @ waves) ** 2) / (window.size - solution.size)
        amplitudes = np.hypot(solution[1::2], solution[2::2])
        errors = np.sqrt(variance * np.diag(inverse)[1:].reshape(-1, 2).mean(axis=1))
        rows += [
            {"time": time[window].mean(), "multiple": multiple, "amplitude": size, "amplitude_err": error}
            for multiple, size, error in zip(HALF_INTEGERS, amplitudes, errors, strict=True)
        ]
    return rows
