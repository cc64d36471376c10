"""How sorted times fall into runs, nights and gaps."""

import numpy as np

from blazhko.arrays import Bools, Floats, Ints

# A longer pause is a break, after which a spacecraft may have another temperature and pointing. In days.
BREAK = 0.4
# A shorter run of points cannot tell a trend from the pulsation, in days. No night is this long.
MIN_STRETCH = 2.0
# Further than this from such a run, the points of its chunk are a survey's or an observer's. In days.
REACH_OF_STRETCH = 10.0
# This share of the points or nights decides what kind of data they are.
DECIDING_SHARE = 0.7
# Across a longer gap, knots are skipped and the count of cycles is checked. In days.
LONG_GAP = 30.0
# No survey returns to a star this often in one night.
DENSE_NIGHT = 15


def long_gaps(time: Floats) -> list[tuple[float, float]]:
    return [(float(time[i]), float(time[i + 1])) for i in np.flatnonzero(np.diff(time) > LONG_GAP)]


def stretches(time: Floats, chunk: Ints) -> tuple[Ints, Ints]:
    """The first and the last point of each run of a chunk. Runs that overlap, as in two bands, make one."""
    first, last, _ = map(np.sort, runs_of_chunks(time, chunk))
    is_apart = first[1:] > last[:-1]
    return first[np.append(True, is_apart)], last[np.append(is_apart, True)]


def runs_of_chunks(time: Floats, chunk: Ints) -> tuple[Ints, Ints, Ints]:
    """The first point, the last and the size of each chunk's runs, whatever the others see meanwhile."""
    order = np.argsort(chunk, kind="stable")
    ends = np.flatnonzero((np.diff(time[order]) > BREAK) | (np.diff(chunk[order]) != 0))
    first, last = np.append(0, ends + 1), np.append(ends, time.size - 1)
    return order[first], order[last], last - first + 1


def last_resumption(time: Floats) -> Floats:
    """For each point, the first time after the latest break."""
    return np.maximum.accumulate(np.where(np.diff(time, prepend=-np.inf) > BREAK, time, -np.inf))


def night_starts(time: Floats, longest: float) -> Ints:
    """The first point after each break. A longer run is cut into pieces of `longest` days."""
    resumed = last_resumption(time)
    return np.flatnonzero(np.diff(resumed + (time - resumed) // longest * longest, prepend=-np.inf))


def night_numbers(time: Floats, longest: float) -> Ints:
    """For each point, which of those nights it lies in."""
    return np.searchsorted(night_starts(time, longest), np.arange(time.size), "right") - 1


def once_a_night(time: Floats) -> Floats:
    """The times for an average, in which a dense night counts as one. A long run has one for each `BREAK`."""
    return time[night_starts(time, BREAK)]


def run_starts(time: Floats, width: float) -> Ints:
    """The first point of each run that lasts less than `width`."""
    starts = [0]
    while (following := int(np.searchsorted(time, time[starts[-1]] + width))) < time.size:
        starts.append(following)
    return np.array(starts)


def unbroken_points(time: Floats, chunk: Ints) -> Bools:
    """Those of a spacecraft: their chunk is mostly dense runs of days, and they lie in or near one.

    A chunk too short to tell, such as the first hours of a quarter, goes with a neighbour of its cadence.
    """
    first, last, sizes = runs_of_chunks(time, chunk)
    is_long, of_run = time[last] - time[first] >= MIN_STRETCH, chunk[first]
    if not is_long.any():
        return np.zeros(time.size, bool)
    steps = [np.diff(time[chunk == number]) for number in range(chunk.max() + 1)]
    cadence = np.array([np.median(each) if each.size else np.inf for each in steps])
    is_short = np.array([each.sum() < MIN_STRETCH for each in steps])
    is_long &= cadence[of_run] < BREAK / 8
    is_long &= (np.bincount(of_run, sizes * is_long) > DECIDING_SHARE * np.bincount(of_run, sizes))[of_run]
    is_near = np.zeros(time.size, bool)
    for begin, end in zip(first[is_long], last[is_long], strict=True):
        part = slice(*np.searchsorted(time, [time[begin] - REACH_OF_STRETCH, time[end] + REACH_OF_STRETCH]))
        is_stub = is_short & np.isclose(cadence, cadence[chunk[begin]], rtol=1e-3, atol=0)
        is_near[part] |= (chunk[part] == chunk[begin]) | is_stub[chunk[part]]
    return is_near


def run_numbers(time: Floats, group: Ints | Bools, longest: float = 1.0) -> Ints:
    """For each point, its run within its group, cut into `longest` days. Runs are numbered as they begin."""
    order = np.argsort(group, kind="stable")
    time, places = time[order], np.arange(time.size)
    is_first = (np.diff(time, prepend=-np.inf) > BREAK) | (np.diff(group[order], prepend=-1) != 0)
    piece = (time - time[np.maximum.accumulate(is_first * places)]) // longest
    is_first[1:] |= np.diff(piece) != 0
    began = np.empty(time.size, np.int64)
    began[order] = order[np.maximum.accumulate(is_first * places)]
    return np.cumsum(began == places)[began] - 1
