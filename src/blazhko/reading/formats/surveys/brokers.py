"""ZTF's alerts, as brokers such as ALeRCE pass them on. Their plain magnitude is of a difference image."""

import numpy as np

from blazhko.errors import InputError
from blazhko.reading.cleaning.magnitudes import MAG_PER_RELATIVE_FLUX
from blazhko.reading.formats.surveys.layout import (
    Layout,
    last_column,
    rows_marked,
    values_of,
    with_magnitudes,
)
from blazhko.reading.formats.surveys.ztf import MAX_REFERENCE_DISTANCE, NUMBERED_BANDS
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

# ALeRCE gives an error of 100 where it could not work one out.
NO_ERROR = 99
# The star's own magnitude, as ALeRCE, Lasair and ANTARES call it.
_CORRECTED = ("magcorr", "magpsfcorr", "dcmag", "antmagcorrected")


def is_alerts(table: RawTable) -> bool:
    """Users choose the columns that they download, so the sign of the difference may be left out."""
    if table.find("isdiffpos", "antmag", "antmagcorrected", "unforcedmag") is not None:
        return True
    # Other photometry has a mag_psf or a mag_corr too.
    return None not in (
        table.find("magpsf", "magcorr", "magpsfcorr"),
        table.find("fid", "candid", "sigmapsf"),
    )


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    if not is_alerts(table):
        return None
    time, band = table.find("mjd", "antmjd", "jd"), table.find("fid", "antpassband", "band", "filter")
    if (value := table.find(*_CORRECTED)) is not None and np.isfinite(values_of(table, *_CORRECTED)).any():
        error = values_of(table, "emagcorr", "sigmapsfcorr", "dcsigmag", "antmagerrcorrected")
        error = np.where(error < NO_ERROR, error, values_of(table, "emagcorrext", "sigmapsfcorrext"))
        table = table.with_column(f"error of {table.names[value]}", np.where(error < NO_ERROR, error, np.nan))
    elif table.has("magnr", "isdiffpos") and table.find("magpsf", "mag") is not None:
        table = _with_reference(table)
        value = last_column(table) - 1
    elif settings.mag_column or settings.flux_column:
        return None
    else:
        raise InputError(
            "these are alerts, whose magnitudes are of difference images and not the star's; "
            "it needs mag_corr, or isdiffpos and the reference's magnr, or else set read.mag_column",
            "ambiguous",
        )
    lacks_reference = values_of(table, "distnr") > MAX_REFERENCE_DISTANCE
    lacks_reference |= rows_marked(table, ("corrected",), ("false", "f", "0"))
    return Layout(
        table,
        time,
        value,
        last_column(table),
        band,
        rejected={"no reference": lacks_reference},
        # ANTARES writes R, which would pass for Cousins'.
        band_names={"R": "r"} if table.has("antpassband") else NUMBERED_BANDS,
    )


def _with_reference(table: RawTable) -> RawTable:
    """`isdiffpos` says whether the difference adds to the reference star's flux, or takes from it."""
    sign = rows_marked(table, ("isdiffpos",)).astype(float)
    sign -= rows_marked(table, ("isdiffpos",), ("f", "false", "0", "-1", "-1.0"))
    difference = np.where(sign != 0, 10 ** (-0.4 * values_of(table, "magpsf", "mag")), np.nan)
    flux = 10 ** (-0.4 * values_of(table, "magnr")) + sign * difference
    error = difference * values_of(table, "sigmapsf", "emag") / MAG_PER_RELATIVE_FLUX
    return with_magnitudes(table, "mag of difference and reference", flux, error, 0)
