"""A light curve as the readers and the simulator hand it to the analysis."""

from dataclasses import dataclass, field
from typing import Any

from blazhko.arrays import Floats, Texts


@dataclass(frozen=True)
class LightCurve:
    """Times in days and magnitudes, in one time system.

    `chunk` labels each point's quarter, campaign, sector or file, as text. `band` labels each point's
    band, and is None unless several are to be fitted together. `meta` holds what was inferred and can
    be written as JSON. Any key may be absent:

    time_system, time_zero : the system's name, and the JD of time 0.
    barycentric : True if the times are known to be corrected to the Sun or the barycentre, False if
        they are known not to be, and else None.
    time_rounding : the step, in days, to which the times were rounded, if they show one.
    corrected_for : the ra and dec, in degrees, with which the reader has made that correction.
    mission : "Kepler", "K2", "TESS" or None.
    survey : the ground-based survey, or Gaia, whose layout the files have.
    band : the name of the one band, where it is known.
    relative : True if the magnitudes were made from flux or are differences, and so have no zero point.
    flux_origin : "sap_flux", "pdcsap_flux" or another pipeline's column, where it is known.
    crowding : for each chunk whose neighbours' light was taken out, the star's share of the flux.
    flags : warnings for the catalog.
    inputs : the SHA-256 of each file, by name.
    notes : a sentence for each inference or repair.
    """

    time: Floats
    mag: Floats
    mag_err: Floats | None = None
    chunk: Texts | None = None
    meta: dict[str, Any] = field(default_factory=dict)
    band: Texts | None = None
