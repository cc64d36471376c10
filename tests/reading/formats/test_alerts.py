"""The flux of a difference image is never taken for the star's, whichever columns were downloaded."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from small_curve import ERR, MAG, MJD, check, csv

import blazhko

NANOJANSKY = 10 ** (-0.4 * (MAG - 31.4))
DIFFERENCE = NANOJANSKY - NANOJANSKY.mean()
IN_UTC = MJD - 37 / 86400


@pytest.mark.parametrize(
    "columns",
    [
        {"mjd": MJD, "fid": 2, "mag": MAG + 3, "e_mag": 0.1, "mag_corr": MAG, "e_mag_corr": ERR},
        {"mjd": MJD, "fid": 2, "magpsf": MAG + 3, "magpsf_corr": MAG, "sigmapsf_corr": ERR},
        {"ant_mjd": MJD, "ant_passband": "R", "ant_mag": MAG + 3, "ant_mag_corrected": MAG}
        | {"ant_magerr_corrected": ERR},
    ],
    ids=["ALeRCE", "its older names", "ANTARES"],
)
def test_the_corrected_magnitude_is_taken(read, columns):
    curve = read(csv(**columns))
    check(curve, MJD, MAG, ERR)
    assert curve.meta["band"] in ("zr", "r")


@pytest.mark.parametrize(
    "columns",
    [
        {"mjd": MJD, "fid": 1, "magpsf": MAG, "sigmapsf": ERR},
        {"mjd": MJD, "fid": 1, "magpsf": MAG, "magnr": 14},
        {"ant_mjd": MJD, "ant_mag": MAG, "ant_mag_corrected": ""},
        {"MJD": MJD, "filter": "g", "unforced_mag": MAG, "unforced_mag_error": ERR},
        {"midpointMjdTai": MJD, "band": "r", "psfFlux": DIFFERENCE},
    ],
    ids=["ZTF", "no sign", "ANTARES", "Lasair", "Rubin"],
)
def test_differences_alone_are_refused(read, columns):
    with pytest.raises(blazhko.InputError, match="difference images"):
        read(csv(**columns))


def test_other_psf_photometry_is_no_alert(read):
    check(read(csv(mjd=MJD, mag_psf=MAG), mag_column="mag_psf"), MJD)
    check(read(csv(mjd=MJD, mag=MAG, mag_corr=MAG - 0.1)), MJD)


def test_rubin_through_fink(read):
    columns = {"diaObjectId": np.tile([1, 2], 150), "midpointMjdTai": MJD, "psfFlux": DIFFERENCE}
    columns |= {"scienceFlux": NANOJANSKY}
    content = csv(**{f"r:{title}": cells for title, cells in columns.items()})
    check(read(content, star=1), IN_UTC[::2], MAG[::2])


def test_forced_sources_need_their_visits(read):
    columns = {"visit": 7 * np.arange(300), "psfFlux": NANOJANSKY, "psfDiffFlux": DIFFERENCE}
    with pytest.raises(blazhko.InputError, match="join them to the table Visit"):
        read(csv(**columns))
    for title in ("expMidptMJD", "mjd"):
        check(read(csv(**columns, **{title: MJD})), IN_UTC)


def test_nested_detections_are_known_by_their_struct(tmp_path):
    points = {"midpointMjdTai": MJD.tolist(), "psfFlux": np.abs(DIFFERENCE).tolist()}
    pq.write_table(pa.Table.from_pylist([{"diaObjectId": 1, "diaSource": points}]), tmp_path / "all")
    with pytest.raises(blazhko.InputError, match="difference images"):
        blazhko.read(tmp_path / "all")
