"""Dense nights of several observers, in seasons that lie years apart."""

import re
from dataclasses import replace

import numpy as np
import pytest
from made_stars import within_errors

import blazhko
from blazhko.simulation.ground import campaign
from blazhko.simulation.pulsator import Cycle, Pulsator


def first_harmonic(result):
    return result.curves.query("harmonic == 1").amplitude / result.summary["mean_amplitude"]


@pytest.mark.parametrize("seed", range(3))
def test_a_modulation_is_found_and_the_curve_stays_in_its_range(seed):
    star = Pulsator(1.57 + 0.2 * seed, cycle=Cycle(21 + 9 * seed, 0.2, 0.1), seed=seed)
    result = blazhko.analyze(campaign(star, np.random.default_rng(seed), 70, 180))
    assert result.summary["modulation"] == "blazhko" and first_harmonic(result).between(0.7, 1.3).all()
    within_errors(result.summary, modulation_period=star.cycle.period, am_depth=0.2)


@pytest.mark.parametrize("seed", range(3))
def test_nightly_offsets_are_no_modulation(seed):
    result = blazhko.analyze(campaign(Pulsator(seed=seed), np.random.default_rng(seed), 70, 180))
    assert result.summary["modulation"] == "none" and first_harmonic(result).between(0.9, 1.1).all()
    assert not result.summary["amplitude_change"] > 0.05


@pytest.mark.parametrize("seed", range(3))
def test_the_extremes_of_a_deep_modulation_are_no_bad_nights(seed):
    star = Pulsator(cycle=Cycle(23 + 9 * seed, 0.33, 0.1), seed=seed)
    flags = blazhko.analyze(campaign(star, np.random.default_rng(seed), 80, 180)).summary["flags"]
    assert "bad_nights" not in flags and "clock_error" not in flags


def test_a_few_nights_of_earlier_years_do_not_sharpen_the_modulation_period():
    star = Pulsator(cycle=Cycle(17, 0.15, 0.07, jitter=0.04))
    curve = campaign(star, np.random.default_rng(0), 60, 160)
    whole, season = (
        blazhko.analyze(curve, f0=star.f0, t_min=start).summary for start in (None, curve.time[-1] - 170)
    )
    assert whole["baseline"] > 2 * season["baseline"]
    assert whole["modulation_period_err"] == pytest.approx(season["modulation_period_err"], rel=0.3)


def test_nights_that_are_left_out_are_a_gap_to_the_curves():
    star = Pulsator(1.66, cycle=Cycle(20, 0.2, 0.1, jitter=0.04), seed=2)
    result = blazhko.analyze(campaign(star, np.random.default_rng(2), 50, 180))
    fit, curve = result.fit, result.curves.query("harmonic == 1")
    first_used = fit.time[fit.used].min()
    assert "uncounted_gap" in result.summary["flags"] and fit.time[0] < first_used - 100
    assert curve.in_gap[curve.time < first_used - 30].all()
    assert result.standard_error(fit.time[0]) > 2 * np.median(fit.model_err[fit.used])
    assert np.allclose(result.predict(fit.time, result.lightcurve.chunk), fit.model, atol=1e-9, rtol=0)


