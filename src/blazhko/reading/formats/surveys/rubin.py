"""The Rubin Observatory: flux in nJy, and times in TAI."""

import numpy as np

from blazhko.errors import InputError
from blazhko.instruments import TIME_ZEROS
from blazhko.reading.formats.surveys.layout import (
    Layout,
    last_column,
    negative_flux,
    rows_marked,
    values_of,
    with_magnitudes,
)
from blazhko.reading.raw_table import RawTable
from blazhko.reading.time.precision import rounding_of
from blazhko.settings.read import ReadSettings

# The AB magnitude of 1 nJy.
ZERO_POINT = 31.4
# In days, since 2017.
TAI_MINUS_UTC = 37 / 86400
_BAD_IMAGE = ("invalidpsfflag", "pixelflagssaturatedcenter", "pixelflagsedge")


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    time = table.find("midpointmjdtai", "expmidptmjd")
    if time is None or table.find("psfflux", "psfdiffflux", "scienceflux") is None:
        return None
    # A forced source's psfFlux is the star's. A detection's is the difference, and has scienceFlux beside it.
    is_detection = (
        not table.has("psfdiffflux") and table.find("scienceflux", "diasourceid", "reliability") is not None
    )
    key, failed = ("scienceflux", "forcedpsffluxflag") if is_detection else ("psfflux", "psffluxflag")
    if (own := table.find(key)) is None and not (settings.mag_column or settings.flux_column):
        raise InputError(
            "its flux is of difference images, and not the star's; "
            "ask for the psfFlux of forced sources, or the scienceFlux of detections",
            "ambiguous",
        )
    tai, flux = table.numbers(time), values_of(table, key)
    rejected = np.any([rows_marked(table, (flag,)) for flag in (failed, *_BAD_IMAGE)], axis=0)
    table = table.stating(time_zero=TIME_ZEROS["MJD"], time_rounding=rounding_of(tai))
    table = table.with_column("MJD in UTC", tai - TAI_MINUS_UTC)
    name = f"AB mag of {key if own is None else table.names[own]}"
    table = with_magnitudes(table, name, flux, values_of(table, f"{key}err"), ZERO_POINT)
    last = last_column(table)
    return Layout(
        table,
        last - 2,
        last - 1,
        last,
        table.find("band"),
        rejected={"Rubin's own flags": rejected},
        flags=negative_flux(np.where(rejected, np.nan, flux)),
    )
