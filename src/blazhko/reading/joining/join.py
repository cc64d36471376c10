"""Join the files of one star into one light curve, in one time system."""

from typing import Any, TypeVar

import numpy as np

from blazhko.arrays import Texts
from blazhko.errors import InputError
from blazhko.lightcurve import LightCurve
from blazhko.reading.cleaning.bad_chunks import Losses, usable
from blazhko.reading.cleaning.crowding import without_neighbours
from blazhko.reading.cleaning.magnitudes import (
    mend_errors,
    merge_repeats,
    to_magnitudes,
    without_placeholders,
)
from blazhko.reading.joining.bands import by_band
from blazhko.reading.joining.identity import check_names_and_positions, check_periods
from blazhko.reading.joining.overlaps import with_own_chunks, without_overlaps
from blazhko.reading.points import Points, about
from blazhko.reading.raw_table import Position, check_rows
from blazhko.reading.time.barycentre import at_barycentre
from blazhko.reading.time.precision import COARSE_ROUNDING
from blazhko.reading.time.time_systems import common_zero, counted_from, system_name
from blazhko.settings.read import ReadSettings

Value = TypeVar("Value")
Bands = dict[str | None, list[Points]]


def join(
    parts: list[Points],
    settings: ReadSettings,
    losses: Losses | None = None,
    position: Position | None = None,
) -> LightCurve:
    """`losses` has the star's files that could not be read at all. `position` is the user's."""
    losses = losses or Losses()
    if not parts:
        raise losses.as_error("")
    names = list(dict.fromkeys(part.name for part in parts))
    title = names[0] + (f" and {len(names) - 1} more" if len(names) > 1 else "")
    with about(title):
        check_rows(sum(part.time.size for part in parts))
        if not settings.same_star:
            check_names_and_positions(parts)
        parts, position = at_barycentre(parts, position)
        bands = by_band(parts, settings.band)
    n_rows = sum(part.time.size for part in _all(bands))

    bands = {band: _magnitudes(own, settings, losses) for band, own in bands.items()}
    if not (n_usable := sum(part.time.size for part in _all(bands))):
        raise losses.as_error(title)
    with about(title):
        parts = [part for part in _all(bands) if part.time.size]
        if not settings.same_star:
            check_periods(parts)
        zero = common_zero(parts)
    bands = {band: _each_time_once(own, zero) for band, own in bands.items()}

    curve = _concatenated(bands, zero)
    curve.meta["corrected_for"] = position and list(position)
    if {True, False} <= {part.header.barycentric for part in parts}:
        _warn(curve, "mixed_times", "Only some files' times are barycentric; give the star's ra and dec.")
    if (rounding := curve.meta["time_rounding"] or 0) > COARSE_ROUNDING:
        note = f"The times are rounded to {1440 * rounding:.3g} minutes; save them with more digits."
        _warn(curve, "rounded_times", note)
    if losses.errors:
        _warn(curve, "lost_chunk", *losses.notes())
    if n_usable < n_rows / 2:
        _warn(curve, "many_dropped", f"Only {n_usable} of {n_rows} rows could be used.")
    return curve


def _all(bands: Bands) -> list[Points]:
    return [part for parts in bands.values() for part in parts]


def _magnitudes(parts: list[Points], settings: ReadSettings, losses: Losses) -> list[Points]:
    """The usable points of one band."""
    parts = usable(parts, losses)
    if settings.crowding:
        parts = without_neighbours(parts)
    fluxes = np.concatenate([np.empty(0), *(part.value for part in parts if part.is_flux)])
    reference = float(np.median(fluxes)) if fluxes.size else 1.0
    cleaned = []
    for part in parts:
        try:
            with about(part.name):
                cleaned.append(mend_errors(without_placeholders(to_magnitudes(part, reference))))
        except InputError:
            if not part.is_flux:
                raise
            losses.add(part.name, "its flux scatters over orders of magnitude", "no_data")
    return cleaned


def _each_time_once(parts: list[Points], zero: float | None) -> list[Points]:
    merged = []
    for part in parts:
        with about(part.name):
            merged.append(merge_repeats(counted_from(zero, part)))
    return with_own_chunks(without_overlaps(merged))


def _concatenated(bands: Bands, zero: float | None) -> LightCurve:
    notes = _notes(bands)
    bands = {band: kept for band, parts in bands.items() if (kept := [p for p in parts if p.time.size])}
    parts = _all(bands)
    time = np.concatenate([part.time for part in parts])
    order = np.argsort(time, kind="stable")
    errors = [part.error for part in parts if part.error is not None]
    if 0 < len(errors) < len(parts):
        notes.append("Ignored the errors: not every file or band has them.")
    notes.append(f"Time system: {system_name(zero)}.")
    chunk = _chunk_labels(bands)
    band = np.concatenate([np.full(part.time.size, str(name)) for name in bands for part in bands[name]])
    return LightCurve(
        time[order],
        np.concatenate([part.value for part in parts])[order],
        np.concatenate(errors)[order] if len(errors) == len(parts) else None,
        None if chunk is None else chunk[order],
        {**_meta(parts, zero), "band": _shared(list(bands)), "notes": notes},
        band[order] if len(bands) > 1 else None,
    )


def _chunk_labels(bands: Bands) -> Texts | None:
    """A file without labels is one chunk. Chunks that only repeat the bands are none."""
    parts = _all(bands)
    is_one_a_band = all(len(own) == 1 and len(own[0].chunks()) == 1 for own in bands.values())
    if is_one_a_band and (len(bands) > 1 or parts[0].chunk is None):
        return None
    return np.concatenate([_labels(part) for part in parts])


def _labels(part: Points) -> Texts:
    return np.full(part.time.size, part.name or "all") if part.chunk is None else part.chunk


def _notes(bands: Bands) -> list[str]:
    """Each note once. One that holds for some bands only names them."""
    named: dict[str, list[str]] = {}
    for band, parts in bands.items():
        for note in (f"{part.name}: {note}" if part.name else note for part in parts for note in part.notes):
            named.setdefault(note, []).append(str(band))
    return [
        note if len(own) >= len(bands) else f"{note} (band {', '.join(own)})" for note, own in named.items()
    ]


def _meta(parts: list[Points], zero: float | None) -> dict[str, Any]:
    headers = [part.header for part in parts]
    return {
        "time_system": system_name(zero),
        "time_zero": zero,
        "barycentric": _shared([header.barycentric for header in headers]),
        "time_rounding": _rounding(parts),
        "mission": _shared([header.mission for header in headers]),
        "survey": _shared([header.survey for header in headers]),
        "relative": any(header.relative for header in headers),
        "flux_origin": _shared([header.flux_origin for header in headers]),
        "crowding": {str(_labels(part)[0]): part.removed_share for part in parts if part.removed_share},
        "flags": list(dict.fromkeys(flag for part in parts for flag in part.flags)),
        "inputs": {},
    }


def _rounding(parts: list[Points]) -> float | None:
    """The root mean square over the points."""
    steps = np.array([part.header.time_rounding or 0 for part in parts])
    return float(np.sqrt(np.average(steps**2, weights=[part.time.size for part in parts]))) or None


def _shared(values: list[Value]) -> Value | None:
    return values[0] if len(set(values)) == 1 else None


def _warn(curve: LightCurve, flag: str, *notes: str) -> None:
    curve.meta["flags"].append(flag)
    curve.meta["notes"] += notes
