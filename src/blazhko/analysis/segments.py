"""Cut a series of times into segments that lie on an even grid."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from blazhko.arrays import Bools, Floats, Ints
from blazhko.limits import MAX_GRID_LENGTH, MIN_POINTS

# Rounded time stamps lie on a fine grid too, but leave nearly all of it empty.
MIN_OCCUPANCY = 0.1


@dataclass(frozen=True)
class Segments:
    """Each point's segment and place on its grid (−1 for none), and each segment's step Δ."""

    number: Ints
    index: Ints
    steps: list[float]

    @property
    def cadence(self) -> float | None:
        """The step of the typical point."""
        return float(np.median(np.array(self.steps)[self.number[self.number >= 0]])) if self.steps else None


def stray_times(time: Floats) -> Bools:
    """A few points at either end that lie farther from the rest than the rest is long. `time` is sorted."""
    few = max(2, time.size // 1000)
    stray = np.zeros(time.size, bool)
    if time.size <= 4 * few:
        return stray
    # In a sparse survey, a season may well have only a point or two.
    reach = (time[-1 - few] - time[few]) * (1 if time.size >= 500 else 5)
    gaps = np.flatnonzero(np.diff(time) > max(reach, 30))
    for gap in gaps:
        stray[slice(gap + 1) if gap < few else slice(gap + 1, None)] = True
    return stray


def find_segments(time: Floats, chunk: Ints, tolerance: float, max_gap: float) -> Segments:
    """Split at chunks and long gaps, then in two until each piece is within `tolerance` steps of a grid.

    If less than half of the points end up on a grid, the data are taken to have none.
    """
    pending = []
    for label in np.unique(chunk):
        points = np.flatnonzero(chunk == label)
        cuts = np.flatnonzero(np.diff(time[points]) > max_gap) + 1
        pending += [points[low:high] for low, high in pairwise([0, *cuts, points.size])]
    found = []
    while pending:
        points = pending.pop()
        if points.size < MIN_POINTS:
            continue
        if grid := _grid(time[points], tolerance):
            found.append((points, *grid))
        else:
            pending += np.split(points, [_best_cut(time[points])])

    number, index = np.full(time.size, -1), np.full(time.size, -1)
    if 2 * sum(points.size for points, _, _ in found) < time.size:
        return Segments(number, index, [])
    found.sort(key=lambda segment: segment[0][0])
    for count, (points, places, _) in enumerate(found):
        number[points], index[points] = count, places
    return Segments(number, index, [step for _, _, step in found])


def _grid(time: Floats, tolerance: float) -> tuple[Ints, float] | None:
    gaps = np.diff(time)
    common = np.quantile(gaps, 0.25, method="lower")
    if common <= 0:
        return None
    # Counting steps gap by gap keeps a slow barycentric drift from piling up into a wrong index.
    strides = np.rint(gaps / gaps[np.abs(gaps / common - 1) < 0.3].mean())
    length = strides.sum() + 1
    if strides.min() < 1 or length > min(time.size / MIN_OCCUPANCY, MAX_GRID_LENGTH):
        return None
    index = np.concatenate([[0], np.cumsum(strides)])
    places, times = index - index.mean(), time - time.mean()
    step = float(places @ times / (places @ places))
    return (index.astype(np.int64), step) if np.abs(times / step - places).max() <= tolerance else None


def _best_cut(time: Floats) -> int:
    """At the longest gap of the middle half, or at the middle if no gap stands out."""
    quarter = time.size // 4
    gaps = np.diff(time[quarter:-quarter])
    return quarter + 1 + int(gaps.argmax()) if gaps.max() > 2.5 * np.median(gaps) else time.size // 2
