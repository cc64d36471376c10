import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time
from astropy.utils import iers
from small_curve import JD, MAG, MJD, check, csv

import blazhko
from blazhko.settings.read import ReadSettings
from blazhko.stages.source import obtain
from blazhko.star import Star

PLACE = {"ra": 291.37, "dec": -12.8}
# The most that an observatory can differ from the Earth's centre, in days.
WITHIN = 0.03 / 86400


@pytest.fixture(scope="module")
def bjd():
    """From an observatory, by astropy's own recipe."""
    with iers.conf.set_temp("auto_download", False):
        utc = Time(JD, format="jd", location=EarthLocation(-70.7 * u.deg, -29.0 * u.deg))
        return (utc.tdb + utc.light_travel_time(SkyCoord(**PLACE, unit="deg"))).jd


def test_the_position_comes_from_the_caller_the_columns_the_header_or_the_list(read, tmp_path, bjd):
    content = csv(mjd=MJD, mag=MAG)
    (tmp_path / "star.csv").write_text(content)
    for curve in (
        read(content, **PLACE),
        read(csv(mjd=MJD, mag=MAG, **PLACE)),
        read("# RA = 19:25:28.8\n# Dec = -12:48:00\n" + content),
        obtain(Star("a", str(tmp_path / "star.csv"), **PLACE), ReadSettings()),
    ):
        check(curve, bjd - 2400000.5, within=WITHIN)
        assert curve.meta["barycentric"]


@pytest.mark.parametrize(("name", "options"), [("hjd", {}), ("time", {}), ("jd", {"barycentric": True})])
def test_times_not_known_to_be_uncorrected_stay(read, name, options):
    check(read(csv(**{name: JD}, mag=MAG), **PLACE, **options), JD)


def test_the_setting_declares_them_uncorrected(read, bjd):
    check(read(csv(time=JD, mag=MAG), barycentric=False, **PLACE), bjd, within=WITHIN)


def test_mixed_times_are_mended_or_flagged(read, bjd):
    files = csv(bjd=bjd[:150], mag=MAG[:150]), csv(mjd=MJD[150:], mag=MAG[150:])
    assert read(*files).meta["flags"] == ["mixed_times"]
    check(read(*files, **PLACE), bjd, within=WITHIN)


def test_a_stray_time_does_not_stop_the_correction(read, bjd):
    assert read(csv(jd=[0, np.nan, *JD[2:]], mag=MAG), **PLACE).time[-1] == pytest.approx(bjd[-1], abs=WITHIN)


def test_a_position_in_hours_is_caught_by_the_files_own(read):
    with pytest.raises(blazhko.InputError, match="give them in degrees"):
        read(csv(mjd=MJD, mag=MAG, **PLACE), ra=PLACE["ra"] / 15, dec=PLACE["dec"])
