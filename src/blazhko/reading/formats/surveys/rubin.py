"""The Rubin Observatory: flux in nJy, and times in TAI."""

import numpy as np

from blazhko.errors import InputError
from blazhko.instruments import TIME_ZEROS
from blazhko.reading.cleaning.bad_chunks import HOPELESS_SHARE
from blazhko.reading.columns.names import Name
from blazhko.reading.formats.surveys.layout import (
    Layout,
    last_column,
    negative_flux,
    rows_marked,
    values_of,
    with_magnitudes,
)
from blazhko.reading.raw_table import RawTable, key_of
from blazhko.reading.time.precision import rounding_of
from blazhko.settings.read import ReadSettings

# The AB magnitude of 1 nJy.
ZERO_POINT = 31.4
# In days, since 2017.
TAI_MINUS_UTC = 37 / 86400
_BAD_IMAGE = ("invalidpsfflag", "pixelflagssaturatedcenter", "pixelflagsedge")


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    is_rubin = table.has("psfflux") and table.find("psfdiffflux", "scienceflux") is not None
    time = table.find("midpointmjdtai", "expmidptmjd", *["mjd"] * is_rubin)
    has_time = time is not None or settings.time_column or any(map(_is_time, table.names))
    if is_rubin and table.has("visit") and not has_time:
        raise InputError(
            "Rubin's forced sources have no times; join them to the table Visit, for expMidptMJD"
        )
    if time is None or table.find("psfflux", "psfdiffflux", "scienceflux") is None:
        return None
    # A forced source's psfFlux is the star's. A detection's is the difference, and has scienceFlux beside it.
    is_detection = not table.has("psfdiffflux") and (
        table.find("scienceflux", "diasourceid", "reliability") is not None
        or key_of(table.keywords.get("NEST", "")) in ("diasource", "diasources", "prvdiasources")
    )
    key, failed = ("scienceflux", "forcedpsffluxflag") if is_detection else ("psfflux", "psffluxflag")
    own, flux = table.find(key), values_of(table, key)
    # A psfFlux with neither beside it may be a detection's, and is then negative half of the time.
    is_difference = own is None or (not is_rubin and key == "psfflux" and np.mean(flux < 0) > HOPELESS_SHARE)
    if is_difference and not (settings.mag_column or settings.flux_column):
        raise InputError(
            "its flux is of difference images, and not the star's; "
            "ask for the psfFlux of forced sources, or the scienceFlux of detections",
            "ambiguous",
        )
    tai = table.numbers(time)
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


def _is_time(title: str) -> bool:
    return Name.of(title).rank("time") is not None
