"""What has been done to a lightkurve `LightCurve` since it was read, which its header does not say."""

from dataclasses import replace
from typing import Any

import numpy as np

from blazhko.arrays import Floats, Texts, filled
from blazhko.limits import MAX_STEPPED_CHUNKS
from blazhko.reading.raw_table import RawTable

# The relative rounding of a flux in single precision, with room to spare.
ROUNDING = 1e-5
# In days: a Kepler quarter, the longest visit, and the slack around the times that a header states.
LONGEST_VISIT, SLACK = 100.0, 1.0


def as_it_is_now(table: RawTable, source: Any) -> RawTable:
    """`source` is the astropy table behind `table`."""
    header = table.header
    if header.flux_origin is None or not {"time", "flux"} <= set(source.colnames) or not len(source):
        return table
    steps = _scale_steps(source, header.flux_origin)
    if _is_stitched(source):
        table = replace(table, header=replace(header, chunk=None, crowding=None))
        table = table.noted("It is stitched, so the header's chunk and CROWDSAP hold for one part only.")
        if steps is not None and 0 < steps[-1] < MAX_STEPPED_CHUNKS and "chunk" not in table.names:
            table = table.with_column("chunk", _part_labels(steps))
    elif steps is not None and steps[-1] and header.crowding is not None:
        table = replace(table, header=replace(header, is_flux_edited=True))
    return table


def _scale_steps(source: Any, origin: str) -> np.ndarray | None:
    """At each row, how often the ratio of `flux` to its origin has changed. `normalize` never changes it."""
    if origin not in source.colnames:
        return None
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = filled(source["flux"]) / filled(source[origin])
    known = np.flatnonzero(np.isfinite(ratio))
    changes = np.zeros(len(source), int)
    changes[known[1:]] = ~np.isclose(ratio[known[1:]], ratio[known[:-1]], rtol=ROUNDING, atol=0)
    return np.cumsum(changes)


def _is_stitched(source: Any) -> bool:
    column = source["time"]
    time: Floats = filled(getattr(column, "jd", column))
    start, stop = source.meta.get("TSTART"), source.meta.get("TSTOP")
    stated = stop - start if isinstance(start, float) and isinstance(stop, float) else LONGEST_VISIT
    return bool(np.nanmax(time) - np.nanmin(time) > stated + SLACK)


def _part_labels(steps: np.ndarray) -> Texts:
    return np.char.add("part ", (steps + 1).astype(str))
