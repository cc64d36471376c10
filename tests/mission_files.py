"""Light curves in the FITS layout of Kepler, K2 and TESS."""

import io

import numpy as np
from astropy.io import fits

from blazhko.simulation.ideal import preset, simulate


def mission_fits(
    number, visit=1, mission="Kepler", curve=None, quality=None, mode="long cadence", **keywords
):
    """Visits follow each other at 31 days, with the pulsation in phase, each through another aperture.

    `CROWDSAP` among the header's keywords is true to the SAP flux, unless `share` is given as the truth.
    `added` is more light, in units of the star's mean.
    """
    if curve is None:
        whole = simulate(*preset("stable")).curve
        inside = (whole.time - whole.time[0]) // 31 == visit - 1
        curve = whole.time[inside], whole.mag[inside]
    time, mag = curve
    flux = (1 + visit / 10) * 1e4 * 10 ** (-0.4 * (mag - 14))
    alone = flux
    flux = flux + flux.mean() * (1 / keywords.pop("share", keywords.get("CROWDSAP", 1)) - 1)
    flux = flux + keywords.pop("added", 0) * alone.mean()
    columns = [
        fits.Column("TIME", "D", array=time),
        fits.Column("CADENCENO", "J", array=np.arange(time.size)),
        fits.Column("SAP_FLUX", "E", unit="e-/s", array=flux),
        fits.Column("SAP_FLUX_ERR", "E", unit="e-/s", array=flux / 1085.736),
        fits.Column("PDCSAP_FLUX", "E", unit="e-/s", array=np.sqrt(alone)),
        fits.Column("PDCSAP_FLUX_ERR", "E", unit="e-/s", array=np.sqrt(alone) / 1000),
        fits.Column(
            "QUALITY" if mission == "TESS" else "SAP_QUALITY",
            "J",
            array=0 * time if quality is None else quality,
        ),
    ]
    table = fits.BinTableHDU.from_columns(columns, name="LIGHTCURVE")
    table.header.update(
        BJDREFI=2457000 if mission == "TESS" else 2454833, BJDREFF=0.0, TIMESYS="TDB", **keywords
    )
    primary = fits.PrimaryHDU()
    primary.header.update(ORIGIN="NASA/Ames", CREATOR="LightCurveExporter", OBSMODE=mode, OBJECT=str(number))
    primary.header.update(
        {
            "Kepler": {"TELESCOP": "Kepler", "KEPLERID": number, "QUARTER": visit},
            "K2": {"TELESCOP": "Kepler", "KEPLERID": number, "CAMPAIGN": visit},
            "TESS": {"TELESCOP": "TESS", "TICID": number, "SECTOR": visit},
        }[mission]
    )
    fits.HDUList([primary, table]).writeto(content := io.BytesIO())
    return content.getvalue()
