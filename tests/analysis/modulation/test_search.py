import numpy as np
import pytest
from made_stars import from_space, from_the_ground, within_errors
from numpy.testing import assert_allclose

import blazhko
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import kepler, tess

MODULATED = Pulsator(cycle=Cycle(37.0, 0.2, 0.15))


def test_the_model_holds_what_the_catalog_reports(tmp_path):
    time, mag, errors = from_the_ground(MODULATED)
    blazhko.analyze(time, mag, errors).save(tmp_path)
    result = blazhko.load(tmp_path)
    row, first = result.summary, result.curves.query("harmonic == 1")
    within_errors(row, am_period=37, am_depth=0.2, pm_amplitude=0.15)
    assert np.sqrt(2) * first.amplitude.std() / first.amplitude.mean() == pytest.approx(0.2, rel=0.15)
    assert row["n_modes"] == 0 and row["residual_rms"] < 0.025
    assert_allclose(result.predict(time), result.fit.model, atol=1e-6, rtol=0)
    peak = result.modulation_spectrum.nlargest(1, "power").iloc[0]
    assert peak.power > peak.threshold and 1 / peak.frequency == pytest.approx(37, rel=0.01)


def test_a_quick_modulation_over_years_shows_in_small_tables(tmp_path):
    result = blazhko.analyze(*from_the_ground(Pulsator(cycle=Cycle(5.3, 0.2)), n_nights=600))
    result.save(tmp_path)
    assert (tmp_path / "curves.parquet").stat().st_size < 100_000
    first = result.curves.query("harmonic == 1")
    wave = np.exp(2j * np.pi * first.time.to_numpy() / 5.3)
    assert 2 * abs(np.mean(wave * (first.amplitude / first.amplitude.mean() - 1))) == pytest.approx(
        0.2, rel=0.15
    )


@pytest.mark.slow
def test_the_false_alarm_probability_holds_when_a_nights_points_share_their_error():
    def chance(seed):
        points = from_the_ground(Pulsator(seed=seed), seed, 70, exposures=4, nightly_error=0.04)
        return blazhko.analyze(*points, f0=Pulsator.f0).summary["modulation_p"]

    chances = np.array([chance(seed) for seed in range(20)])
    assert chances.min() > 1e-3 and (chances < 0.1).sum() <= 5 and (chances < 0.7).sum() >= 5


def test_the_depth_limit_parts_what_is_found_from_what_is_not():
    def row(depth, seed):
        star = Pulsator(cycle=Cycle(23 + 17 * seed, depth), steepness=0.5)
        return blazhko.analyze(*from_the_ground(star, seed, noise=0.05), f0=star.f0).summary

    limit = row(0, 0)["depth_limit"]
    assert [row(1.3 * limit, seed)["modulation"] for seed in range(3)] == ["blazhko"] * 3
    assert [row(0.3 * limit, seed)["modulation"] for seed in range(3)] == ["none"] * 3


def test_the_earths_orbit_in_uncorrected_times_is_no_modulation():
    time, mag, errors = from_the_ground(Pulsator(2.2), noise=0.005)
    uncorrected = time + 0.0057 * np.sin(2 * np.pi * time / 365.25)
    assert blazhko.analyze(uncorrected, mag, errors).summary["modulation"] != "blazhko"
    far_larger = time + 0.05 * np.sin(2 * np.pi * time / 365.25)
    assert blazhko.analyze(far_larger, mag, errors).summary["modulation"] != "none"


@pytest.mark.parametrize(("period", "verdict"), [(400, "blazhko"), (1500, "unresolved")])
def test_a_period_of_years_must_cover_two_cycles(period, verdict):
    star = Pulsator(cycle=Cycle(period, 0.2, 0.1))
    assert blazhko.analyze(*from_the_ground(star)).summary["modulation"] == verdict


def observed(time, depth, seed):
    """A two-harmonic star whose amplitude changes every 23 days."""
    angle = 2 * np.pi * 1.83 * time
    shape = 0.3 * np.sin(angle) + 0.12 * np.sin(2 * angle + 2.4)
    noise = np.random.default_rng(seed).normal(0, 0.02, time.size)
    return blazhko.analyze(time, shape * (1 + depth * np.sin(2 * np.pi * time / 23)) + noise, f0=1.83).summary


def test_a_thin_series_without_a_break_has_a_true_false_alarm_probability():
    time = np.cumsum(np.random.default_rng(0).uniform(0.05, 0.25, 600))
    chances = np.array([observed(time, 0, seed)["modulation_p"] for seed in range(12)])
    # Seed 3 holds a real peak of 5 sigma at 8 d, such as noise gives about once in a thousand.
    assert (chances < 0.01).sum() <= 1 and 0.2 < np.median(chances) < 0.8
    modulated = observed(time, 0.1, 0)
    assert modulated["modulation"] == "blazhko"
    within_errors(modulated, am_period=23, am_depth=0.1)


