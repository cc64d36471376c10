"""Bring the files of one star to one zero of time."""

from dataclasses import replace

import numpy as np

from blazhko.errors import InputError
from blazhko.instruments import TIME_ZEROS
from blazhko.quantities import MAX_DISTANCE
from blazhko.reading.points import Points


def system_name(zero: float | None) -> str:
    if zero is None:
        return "unknown"
    return next((name for name, value in TIME_ZEROS.items() if value == zero), f"JD − {zero:.10g}")


def common_zero(parts: list[Points]) -> float | None:
    """The files' own zero if they share it, else that of JD. None if they state none."""
    zeros = {part.header.time_zero for part in parts}
    if None not in zeros:
        return zeros.pop() if len(zeros) == 1 else TIME_ZEROS["JD"]
    if len(zeros) > 1 or np.ptp([np.median(part.time) for part in parts]) > MAX_DISTANCE:
        silent = next(part.name for part in parts if part.header.time_zero is None)
        raise InputError(
            f"{silent} states no time system, and the other files' may differ; "
            "set read.time_system, or name its time column BKJD, BTJD or MJD",
            "ambiguous",
        )
    return None


def counted_from(zero: float | None, part: Points) -> Points:
    own = part.header.time_zero
    if own is None or zero is None or own == zero:
        return part
    moved = replace(part, time=part.time + (own - zero), header=replace(part.header, time_zero=zero))
    return moved.noted(f"Converted its times from {system_name(own)} to {system_name(zero)}.")
