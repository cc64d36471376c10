"""Leave out the spans of time that the user has named."""

from dataclasses import replace
from typing import Any

import numpy as np

from blazhko.lightcurve import LightCurve
from blazhko.quantities import TimeAxis
from blazhko.settings.read import ReadSettings


def without_spans(curve: LightCurve, settings: ReadSettings) -> LightCurve:
    """`meta["excluded"]` then has each span with the number of points that it held."""
    if not settings.spans:
        return curve
    excluded, kept = list(curve.meta.get("excluded", [])), np.ones(curve.time.size, bool)
    axis, notes = TimeAxis(curve.meta.get("time_zero"), -np.inf, np.inf), list(curve.meta.get("notes", []))
    for first, last in settings.spans:
        inside = (curve.time >= axis.days(first)) & (curve.time <= axis.days(last))
        kept &= ~inside
        if inside.any() or [first, last] not in [done[:2] for done in excluded]:
            excluded.append([first, last, int(inside.sum())])
            notes.append(f"Left out {inside.sum()} points from {first} to {last}, by read.exclude.")
    arrays: dict[str, Any] = {
        name: values[kept] for name, values in vars(curve).items() if isinstance(values, np.ndarray)
    }
    meta = {**curve.meta, "excluded": excluded, "notes": notes}
    if curve.band is not None and (bands := np.unique(arrays["band"])).size == 1:
        arrays["band"], meta["band"] = None, str(bands[0])
    return replace(curve, **arrays, meta=meta)
