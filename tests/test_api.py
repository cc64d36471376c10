import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from astropy.time import Time, TimeDelta
from astropy.utils.masked import Masked
from mission_files import mission_fits
from numpy.testing import assert_allclose
from small_curve import JD, MJD, csv, pulsation

import blazhko
from blazhko.reading.objects import from_object, from_values
from blazhko.settings.read import ReadSettings

PERIOD = 0.5673
DAYS = 300 + 0.0204 * np.arange(500)
MAG = pulsation(PERIOD, DAYS) + np.random.default_rng(0).normal(0, 0.002, DAYS.size)
FLUX = 10 ** (-0.4 * (MAG - 25))
RELATIVE = MAG - np.median(MAG)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("star") / "star.fits"
    path.write_bytes(mission_fits(7, 3, curve=(DAYS, MAG)))
    return path


@pytest.fixture(scope="module")
def lc(path):
    import lightkurve

    return lightkurve.read(path, flux_column="sap_flux")


@pytest.fixture(scope="module")
def result(lc):
    return blazhko.analyze(lc.time, lc.flux, lc.flux_err, period=PERIOD * u.d)


def values(time, mag, mag_err=None):
    return from_values(time, mag, mag_err, {}, ReadSettings())


def test_time_and_flux_of_lightkurve_give_the_star_of_the_magnitudes(result):
    plain = blazhko.analyze(DAYS, MAG, 0.001, period=PERIOD)
    assert_allclose(result.frequencies.amplitude[:2], plain.frequencies.amplitude[:2], rtol=1e-4)
    assert result.summary["phi21"] == pytest.approx(plain.summary["phi21"], abs=1e-3)
    assert result.summary["period"] == pytest.approx(PERIOD)


@pytest.mark.parametrize(
    ("mag", "mag_err", "expected"),
    [
        (MAG, 0.001, MAG),
        (MAG * u.mag, 1 * u.mmag, MAG),
        (1000 * MAG * u.mmag, 1, MAG),
        (MAG * u.ABmag, 0.001 * u.mag, MAG),
        (FLUX * u.Jy, FLUX / 1.0857362 * u.mJy, RELATIVE),
        (FLUX / np.median(FLUX) * u.one, FLUX / np.median(FLUX) / 1085.7362, RELATIVE),
        (
            100 * (FLUX / np.median(FLUX) - 1) * u.percent,
            FLUX / np.median(FLUX) / 1085.7362 * u.one,
            RELATIVE,
        ),
    ],
)
def test_units_of_brightness(mag, mag_err, expected):
    curve = values(DAYS, mag, mag_err)
    assert_allclose(curve.mag, expected, atol=1e-6)
    assert_allclose(curve.mag_err, 0.001, rtol=1e-5)


def test_plain_numbers_near_one_stay_magnitudes_with_a_flag():
    curve = values(DAYS, RELATIVE + 1)
    assert_allclose(curve.mag, RELATIVE + 1)
    assert curve.meta["flags"] == ["maybe_flux"]
    assert values(DAYS, (RELATIVE + 1) * u.mag).meta["flags"] == values(DAYS, MAG).meta["flags"] == []


@pytest.mark.parametrize("name", ["flux", "mag", "y"])
def test_the_units_of_a_tables_columns_win_over_their_names(name):
    flux = FLUX / 1000 * u.mJy
    columns = {"time": (DAYS * u.d).to(u.ks), name: flux, "err": (flux / 1085.7362).to(u.uJy)}
    curve = from_object(Table(columns), {}, ReadSettings())
    assert_allclose([curve.time, curve.mag], [DAYS, RELATIVE], atol=1e-6)
    assert_allclose(curve.mag_err, 0.001, rtol=1e-5)


def test_tables_of_two_stars_are_refused_unless_vouched_for():
    frames = [pd.DataFrame({"star": name, "time": DAYS + 20 * n, "mag": MAG}) for n, name in enumerate("AB")]
    with pytest.raises(blazhko.InputError, match=r"different stars.*read\.same_star"):
        blazhko.analyze(frames)
    assert from_object(frames, {}, ReadSettings(same_star=True)).time.size == 1000
    with pytest.raises(blazhko.InputError, match="read takes paths, not a DataFrame"):
        blazhko.read(frames[0])


@pytest.mark.parametrize(
    ("time", "zero", "system"),
    [
        (24 * DAYS * u.h, 0, "unknown"),
        (TimeDelta(DAYS * 86400, format="sec"), 0, "unknown"),
        (pd.to_timedelta(DAYS, "D"), 0, "unknown"),
        (Time(DAYS + 57000, format="mjd"), 57000, "MJD"),
        (list(Time(DAYS + 57000, format="mjd")), 57000, "MJD"),
        (Time(Time(DAYS + 57000, format="mjd").isot), 2457000.5, "JD"),
        (pd.Series(Time(DAYS + 57000, format="mjd").datetime64).dt.tz_localize("UTC"), 2457000.5, "JD"),
    ],
)
def test_units_of_time(time, zero, system):
    curve = values(time, MAG)
    assert_allclose(curve.time, DAYS + zero, atol=1e-7, rtol=0)
    assert curve.meta["time_system"] == system


