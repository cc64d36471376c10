"""A star's rows of `bands` as columns of its summary or of the catalog."""

import math
from collections.abc import Sequence
from typing import Any

from blazhko.analysis.bands import bluest_first
from blazhko.storage.layout import BAND_VALUES, band_column, colour_column
from blazhko.storage.schemas import METALLICITY

Record = dict[str, Any]

# A file that names no band beside others that do is a band of its own, so a survey can have very many.
MOST_BANDS = 10


def band_meta(counts: dict[str, int], reference: str | None) -> Record:
    """The bands that get columns of their own, which a single one does not, and the colours."""
    if len(counts) < 2:
        return {}
    largest = sorted(counts, key=lambda band: (band != reference, -counts[band], band))[:MOST_BANDS]
    bands = sorted(largest, key=bluest_first)
    others = [band for band in bands if band != reference] if reference in bands else []
    return {"bands": bands, "colours": [sorted([band, str(reference)], key=bluest_first) for band in others]}


def band_columns(rows: Sequence[Record], reference: str | None, meta: Record) -> Record:
    """The reference band's values under plain names, and what `band_meta` asks for."""
    by_band = {row["band"]: row for row in rows}
    own = by_band.get(reference, {"shape_reason": f"The star has no points in band {reference}."})
    columns = {"band": reference, **{key: own.get(key) for key in (*BAND_VALUES, "shape_reason")}}
    # A metallicity belongs to no band, so another stands in where the reference band gives none.
    measured = sorted((row for row in rows if row["feh_relation"]), key=lambda row: row["feh_phot_err"])
    source = own if own.get("feh_relation") else next(iter(measured), by_band.get(reference, rows[0]))
    columns |= {key: source[key] for key in METALLICITY}
    for band in by_band.keys() & meta.get("bands", []):
        columns |= {band_column(key, band): by_band[band][key] for key in ("n_points", *BAND_VALUES)}
    for pair in meta.get("colours", []):
        blue, red = (by_band.get(band, {}) for band in pair)
        if None not in (blue.get("intensity_mean_mag"), red.get("intensity_mean_mag")):
            name = colour_column(*pair)
            columns[name] = blue["intensity_mean_mag"] - red["intensity_mean_mag"]
            columns[f"{name}_err"] = math.hypot(blue["intensity_mean_mag_err"], red["intensity_mean_mag_err"])
    return columns