def test_a_season_that_is_five_minutes_late_is_no_slip_of_a_cycle():
    rng, star = np.random.default_rng(0), Pulsator()
    nights = np.concatenate([365 * year + rng.choice(120, 15, replace=False) for year in (0, 1, 3, 4)])
    time = np.sort(np.add.outer(nights, np.arange(40) / 150).ravel())
    mag = rng.normal(-2.5 * np.log10(star.flux(time - 5 / 1440 * (time // 365 == 3))), 0.01)
    result = blazhko.analyze(time, mag)
    assert abs(result.summary["f0"] - star.f0) * np.ptp(time) < 0.02
    assert np.ptp(result.curves.query("harmonic == 1").phase) < 0.1


def test_the_trap_of_a_campaign(shared):
    (path,) = shared.glob("**/traps/campaign.csv")
    row = blazhko.analyze(blazhko.read(path)).summary
    assert row["modulation"] == "blazhko" and row["modulation_period"] == pytest.approx(37, rel=0.01)


def test_one_point_cannot_turn_a_verdict_without_a_flag(shared):
    curve = blazhko.read(shared / "data/surveys/ogle_lmc/OGLE-LMC-RRLYR-00030.dat")
    whole = blazhko.analyze(curve).summary
    for point in range(0, curve.time.size, 40):
        fewer = {key: np.delete(getattr(curve, key), point) for key in ("time", "mag", "mag_err")}
        row = blazhko.analyze(replace(curve, **fewer)).summary
        is_same = row["modulation_period"] == pytest.approx(whole["modulation_period"], rel=0.02)
        assert is_same or ("fragile" in whole["flags"] and "fragile" in row["flags"])


@pytest.mark.parametrize(("lag", "seed"), [(0.25, 1), (0.5, 1), (0.75, 1), (0.75, 2)])
def test_far_nights_at_another_phase_of_the_modulation_are_no_drift(lag, seed):
    rng, star = np.random.default_rng(seed), Pulsator(cycle=Cycle(25, 0.3, 0.25))
    nights = np.append([-1000, -700, -650, -330], np.sort(rng.choice(160, 50, replace=False)))
    time = np.add.outer(nights, np.arange(40) / 150).ravel()
    # Whole pulsation cycles, which turn only the modulation, by another angle in each earlier year.
    turned = time + np.rint(lag * 25 * star.f0 * (time // 300).clip(max=0)) / star.f0
    result = blazhko.analyze(time, rng.normal(-2.5 * np.log10(star.flux(turned)), 0.01))
    row, curve = result.summary, result.curves.query("harmonic == 1")
    within_errors(row, f0=star.f0)
    assert row["modulation_period"] == pytest.approx(25, rel=0.03) and 0.27 < row["am_depth"] < 0.33
    beyond_range = (curve.amplitude - star.amplitude).abs() - 0.32 * star.amplitude
    assert (beyond_range < np.minimum(2 * curve.amplitude_err, 0.2 * star.amplitude)).all()


@pytest.mark.parametrize("seed", [1, 4, 10])
def test_far_nights_do_not_split_cycles_that_vary_into_two_periods(seed):
    star = Pulsator(cycle=Cycle(30, 0.3, 0.2, jitter=0.06), seed=seed)
    row = blazhko.analyze(campaign(star, np.random.default_rng(seed), 90, 200), f0=star.f0).summary
    assert row["baseline"] > 500 and row["modulation"] == "blazhko"
    assert np.isnan([row["am_period_2"], row["pm_period_2"]]).all()


def test_a_period_that_fits_nearly_as_well_is_named_and_covered(shared):
    row = blazhko.analyze(blazhko.read(shared / "data/surveys/ogle_lmc/OGLE-LMC-RRLYR-00030.dat")).summary
    alias = float(re.search(r"or every ([\d.]+) d", row["verdict_reason"])[1])
    assert sorted([alias, row["modulation_period"]]) == pytest.approx([89.5, 97.7], rel=0.02)
    assert 2 * row["modulation_period_err"] == pytest.approx(abs(alias - row["modulation_period"]), rel=0.02)


def test_sites_round_the_globe_with_their_own_zero_points_are_no_neighbour():
    rng, star = np.random.default_rng(0), Pulsator(1.853)
    time = np.arange(0, 100, 0.0143) + rng.uniform(0, 0.005, 6994)
    zero_point = np.array([0.0, 0.02, -0.01])[(3 * time % 3).astype(int)]
    row = blazhko.analyze(time, rng.normal(zero_point - 2.5 * np.log10(star.flux(time)), 0.005)).summary
    assert "blend" not in row["flags"] and (row["modulation"], row["n_modes"]) == ("none", 0)