def test_masks_drop_their_points():
    time = Time(DAYS + 57000, format="mjd")
    time[0] = np.ma.masked
    curve = values(time, Masked(MAG * u.mag, np.arange(500) == 1))
    assert_allclose(curve.mag, MAG[2:])


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((FLUX * u.Jy, DAYS * u.d), {}, "time must be a time"),
        ((DAYS, DAYS * u.d), {}, "no brightness"),
        ((DAYS, FLUX), {}, "give a flux with its unit"),
        ((DAYS, MAG, FLUX * u.Jy), {}, "mag_err has the unit Jy"),
        ((DAYS, MAG), {"period": 2 / u.d}, "period must be a time"),
        ((DAYS, MAG), {"f0": 0.5 * u.d}, "f0 must be a frequency"),
        ((DAYS, MAG), {"t_min": Time(57000, format="mjd")}, "same time system"),
        ((DAYS,), {}, "give time and mag"),
        (([],), {}, "give time and mag"),
    ],
)
def test_what_cannot_be_meant_is_refused(arguments, options, cause):
    with pytest.raises(blazhko.InputError, match=cause):
        blazhko.analyze(*arguments, **options)


def test_the_window_and_the_frequency_take_times_and_units(lc):
    row = blazhko.analyze(
        lc, f0=(1 / (PERIOD * u.d)).to(u.uHz), t_min=lc.time[100], t_max=2454833 + DAYS[399] + 0.01
    ).summary
    assert (row["n_points"], row["period"]) == (300, pytest.approx(PERIOD))


def test_predict_takes_times_in_any_system(result, lc, tmp_path):
    expected = result.predict(DAYS)
    assert np.std(expected - RELATIVE) < 0.003
    result.save(tmp_path)
    for time in (lc.time, DAYS + 2454833, Time(lc.time, format="mjd"), 24 * DAYS * u.h):
        assert_allclose(result.predict(time), expected, atol=1e-6)
        assert_allclose(blazhko.load(tmp_path).predict(time), expected, atol=1e-6)
    assert np.isnan(result.predict(np.ma.array(DAYS[:2], mask=[True, False]))).tolist() == [True, False]
    with pytest.raises(blazhko.InputError, match="same time system"):
        result.predict(DAYS + 54832.5)


def test_predict_corrects_the_times_that_analyze_corrected():
    time, mag = Time(MJD, format="mjd"), pulsation(PERIOD, JD)
    result = blazhko.analyze(time, mag, ra=19.4 * u.hourangle, dec=-12.8, period=PERIOD)
    assert np.abs(result.fit.time - MJD).max() > 0.005
    assert_allclose(result.predict(time), result.predict(result.fit.time), atol=1e-7)


def test_a_path_gives_the_numbers_of_its_sap_object(path, result):
    assert_allclose(blazhko.analyze(path, period=PERIOD).fit.model, result.fit.model, atol=1e-6)


def test_a_lightkurve_object_keeps_its_flux_and_says_so(path):
    import lightkurve

    row = blazhko.analyze(pdcsap := lightkurve.read(path)).summary
    curve = from_object(pdcsap, {}, ReadSettings())
    assert_allclose(curve.mag, RELATIVE / 2, atol=1e-6)
    assert "pdcsap_flux" in row["flags"] and curve.meta["flux_origin"] == "pdcsap_flux"
    with pytest.raises(blazhko.InputError, match="folded"):
        blazhko.analyze(pdcsap.fold(PERIOD))


def test_tables_and_lists(lc, path, tmp_path):
    (tmp_path / "a.csv").write_text(csv(time=DAYS[:250], flux=FLUX[:250]))
    (tmp_path / "b.csv").write_text(csv(time=DAYS[250:], flux=FLUX[250:]))
    halves = [tmp_path / "a.csv", tmp_path / "b.csv"]
    frame = pd.DataFrame({"time": DAYS, "flux": FLUX})
    for source in (
        *(str(path), lc.to_pandas(), Table.from_pandas(frame), frame.to_records(index=False)),
        *(frame, frame.set_index("time"), frame.assign(time=pd.to_timedelta(DAYS, "D"))),
    ):
        curve = from_object(source, {}, ReadSettings())
        assert_allclose([curve.time, curve.mag], [DAYS, RELATIVE], atol=1e-6)
    for source in (
        halves,
        [lc[:250], lc[250:]],
        [blazhko.read(half) for half in halves],
        (frame[:250], frame[250:]),
    ):
        curve = from_object(source, {}, ReadSettings())
        assert_allclose(curve.time, DAYS)
        assert len(set(curve.chunk)) == 2


def test_labels_keep_what_was_known_of_a_light_curve(path):
    curve = from_object(blazhko.read(path), {"chunk": np.repeat([1, 2], 250)}, ReadSettings())
    assert (set(curve.chunk), curve.meta["time_system"], curve.meta["mission"]) == (
        {"1", "2"},
        "BKJD",
        "Kepler",
    )
    assert list(curve.meta["inputs"]) == ["star.fits"]


def test_the_plain_fits_take_times_and_units_but_no_flux(lc):
    options = {"n_splines": 4, "tau": 1.0}
    expected = blazhko.fit(DAYS, MAG, [1 / PERIOD], **options).predict(DAYS)
    fitted = blazhko.fit(lc.time, 1000 * MAG * u.mmag, [1 / (24 * PERIOD * u.h)], **options)
    assert_allclose(fitted.predict(Time(lc.time, format="jd")), expected, atol=1e-6)
    plain = blazhko.fit_benko2018(DAYS, MAG, 1 / PERIOD, 0.2, n_harmonics=1)
    with_units = blazhko.fit_benko2018(24 * DAYS * u.h, MAG, 1 / (PERIOD * u.d), 0.2, n_harmonics=1)
    assert_allclose(with_units.predict(24 * DAYS * u.h), plain.predict(DAYS), atol=1e-5)
    with pytest.raises(blazhko.InputError, match="mag is a flux"):
        blazhko.fit(lc.time, lc.flux, [1 / PERIOD], **options)
