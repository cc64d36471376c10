import numpy as np
import pytest
from mission_files import mission_fits
from numpy.testing import assert_allclose
from small_curve import MAG, TIME

import blazhko
from blazhko.reading.objects import from_object
from blazhko.settings.read import ReadSettings

STAR = MAG - np.median(MAG)


def quarter(visit, **keywords):
    return mission_fits(7, visit, curve=(TIME + 90 * visit, MAG), **keywords)


def test_each_quarter_gets_the_stars_own_amplitude(read):
    curve = read(quarter(1, CROWDSAP=0.8), quarter(2, CROWDSAP=0.95))
    assert_allclose(curve.mag, np.tile(STAR, 2), atol=1e-4)
    assert (curve.meta["crowding"], curve.meta["flags"]) == ({"Q1": 0.8, "Q2": 0.95}, [])
    assert curve.meta["relative"] and curve.meta["barycentric"]
    assert any("CROWDSAP gives the star 0.8 " in note for note in curve.meta["notes"])


def test_the_setting_turns_it_off(read):
    curve = read(quarter(1, CROWDSAP=0.8), crowding=False)
    assert curve.meta["crowding"] == {} and np.ptp(curve.mag) < 0.82 * np.ptp(MAG)


def test_pdcsap_is_corrected_already(read):
    curve = read(quarter(1, CROWDSAP=0.8), flux_column="pdcsap_flux")
    assert_allclose(curve.mag, STAR / 2, atol=1e-6)
    assert (curve.meta["crowding"], curve.meta["flags"]) == ({}, ["pdcsap_flux"])


@pytest.mark.parametrize(
    ("stated", "cause"),
    [
        ([0.2], "no light left"),
        ([0.45], "more than any RR Lyrae"),
        ([1.5], "between 0 and 1"),
        ([1, 0.7], "differ"),
    ],
)
def test_an_impossible_share_is_flagged_and_not_applied(read, stated, cause):
    curve = read(*(quarter(visit, CROWDSAP=share, share=1) for visit, share in enumerate(stated)))
    assert_allclose(curve.mag, np.tile(STAR, len(stated)), atol=1e-6)
    assert (curve.meta["crowding"], curve.meta["flags"]) == ({}, ["bad_crowding"])
    assert any(cause in note for note in curve.meta["notes"])


def test_one_impossible_share_leaves_the_others_in_use(read):
    curve = read(quarter(1, CROWDSAP=0.8), quarter(2, CROWDSAP=0.1, share=1))
    assert_allclose(curve.mag, np.tile(STAR, 2), atol=1e-4)
    assert (curve.meta["crowding"], curve.meta["flags"]) == ({"Q1": 0.8}, ["bad_crowding"])


def test_lightkurve_objects_only_while_their_flux_is_sap(tmp_path):
    import lightkurve

    for visit in (1, 2):
        start = TIME[0] + 90 * visit
        (tmp_path / f"{visit}.fits").write_bytes(quarter(visit, CROWDSAP=0.8, TSTART=start, TSTOP=start + 7))
    sap = [lightkurve.read(tmp_path / f"{visit}.fits", flux_column="sap_flux") for visit in (1, 2)]
    pdcsap = lightkurve.read(tmp_path / "1.fits")
    for untouched in (sap[0], sap[0].normalize(), pdcsap.select_flux("sap_flux")):
        assert_allclose(from_object(untouched, {}, ReadSettings()).mag, STAR, atol=1e-4)
    for corrected in (pdcsap, sap[0] - 0.2 * sap[0].flux.mean()):
        assert from_object(corrected, {}, ReadSettings()).meta["crowding"] == {}
    stitched = from_object(lightkurve.LightCurveCollection(sap).stitch(), {}, ReadSettings())
    assert stitched.meta["crowding"] == {}
    assert stitched.chunk.tolist() == ["part 1"] * 300 + ["part 2"] * 300


def test_the_share_that_spoiled_rr_lyr_is_refused(shared, read):
    time, flux = np.genfromtxt(shared / "data/tess/rr_lyr_s14_pdcsap.csv", delimiter=",", skip_header=1).T[:2]
    time, flux = time[np.isfinite(flux)], flux[np.isfinite(flux)] + 157547.5
    share = 1 - 157547.5 / np.median(flux)
    curve = read(mission_fits(7, 14, "TESS", (time, 24 - 2.5 * np.log10(flux)), CROWDSAP=share, share=1))
    assert (curve.time.size, curve.meta["flags"]) == (time.size, ["bad_crowding"])
    assert blazhko.read(shared / "data/kepler/kplr010666592*llc.fits").meta["crowding"] == {"Q0": 0.9975}
