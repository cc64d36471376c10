"""Real Kepler and TESS light curves with published answers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import blazhko
from blazhko.paper.v783 import held_out_mse


def test_v783_cyg_held_out_error(shared):
    curve = blazhko.read(shared / "data/paper/V783.txt")
    assert held_out_mse(curve.time, curve.mag, blazhko.analyze) < 2.7e-6


def test_v783_cyg_with_15_harmonics_gives_the_papers_extra_frequencies(shared):
    result = blazhko.analyze(
        blazhko.read(shared / "data/paper/V783.txt"), config={"select": {"n_harmonics": 15}}
    )
    strongest = result.frequencies.query("harmonic == 0").nlargest(4, "amplitude")
    assert_allclose(strongest.frequency, [23.1587, 21.5476, 19.9365, 18.3254], atol=1e-3)
    assert strongest.label.tolist() == [f"alias of {k} f0" for k in range(16, 20)]


@pytest.mark.parametrize("depth", [0, 0.02])
def test_a_star_injected_into_real_kepler_trends(shared, depth):
    quiet = blazhko.read(shared / "data/kepler/kplr011442793*")
    t, scale = quiet.time, np.array([1, 1.04, 0.97])[np.unique(quiet.chunk, return_inverse=True)[1]]
    pulsation = sum(0.28 * 0.6**k * np.sin(2 * np.pi * (k + 1) * 1.83 * t + 2.4 * k) for k in range(12))
    mag = quiet.mag + scale * pulsation * (1 + depth * np.sin(2 * np.pi * t / 41))
    row = blazhko.analyze(t, mag, quiet.mag_err, chunk=quiet.chunk).summary
    assert (row["modulation"], row["n_modes"]) == ("blazhko" if depth else "none", 0)
    if depth:
        assert [row["am_period"], row["am_depth"]] == pytest.approx([41, depth], rel=0.005)


def is_stable(row):
    return (row["modulation"], row["n_modes"], row["period_doubling"]) == ("none", 0, False)


def test_kic_3733346_is_stable_on_sap_flux(shared):
    table = pd.read_csv(shared / "data/kepler/kic_3733346.csv").dropna(subset="sap_flux")
    row = blazhko.analyze(table.time, -2.5 * np.log10(table.sap_flux)).summary
    assert is_stable(row) and row["period"] == pytest.approx(0.6820264, abs=1e-5)


def test_the_amplitude_curves_of_su_dra_are_flat_within_their_errors(shared):
    curves = blazhko.analyze(blazhko.read(shared / "data/tess/su_dra_s15.csv")).curves
    for k in (1, 2, 3):
        curve = curves[curves.harmonic == k]
        assert np.std((curve.amplitude - curve.amplitude.median()) / curve.amplitude_err) < 2


FAULTS = {
    "none": lambda t: 0 * t,
    "small bump": lambda t: 0.003 * np.exp(-(((t - 8) / 0.2) ** 2)),
    "large bump": lambda t: -0.1 * np.exp(-(((t - 19) / 0.15) ** 2)),
    "ramp": lambda t: 0.03 * np.exp(-np.abs(t - 5) / 0.5) * (t > 5),
    "transit": lambda t: 0.01 * ((t + 1) % 2.2 < 0.15),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_su_dra_stays_stable(shared, fault):
    curve = blazhko.read(shared / "data/tess/su_dra_s15.csv")
    row = blazhko.analyze(replace(curve, mag=curve.mag + FAULTS[fault](curve.time - curve.time[0]))).summary
    assert is_stable(row) and ("blend" in row["flags"]) == (fault == "transit")
    assert row["period"] == pytest.approx(0.66042, abs=3e-5) and row["variable_type"] == "RRab"


@pytest.mark.parametrize("rows", [slice(None), slice(500, 17000)])
def test_extra_frequencies_leave_rr_lyrs_amplitude_alone(shared, rows):
    table = pd.read_csv(shared / "data/tess/rr_lyr_s14_pdcsap.csv").dropna().iloc[rows]
    result = blazhko.analyze(table.time, -2.5 * np.log10(table.flux + 157547.5))
    assert result.curves.query("harmonic == 1").amplitude.between(0.17, 0.25).all()
    assert result.curves.query("harmonic == 2").amplitude.between(0.05, 0.15).all()
    assert result.summary["n_modes"] == 0 and result.summary["modulation"] != "blazhko"
    assert "blend" not in result.summary["flags"]


def test_t_men_keeps_its_mode(shared):
    result = blazhko.analyze(blazhko.read(shared / "data/other/t_men_light_curve.txt"))
    modes = result.frequencies.query("kind in ('independent', 'overtone')")
    assert result.summary["period"] == pytest.approx(0.40984, abs=1e-4)
    assert (modes.frequency - 3.544).abs().min() < 0.01


def test_the_papers_simulated_star(shared):
    table = pd.read_csv(shared / "data/paper/Blazhko_sim.txt", sep=" ")
    row = blazhko.analyze(table.t, table.Y_t).summary
    assert row["modulation"] == "blazhko" and row["am_period"] == pytest.approx(20, rel=0.02)


@pytest.mark.parametrize("name", ["paper/V783.txt", "kepler/V445.dat"])
def test_a_year_on_the_model_stays_in_range_and_says_how_little_it_knows(shared, name):
    curve = blazhko.read(shared / "data" / name)
    result, later = blazhko.analyze(curve), curve.time[-1] + np.arange(365, 425, 0.013)
    middle, half = (curve.mag.max() + curve.mag.min()) / 2, np.ptp(curve.mag) / 2
    assert np.abs(result.predict(later) - middle).max() < 1.3 * half
    inside, beyond = (np.median(result.standard_error(time)) for time in (curve.time, later))
    assert 10 * inside < beyond < half


def test_the_error_of_a_forecast_covers_the_rest_of_v445_lyr(shared):
    curve = blazhko.read(shared / "data/kepler/V445.dat")
    later = curve.time > curve.time[0] + 200
    result = blazhko.analyze(curve.time[~later], curve.mag[~later])
    misses = (curve.mag[later] - result.predict(curve.time[later])) / result.standard_error(curve.time[later])
    assert 0.4 < np.sqrt(np.mean(misses**2)) < 2


def test_a_month_of_v445_lyr_gives_an_error_of_f0_that_covers_its_mean_over_six_cycles(shared):
    curve = blazhko.read(shared / "data/kepler/V445.dat")
    whole = blazhko.analyze(curve)
    misses, lateness = [], []
    for start in curve.time[0] + np.arange(20, 200, 20):
        month = blazhko.analyze(curve, t_min=start, t_max=start + 27)
        misses.append((month.summary["f0"] - whole.summary["f0"]) / month.summary["f0_err"])
        foretold = month.next_maxima(start + 50, 1).iloc[0]
        lateness.append((whole.maxima.time - foretold.time).abs().min() / foretold.time_err)
    of_f0, of_maxima = np.sqrt(np.mean(np.square([misses, lateness]), axis=1))
    assert 0.3 < of_f0 < 1.5 and of_maxima < 2


def test_less_of_v783_cyg_gives_no_smaller_error_of_its_period(shared):
    curve = blazhko.read(shared / "data/paper/V783.txt")
    whole, part = (blazhko.analyze(curve, t_max=curve.time[-1] - cut).summary for cut in (0, 12))
    assert 0.8 < part["modulation_period_err"] / whole["modulation_period_err"] < 3
    assert whole["modulation_period"] == pytest.approx(27.73, abs=2 * whole["modulation_period_err"])
