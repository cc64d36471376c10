import numpy as np
from numpy.testing import assert_allclose
from small_curve import FLUX, MAG, RELATIVE, TIME, check, table

from blazhko.reading.objects import from_values
from blazhko.settings.read import ReadSettings

TWICE, BANDS = np.tile(TIME, 2), np.repeat(["g", "r"], 300)


def test_bands_share_times_and_keep_their_own_level(read):
    curve = read(table("time mag band", TWICE, [*(MAG + 6), *MAG], BANDS), band="all")
    assert_allclose(curve.mag[curve.band == "g"], MAG + 6)
    assert_allclose(curve.time[curve.band == "r"], TIME)
    assert (curve.chunk, curve.meta["band"], curve.meta["relative"]) == (None, None, False)


def test_all_is_no_name_of_a_band_in_any_case(read):
    assert set(read(table("time mag band", TWICE, [*MAG, *MAG], BANDS), band="All").band) == {"g", "r"}
    assert read(table("time mag", TIME, MAG), band="ALL").meta["band"] is None


def test_each_band_of_flux_has_its_own_zero_point(read):
    curve = read(table("time flux band", TWICE, [*(1000 * FLUX), *FLUX], BANDS), band="all")
    assert_allclose(curve.mag, np.repeat(RELATIVE, 2), atol=1e-9)


def test_a_file_for_each_band(read):
    curve = read(*(table("time mag band", TIME, MAG, [band] * 300) for band in "gr"), band="all")
    assert (curve.band.tolist(), curve.chunk) == (["g", "r"] * 300, None)


def test_one_band_is_named_and_not_labelled(read):
    one = read(table("time mag band", TIME, MAG, ["V"] * 300), band="all")
    chosen = read(table("time mag band", TWICE, [*(MAG + 1), *MAG], BANDS), band="r")
    for curve, band in ((one, "V"), (chosen, "r")):
        check(curve)
        assert (curve.band, curve.meta["band"], curve.meta["flags"]) == (None, band, [])


def test_labels_beside_arrays():
    curve = from_values(TWICE, [*(MAG + 1), *MAG], None, {"band": BANDS}, ReadSettings())
    assert_allclose(curve.mag[curve.band == "g"], MAG + 1)
