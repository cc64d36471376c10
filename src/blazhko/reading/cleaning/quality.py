"""The bits of a quality column that drop a point."""

from dataclasses import replace

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.reading.points import Points

# lightkurve's masks. The harder ones drop cosmic rays, which an RR Lyrae star's peak may resemble.
_KEPLER_MASKS = {"none": 0, "default": 1130799, "hard": 1664431, "hardest": 2096639}
QUALITY_MASKS = {
    "Kepler": _KEPLER_MASKS,
    "K2": _KEPLER_MASKS,
    "TESS": {"none": 0, "default": 17087, "hard": 24319, "hardest": 65535},
    "ZTF": {"none": 0, "default": 32768, "hard": 65535, "hardest": 65535},
}
# PDC blanks these cadences itself, so lightkurve's default leaves them in SAP flux.
TESS_SCATTERED_LIGHT = 4096


def without_flagged(points: Points, quality: Floats, instrument: str | None, wanted: str | int) -> Points:
    """`wanted` is a bit mask, or the name of one of the instrument's."""
    bits = np.nan_to_num(quality).astype(np.int64)
    mask = QUALITY_MASKS.get(instrument or "", {}).get(wanted) if isinstance(wanted, str) else wanted
    if mask is None:
        note = "Quality flags of an unknown mission were ignored; read.quality_mask takes a bit mask."
        return points.noted(note) if bits.any() and wanted != "none" else points
    if mask and (bits != np.nan_to_num(quality)).any():
        raise InputError(
            "the quality flags are not whole numbers; save them without a thousands separator, "
            "or set read.quality_mask to none",
            "ambiguous",
        )
    if instrument == "TESS" and wanted == "default" and points.header.flux_origin == "sap_flux":
        mask |= TESS_SCATTERED_LIGHT
    if not (flagged := bits & mask != 0).any():
        return points
    points = replace(points, value=np.where(flagged, np.nan, points.value))
    return points.noted(f"Quality mask {mask} flags {flagged.sum()} points.")
