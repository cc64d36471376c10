"""Files of one band that cover the same exposures, or the same quarter or sector."""

from dataclasses import replace

import numpy as np

from blazhko.limits import MIN_POINTS
from blazhko.reading.points import Points

# In days: the longest exposure of the space missions, and the rounding of a printed time.
LONGEST_EXPOSURE, SAME_TIME = 0.025, 1e-5
# Exposures are the same if their times are closer than this share of the cadence.
SAME_EXPOSURE = 0.45


def without_overlaps(parts: list[Points]) -> list[Points]:
    """Where files cover the same exposure, the one with the shorter cadence, or else the first, has it."""
    cadences = [float(np.median(np.diff(part.time))) if part.time.size > 1 else np.inf for part in parts]
    parts, kept = list(parts), np.array([-np.inf, np.inf])
    preferred: list[Points] = []
    for place in sorted(range(len(parts)), key=lambda place: np.round(np.log(cadences[place]))):
        part = _outside_other_products(parts[place], preferred)
        following = np.searchsorted(kept, part.time)
        distance = np.minimum(kept[following] - part.time, part.time - kept[following - 1])
        reach = SAME_EXPOSURE * cadences[place] if cadences[place] < LONGEST_EXPOSURE else SAME_TIME
        parts[place] = part.take(distance > reach, "Dropped {} points that another file also covers.")
        preferred.append(parts[place])
        kept = np.sort(np.concatenate([kept, parts[place].time]), kind="stable")
    return parts


def _outside_other_products(part: Points, preferred: list[Points]) -> Points:
    """The gaps in one product of a sector are its bad cadences, which another product must not fill."""
    visit = part.header.chunk
    outside = np.ones(part.time.size, bool)
    for other in preferred:
        if visit and other.header.chunk == visit and other.time.size:
            outside &= (part.time < other.time[0]) | (part.time > other.time[-1])
    if not outside.all() and outside.sum() < MIN_POINTS:
        outside[:] = False
    return part.take(outside, f"Dropped {{}} points of {visit}, which another file also covers.")


def with_own_chunks(parts: list[Points]) -> list[Points]:
    """Each file of flux has its own aperture and zero point, so a label that repeats gets a number."""
    uses: dict[str, int] = {}
    relabelled = []
    for part in parts:
        if part.chunk is not None and part.header.relative:
            labels, places = np.unique(part.chunk, return_inverse=True)
            uses |= {label: uses.get(label, 0) + 1 for label in labels.tolist()}
            own = [label if uses[label] == 1 else f"{label} ({uses[label]})" for label in labels.tolist()]
            part = replace(part, chunk=np.array(own, str)[places])
        relabelled.append(part)
    return relabelled
