"""Leave out the spans of time that the user has named."""

from dataclasses import replace
from typing import Any

import numpy as np

from blazhko.errors import InputError
from blazhko.lightcurve import LightCurve
from blazhko.quantities import TimeAxis, are_julian_dates
from blazhko.settings.read import ReadSettings


def without_spans(curve: LightCurve, settings: ReadSettings) -> LightCurve:
    """`meta["excluded"]` then has each span with the number of points that it held."""
    if not settings.spans:
        return curve
    excluded, kept = list(curve.meta.get("excluded", [])), np.ones(curve.time.size, bool)
    axis, notes = TimeAxis(curve.meta.get("time_zero"), -np.inf, np.inf), list(curve.meta.get("notes", []))
    for first, last in settings.spans:
        _check_system(curve, first, last)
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


def _check_system(curve: LightCurve, first: float, last: float) -> None:
    """Julian dates would miss every point of a light curve whose zero is not known."""
    is_unknown = curve.meta.get("time_zero") is None and curve.time.size and not are_julian_dates(curve.time)
    if is_unknown and are_julian_dates(np.array([first])):
        raise InputError(
            f"read.exclude [{first}, {last}] is in Julian dates, but the times, from "
            f"{curve.time.min():.1f} to {curve.time.max():.1f}, have no known zero; give the span like them",
            "ambiguous",
        )