@pytest.mark.parametrize("n_nights", [2, 4, 9])
def test_a_few_nights_give_no_modulation_period_and_no_limit(n_nights):
    nights = np.random.default_rng(n_nights).choice(120, n_nights, replace=False)
    row = observed(np.sort(np.add.outer(nights, np.linspace(0, 0.4, 60)).ravel()), 0.2, 0)
    assert row["status"] == "ok" and row["modulation"] != "blazhko"
    assert np.isnan([row["am_period"], row["modulation_p"], row["depth_limit"]]).all()


@pytest.mark.slow
def test_a_dozen_long_nights_raise_no_false_alarm_and_can_show_a_deep_modulation():
    """With so few nights, the false-alarm probability errs on the high side."""

    def chance(depth, seed):
        nights = np.random.default_rng(seed).choice(150, 12, replace=False)
        time = np.sort(np.add.outer(nights, np.linspace(0, 0.3, 25)).ravel())
        return observed(time, depth, seed)["modulation_p"]

    assert sum(chance(0, seed) < 0.1 for seed in range(50)) <= 5
    assert sum(chance(0.4, seed) < 0.01 for seed in range(10)) >= 5


@pytest.mark.parametrize("f0", [1.87, 2.17])
def test_an_error_that_follows_the_airmass_is_no_modulation_and_no_neighbour(f0):
    rng = np.random.default_rng(0)
    nights = rng.choice(np.flatnonzero(np.arange(3000) % 365.25 < 200), 700, replace=False)
    hour_angle = rng.uniform(-0.17, 0.17, (nights.size, 6))
    time = (np.rint(nights * 1.002738)[:, None] + hour_angle).ravel() / 1.002738
    error = 0.02 * (1 / np.cos(2 * np.pi * hour_angle.ravel()) - 1) * (time / 1500 - 1)
    mag = rng.normal(error - 2.5 * np.log10(Pulsator(f0).flux(time)), 0.005)
    row = blazhko.analyze(time, mag).summary
    assert (row["modulation"], row["n_modes"]) == ("none", 0) and "blend" not in row["flags"]


@pytest.mark.parametrize("seed", range(2))
def test_a_deep_modulation_seen_once_lends_no_size_to_the_orbit_of_tess(seed):
    star = Pulsator(cycle=Cycle(61, 0.35, 0.3, jitter=0.02), seed=seed)
    row = blazhko.analyze(from_space(star, lambda rng: tess([1, 2, 3], rng), seed=seed, noise=3e-4)).summary
    assert row["modulation"] == "unresolved"


@pytest.mark.parametrize("seed", [0, 2, 6, 9])
def test_a_few_unequal_cycles_give_their_own_period_and_not_what_a_bend_leaves(seed):
    star = Pulsator(cycle=Cycle(37, 0.4, 0.3, jitter=0.05), seed=seed)
    result = blazhko.analyze(from_space(star, lambda rng: kepler(90, rng), seed=seed, noise=2e-4))
    row, first = result.summary, result.curves.query("harmonic == 1").amplitude
    assert row["modulation_period"] == pytest.approx(37, rel=0.1)
    assert row["am_depth"] == pytest.approx(np.sqrt(2) * first.std() / first.mean(), rel=0.2)


@pytest.mark.parametrize("seed", range(3))
def test_half_a_cycle_in_each_sector_gives_the_modulation_and_no_vast_slow_wave(seed):
    star = Pulsator(cycle=Cycle(51, 0.38, 0.22), seed=seed)
    row = blazhko.analyze(from_space(star, lambda rng: tess([1, 28, 55], rng), seed=seed)).summary
    assert row["modulation_period"] == pytest.approx(51, rel=0.01) and row["am_depth_err"] < 0.03
    within_errors(row, am_depth=0.38)


@pytest.mark.parametrize("seed", range(2))
def test_the_shape_within_far_visits_tells_a_modulation_from_its_aliases(seed):
    star = Pulsator(cycle=Cycle(70, 0.35, 0.15, lag=0.4), seed=seed)
    curve = from_space(star, lambda rng: tess([1, 2, 28, 29, 55, 56], rng), seed=seed)
    assert blazhko.analyze(curve).summary["modulation_period"] == pytest.approx(70, rel=0.01)


@pytest.mark.parametrize("seed", range(8, 12))
def test_far_sectors_of_a_slow_modulation_give_no_vast_swing_between_them(seed):
    star = Pulsator(cycle=Cycle(120, 0.08, 0.04), seed=seed)
    time = np.add.outer([0, 720], np.arange(0, 27, 1 / 48)).ravel()
    result = blazhko.analyze(
        time, np.random.default_rng(seed).normal(-2.5 * np.log10(star.flux(time)), 0.005)
    )
    assert result.summary["modulation"] == "unresolved"
    assert result.curves.query("harmonic == 1").amplitude.between(0.25, 0.35).all()
