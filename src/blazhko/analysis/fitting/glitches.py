"""Find bumps and jumps of hours, which are too quick for the trend and too long to be outliers.

Masking one makes a break, after which the trend starts afresh, and so that mends a jump as well.
"""

import numpy as np

from blazhko.analysis.fitting.scatter import running_score, without_spikes
from blazhko.analysis.sampling import BREAK
from blazhko.arrays import Floats, Ints

# The durations that are tried, in days.
WIDTHS = (0.12, 0.4)
# In robust deviations. Real stars have longer tails than Gaussian noise, which would never reach this.
THRESHOLD = 6.0
# A fit rings for this many days around a glitch, so only the strongest within that reach is believed.
RINGING = 2.5
# A glitch lasts while it keeps this share of its height.
CORE = 0.35
# A masked run that stays under this is no glitch. Noise seldom passes it within a day or two.
CALM = 4.0


def find_glitches(time: Floats, deviations: Floats, masked: Ints) -> Ints:
    """The points of the glitches among those not yet `masked`."""
    points = np.delete(np.arange(time.size), masked)
    time, values = time[points], _despiked(deviations[points])
    score = _score(time, values)
    in_glitch = np.zeros(time.size, bool)
    while score[peak := int(score.argmax())] > THRESHOLD:
        near = np.flatnonzero(np.abs(time - time[peak]) < BREAK * 1.5)
        core = time[near[score[near] >= CORE * score[peak]]]
        in_glitch |= (time > core[0] - BREAK / 2) & (time < core[-1] + BREAK / 2)
        score[np.abs(time - time[peak]) < RINGING] = 0
    return points[in_glitch]


def confirmed_glitches(time: Floats, deviations: Floats, masked: Ints) -> Ints:
    """The `masked` points, less each run of them that the fit predicts well without having seen it.

    A rough first fit is at its worst beside a break, and takes that for a glitch. Where two chunks meet,
    those are the very points that tie their scales together.
    """
    if not masked.size:
        return masked
    score = _score(time, _despiked(deviations))
    runs = np.split(masked, 1 + np.flatnonzero(np.diff(masked) > 1))
    return np.concatenate([masked[:0], *(run for run in runs if score[run].max() > CALM)])


def _despiked(deviations: Floats) -> Floats:
    """Two spikes with one point between them leave a third there, so they are removed twice."""
    return without_spikes(without_spikes(deviations))


def _score(time: Floats, values: Floats) -> Floats:
    return np.max([np.abs(running_score(time, values, width)) for width in WIDTHS], axis=0)
