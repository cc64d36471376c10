"""Apply the star's time window and place its points on even grids."""

import logging
from collections import Counter

import numpy as np

from blazhko.analysis.bands import chunks_by_band, fullest_band
from blazhko.analysis.segments import find_segments, stray_times
from blazhko.arrays import Floats, Ints
from blazhko.errors import InputError
from blazhko.lightcurve import LightCurve
from blazhko.limits import MAX_SPAN_DAYS, MIN_POINTS
from blazhko.reading.joining.bands import spelled_as_in
from blazhko.reading.time.exclusion import without_spans
from blazhko.settings import Settings
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

log = logging.getLogger(__name__)


def run(curve: LightCurve, star: Star, settings: Settings) -> Tables:
    curve = without_spans(curve, settings.read)
    notes = list(curve.meta.get("notes", []))
    points = _usable_points(curve.time, star, notes)
    time, mag = curve.time[points], curve.mag[points]
    errors = np.full(time.size, np.nan) if curve.mag_err is None else curve.mag_err[points]
    chunk = np.full(time.size, "all") if curve.chunk is None else curve.chunk[points]
    meta = {"inputs": {}, "mission": None, **curve.meta, "t_min": star.t_min, "t_max": star.t_max}
    band = np.full(time.size, meta.get("band") or "") if curve.band is None else curve.band[points]
    if curve.band is not None:
        counts, wanted = Counter(band.tolist()), settings.read.reference_band
        reference = wanted is not None and spelled_as_in(list(counts), wanted)
        chunk, meta["band"] = chunks_by_band(chunk, band), reference or fullest_band(counts)
        notes.append(f"Amplitudes and Fourier values are those of band {meta['band']}.")

    labels, first, number = np.unique(chunk, return_index=True, return_inverse=True)
    segments = find_segments(time, number, settings.segment.tolerance, settings.segment.max_gap)
    if segments.cadence:
        notes.append(f"{len(segments.steps)} segments on an even grid, with Δ = {segments.cadence:.7f} d.")
    else:
        notes.append("The times lie on no even grid, so the residuals get a periodogram but no density.")
    for note in notes:
        log.info("segment: %s", note)
    columns = {
        "time": time,
        "mag": mag,
        "mag_err": errors,
        "chunk": chunk,
        "segment": segments.number,
        "grid_index": segments.index,
        "band": band,
    }
    meta |= {"notes": notes, "chunks": labels[np.argsort(first)].tolist()}
    meta |= {"cadence": segments.cadence, "segment_steps": segments.steps}
    if np.unique(band).size > 1:
        meta["chunk_bands"] = band[np.sort(first)].tolist()
    return {"lightcurve": Table("lightcurve", columns, meta)}


def _usable_points(time: Floats, star: Star, notes: list[str]) -> Ints:
    origin = star.source or "the light curve"
    low, high = -np.inf if star.t_min is None else star.t_min, np.inf if star.t_max is None else star.t_max
    points = np.flatnonzero((time >= low) & (time <= high))
    if time.size and not points.size:
        raise InputError(
            f"{origin}: no point lies between t_min and t_max; "
            f"the times run from {time[0]:.2f} to {time[-1]:.2f}",
            "no_data",
        )
    if (stray := stray_times(time[points])).any():
        notes.append(f"Dropped {stray.sum()} times far from all others, such as {time[points][stray][0]:g}.")
        points = points[~stray]
    if points.size < MIN_POINTS:
        raise InputError(f"{origin}: {points.size} usable points; a fit needs {MIN_POINTS}", "too_few_points")
    if (span := np.ptp(time[points])) > MAX_SPAN_DAYS:
        raise InputError(
            f"{origin}: the times span {span:.6g} d, over the limit of {MAX_SPAN_DAYS:g} d; "
            "they must be days in one system, or be cut with t_min and t_max",
            "too_large",
        )
    return points
