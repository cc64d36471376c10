"""SuperWASP: the detrended magnitudes of the NASA Exoplanet Archive and of CERIT, by camera."""

from blazhko.reading.formats.surveys.layout import Layout, last_column, values_of
from blazhko.reading.raw_table import RawTable
from blazhko.settings.read import ReadSettings

# TMID counts heliocentric seconds from this Julian date.
TIME_ZERO = 2453005.5


def layout(table: RawTable, settings: ReadSettings) -> Layout | None:
    if table.has("hjd", "camera", "magnitude", "magnitudeerror"):
        time, value, error, camera = map(table.find, ("hjd", "magnitude", "magnitudeerror", "camera"))
        return Layout(table.stating(band="WASP"), time, value, error, chunk=camera)
    if table.find("tammag2", "tamflux2") is None or table.find("hjd", "tmid") is None:
        return None
    time, camera = table.find("hjd"), None
    if time is None:
        zero = float(table.keywords.get("JD_REF", TIME_ZERO))
        table = table.with_column("HJD of TMID", zero + values_of(table, "tmid") / 86400)
        time = last_column(table)
    if (image := table.find("imageid")) is not None:
        # An image's number starts with that of its camera.
        table = table.with_column("camera of IMAGEID", table.texts(image).astype("U3"))
        camera = last_column(table)
    key = "tammag2" if table.has("tammag2") else "tamflux2"
    value, error = table.find(key), table.find(f"{key}err")
    return Layout(table.stating(band="WASP"), time, value, error, chunk=camera, is_flux=key == "tamflux2")
