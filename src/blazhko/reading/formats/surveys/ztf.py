"""The Zwicky Transient Facility: the light curves of its data releases, and its forced photometry."""

from blazhko.errors import InputError
from blazhko.reading.formats.surveys.layout import (
    Layout,
    best_time,
    last_column,
    negative_flux,
    values_of,
    with_magnitudes,
)
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

# In arcseconds: a reference source farther from the position is another star.
MAX_REFERENCE_DISTANCE = 1.5
# From this value up, `infobitssci` marks an image whose calibration failed.
BAD_IMAGE = 2**25
NUMBERED_BANDS = {"1": "zg", "2": "zr", "3": "zi"}
_BANDS = {"ZTF_g": "zg", "ZTF_r": "zr", "ZTF_i": "zi"}


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    if table.has("jd", "forcediffimflux", "forcediffimfluxunc", "zpdiff", "nearestrefmag"):
        return _forced(table)
    time = best_time(table, ("hjd", "hmjd"), ("mjd",))
    if time is None or not table.has("mag", "magerr", "catflags"):
        return None
    band = table.find("filtercode", "filter", "filterid", "band", "fid")
    value, error = table.find("mag"), table.find("magerr")
    return Layout(table, time, value, error, band, table.find("oid"), band_names=NUMBERED_BANDS)


def _forced(table: RawTable) -> Layout:
    """The flux is measured on difference images, so the star's flux in the reference is added back."""
    is_far = values_of(table, "dnearestrefsrc") > MAX_REFERENCE_DISTANCE
    if is_far.mean() > 0.5:
        raise InputError("the ZTF reference image has no star at this position, so the flux has no zero")
    zero = values_of(table, "zpdiff")
    flux = values_of(table, "forcediffimflux") + 10 ** (0.4 * (zero - values_of(table, "nearestrefmag")))
    error = values_of(table, "forcediffimfluxunc")
    table = with_magnitudes(table, "mag of difference and reference", flux, error, zero)
    return Layout(
        table,
        table.find("jd"),
        last_column(table) - 1,
        last_column(table),
        table.find("filter"),
        table.find("field"),
        rejected={"a bad image": values_of(table, "infobitssci") >= BAD_IMAGE, "no reference": is_far},
        band_names=_BANDS,
        flags=negative_flux(flux),
    )
