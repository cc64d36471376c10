"""ATLAS forced photometry: UTC at the start of the exposure, and magnitudes with the sign of the flux."""

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.reading.cleaning.bad_chunks import HOPELESS_SHARE, MINIMA_SHARE
from blazhko.reading.formats.surveys.layout import Layout, last_column, values_of
from blazhko.reading.points import places_by_label
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

HALF_EXPOSURE = 15 / 86400
# ATLAS advises to take a point under 3σ as a limit, and to drop one whose error is over 10,000 µJy.
MIN_SIGNAL_TO_NOISE, MAX_FLUX_ERROR = 3, 10_000


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    if (band := table.find("f")) is None or not table.has("mjd", "m", "dm", "ujy", "dujy"):
        return None
    flux, error = values_of(table, "ujy"), values_of(table, "dujy")
    is_negative = (flux < 0) | (values_of(table, "m") < 0)
    has_failed = (np.abs(values_of(table, "err")) > 0) | (error > MAX_FLUX_ERROR)
    # A red star can be lost in the noise of one band, so the band with the most points decides.
    main = max(places_by_label(table.texts(band)).values(), key=len)
    sound = main[~has_failed[main] & np.isfinite(flux[main])]
    negative_share = float(np.mean(is_negative[sound])) if sound.size else 0.0
    if negative_share > HOPELESS_SHARE:
        raise InputError(
            f"{negative_share:.0%} of the ATLAS flux is negative, so it is measured on difference images "
            "and lacks the star's mean light; request the photometry on reduced images",
            "ambiguous",
        )
    table = table.with_column("MJD at mid-exposure", values_of(table, "mjd") + HALF_EXPOSURE)
    return Layout(
        table,
        last_column(table),
        table.find("m"),
        table.find("dm"),
        band,
        limits=is_negative | (flux < MIN_SIGNAL_TO_NOISE * error),
        rejected={"a failed fit": has_failed},
        flags=("negative_flux",) if negative_share > MINIMA_SHARE and _reaches_zero(flux[sound]) else (),
    )


def _reaches_zero(flux: Floats) -> bool:
    """Whether zero is within the star's own range. Clouds and bad frames give points far below that."""
    quartile, median = np.quantile(flux, [0.25, 0.5])
    return bool(median - 3 * (median - quartile) < 0)
