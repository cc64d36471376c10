"""Real stars through the decades: AAVSO exports, and the published orbits of OGLE and Kepler stars."""

from functools import cache

import numpy as np
import pytest

import blazhko
from blazhko.analysis.sampling import night_starts

PERIODS = {
    "rr_leo": 0.452402,
    "rr_cet": 0.553028,
    "rr_lyr": 0.5668,
    "sv_eri": 0.71385,
    # This file holds TU UMa, as its own column of names says.
    "ru_psc": 0.557659,
    "tt_lyn": 0.597434,
    "x_ari": 0.651170,
    "tw_lyn": 0.48186,
}


@cache
def observed(shared, name, *others, band="V", t_max=None):
    files = [shared / f"data/observers/{name}_{each}" for each in ("aavso.txt.gz", *others)]
    return blazhko.analyze(blazhko.read(files, band=band), t_max=t_max)


def has_its_period(row, name):
    return abs(row["f0"] - 1 / PERIODS[name]) < (0.002 if name == "rr_lyr" else 0.0005)


@pytest.mark.slow
@pytest.mark.parametrize("name", list(PERIODS)[:4])
def test_well_observed_stars(shared, name):
    result = observed(shared, name)
    row = result.summary
    assert has_its_period(row, name) and row["variable_type"] == "RRab"
    assert result.curves.query("harmonic == 1").amplitude.max() < 0.6
    assert "geocentric_times" in row["flags"]
    if name in ("rr_leo", "rr_cet"):
        assert row["modulation"] == "none" and row["amplitude_change"] < 0.08
    if name == "rr_leo":
        assert row["timing"] == "period_change" and row["period_change_rate"] > 0
    if name == "rr_lyr":
        # In 2017 the dense nights of four observers agree, against the single points of a fifth.
        assert not result.chunks.left_out.str.contains(r"245(?:79|80)\d\d").any()
        assert result.maxima.query("2457900 < time < 2458100").oc.abs().median() < 20 / 1440
        assert "min" not in result.chunks.left_out[0]
    if name == "sv_eri":
        assert "uncounted_gap" in row["flags"] and "cannot be counted" in result.chunks.left_out[0]


@pytest.mark.parametrize("name", list(PERIODS)[4:])
def test_a_few_nights_give_the_period_or_none(shared, name):
    row = observed(shared, name).summary
    assert has_its_period(row, name) if row["status"] == "ok" else "undetermined" in row["reason"]


@pytest.mark.parametrize("name", ["five_nights", "under_one_cycle"])
def test_the_traps_give_no_period_and_no_type(shared, name):
    row = blazhko.analyze(blazhko.read(shared / f"traps/{name}.csv")).summary
    assert row["status"] == "undetermined_period" and np.isnan(row["period"]) and not row["variable_type"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "other", "band"),
    [
        ("rr_cet", "asas3_vband.txt", "V"),
        ("x_ari", "asas3_vband.txt", "V"),
        ("tw_lyn", "catalina.txt", "all"),
        ("rr_leo", "catalina.txt", "all"),
    ],
)
def test_a_survey_keeps_or_gives_the_period(shared, name, other, band):
    row = observed(shared, name, other, band=band).summary
    assert has_its_period(row, name) and row["variable_type"] == "RRab"
    if name == "rr_cet":
        alone = blazhko.analyze(blazhko.read(shared / "data/observers/rr_cet_asas3_vband.txt")).summary
        assert row["period_err"] <= alone["period_err"]


@pytest.mark.slow
def test_the_visual_estimates_of_rr_lyr_show_its_blazhko_period(shared):
    row = observed(shared, "rr_lyr", band="Vis.").summary
    assert has_its_period(row, "rr_lyr") and row["modulation_period"] == pytest.approx(39, abs=0.3)


def maxima_by_polynomial(curve, near):
    """As an observer finds them: a polynomial through the points around the brightest of a night."""
    found = []
    for night in np.split(np.arange(curve.time.size), night_starts(curve.time, 1.0)[1:]):
        for own in (night[curve.chunk[night] == label] for label in np.unique(curve.chunk[night])):
            time, mag = curve.time[own], curve.mag[own]
            top = time[np.convolve(mag - mag.max(), np.ones(5), "same")[: time.size].argmin()]
            close = np.abs(time - top) < near
            before, after = top - time[close][0], time[close][-1] - top
            if close.sum() > 15 and min(before, after) > 0.7 * near and np.ptp(mag) > 0.4:
                fine = top + np.linspace(-near / 2, near / 2, 500)
                found.append(fine[np.polynomial.Polynomial.fit(time[close], mag[close], 4)(fine).argmin()])
    return np.array(found)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["rr_leo", "rr_cet"])
def test_the_last_year_is_foretold(shared, name):
    curve = blazhko.read(shared / f"data/observers/{name}_aavso.txt.gz", band="V")
    result = observed(shared, name, t_max=(cut := curve.time[-1] - 365.25))
    seen = maxima_by_polynomial(curve, near=0.025)
    foretold = np.array([result.next_maxima(time - 0.2, 1).iloc[0] for time in seen])
    misses = seen - foretold[:, 0]
    later = seen > cut
    assert later.sum() >= 3 and 1440 * np.abs(misses[later]).max() < 10
    # A polynomial finds a lopsided peak a little late, as the earlier nights show.
    deviations = (misses[later] - np.median(misses[~later])) / foretold[later, 1]
    assert np.sqrt(np.mean(deviations**2)) < 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "period", "asini", "eccentricity"),
    [("02950", 2572, 2.321, 0.295), ("07640", 1251, 0.973, 0.076), ("08185", 4686, 3.887, 0.270)],
)
def test_the_orbits_of_hajdu_et_al(shared, name, period, asini, eccentricity):
    row = blazhko.analyze(blazhko.read(sorted(shared.glob(f"data/*/{name}.o[34]")))).summary
    assert (row["timing"], row["modulation"]) == ("orbit", "none")
    assert row["orbit_period"] == pytest.approx(period, rel=0.03)
    assert row["orbit_asini"] == pytest.approx(asini, rel=0.1)
    assert row["orbit_eccentricity"] == pytest.approx(eccentricity, abs=0.1)


@pytest.mark.slow
def test_a_delta_scuti_star_is_pointed_to_and_then_timed(shared):
    curve = blazhko.read(shared / "data/orbits/kic11754974.txt.gz")
    row = blazhko.analyze(curve).summary
    assert row["status"] == "no_pulsation" and "16.345 /d, lies above" in row["reason"]
    row = blazhko.analyze(curve, config={"select": {"max_frequency": 20}}).summary
    assert row["orbit_period"] == pytest.approx(343.24, rel=0.03) and row["orbit_eccentricity"] < 0.1
    assert 499.005 * row["orbit_asini"] == pytest.approx(131.1, rel=0.1)
