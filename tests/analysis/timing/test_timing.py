"""Stars made in flux, with an O−C that is known."""

import re
from dataclasses import replace

import numpy as np
import pytest
from made_stars import within_errors

import blazhko
from blazhko.cli import main
from blazhko.reading.time.barycentre import barycentric_correction
from blazhko.simulation.ground import START, survey
from blazhko.simulation.lateness import companion, random_walk, steady_change
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import Faults, observe, tess

STAR, PER_MYR, POSITION = Pulsator(), 1 / 365.25e6, (150.0, 12.0)


def surveyed(star, seed=0):
    return blazhko.analyze(survey(star, np.random.default_rng(seed), 500, 0.01))


def true_maxima(star, near):
    around = np.asarray(near)[:, None] + np.linspace(-0.2, 0.2, 2001)
    return np.array([times[star.flux(times).argmax()] for times in around])


@pytest.mark.parametrize("seed", range(4))
def test_the_epoch_of_a_modulated_star_from_space_lies_within_its_errors(seed):
    star = Pulsator(cycle=Cycle(17, 0.25, 0.2), seed=seed)
    curve = observe(star, tess([1, 2, 3], rng := np.random.default_rng(seed)), Faults(), 3e-4, rng)
    row = blazhko.analyze(curve).summary
    # The simulated cycles count from the first time.
    times = np.append(curve.time[[0, -1]], row["max_epoch"] + np.linspace(-0.05, 0.05, 2001))
    true = times[2 + star.flux(times, 1 / 48)[2:].argmax()]
    assert abs(row["max_epoch"] - true) < 3 * row["max_epoch_err"] < 0.005


def decades(star, years=range(0, 30, 2), seed=0):
    """Five nights in each season, by one of three observers."""
    rng = np.random.default_rng(seed)
    nights = np.concatenate([365 * year + np.sort(rng.choice(120, 5, replace=False)) for year in years])
    time = (START + nights + rng.uniform(0.3, 0.4, nights.size))[:, None] + np.arange(50) / 220
    who = np.repeat(rng.integers(3, size=nights.size), 50)
    offsets = np.array([0, 0.1, -0.05])[who] + np.repeat(rng.normal(0, 0.02, nights.size), 50)
    mag = rng.normal(
        11 + offsets - 2.5 * np.log10(star.flux(time.ravel())), np.array([0.005, 0.01, 0.04])[who]
    )
    return time.ravel(), mag, who


def test_a_steady_star_has_a_constant_period_and_maxima_to_come():
    result = surveyed(STAR)
    row, maxima = result.summary, result.next_maxima(START + 3000, 3)
    assert row["timing"] == "constant" and np.isnan(row["orbit_period"])
    assert (
        np.diff(maxima.time) == pytest.approx(1 / STAR.f0, abs=1e-5)
        and 0 < maxima.time[0] - START - 3000 < 0.57
    )
    assert (np.abs(maxima.time - true_maxima(STAR, maxima.time)) < 3 * maxima.time_err).all()
    within_errors(row, max_epoch=true_maxima(STAR, [row["max_epoch"]])[0])
    assert result.next_maxima(START + 20000, 1).time_err[0] > 2 * maxima.time_err[0]
    assert 0.5 < np.std((result.maxima.oc - result.maxima.oc_model) / result.maxima.time_err) < 1.5
    assert result.next_blazhko_maxima(START).empty


def test_an_orbit_is_no_blazhko_effect_and_the_model_follows_it():
    star = replace(STAR, lateness=companion(700, 2.0, 0.4, np.random.default_rng(1)))
    result = surveyed(star)
    assert (result.summary["timing"], result.summary["modulation"]) == ("orbit", "none")
    mass = 2.0**3 / (700 / 365.25) ** 2
    within_errors(
        result.summary, orbit_period=700, orbit_asini=2.0, orbit_eccentricity=0.4, mass_function=mass
    )
    later = START + 2700 + np.arange(300) / 3.1
    assert np.std(result.predict(later) + 2.5 * np.log10(star.flux(later))) < 0.015


def test_a_blazhko_star_keeps_its_verdict_beside_an_orbit():
    star = replace(
        STAR, cycle=Cycle(33, 0.2, 0.1), lateness=companion(800, 2.5, 0.2, np.random.default_rng(2))
    )
    result = surveyed(star)
    row = result.summary
    assert (row["timing"], row["modulation"]) == ("orbit", "blazhko")
    within_errors(row, orbit_period=800, modulation_period=33)
    days = row["blazhko_max_epoch"] + np.arange(-16, 16, 0.01)
    assert abs(days[result.predict(days).argmin()] - row["blazhko_max_epoch"]) < 1.5
    assert 0 < result.next_blazhko_maxima(START + 3000, 1).time[0] - START - 3000 < 33


def test_a_long_cycle_that_swings_the_amplitude_is_no_orbit():
    row = surveyed(replace(STAR, cycle=Cycle(700, 0.08, 0.12))).summary
    assert row["timing"] != "orbit" and row["modulation"] == "blazhko"


@pytest.mark.parametrize("order", [1, 2])
def test_a_random_walk_is_irregular(order):
    row = surveyed(
        replace(STAR, lateness=random_walk(0.015, START, 2500, np.random.default_rng(3), order))
    ).summary
    assert (row["timing"], row["modulation"]) == ("irregular", "none")


def test_a_few_months_are_too_short_to_time():
    time = np.arange(0, 90, 0.02)
    result = blazhko.analyze(time, np.random.default_rng(0).normal(-2.5 * np.log10(STAR.flux(time)), 0.002))
    assert result.summary["timing"] is None and result.maxima.observed.all()
    assert np.array_equal(np.unique(np.diff(result.maxima.cycle)), [1])
    assert np.abs(result.maxima.time - true_maxima(STAR, result.maxima.time)).max() < 0.003


@pytest.mark.parametrize("period", [None, 0.5646])
def test_cycles_are_counted_while_the_period_changes_by_several_of_them(period):
    star = replace(STAR, lateness=steady_change(15 * PER_MYR, 1 / STAR.f0, START + 5000))
    time, mag, who = decades(star)
    result = blazhko.analyze(time, mag, chunk=who, period=period)
    assert (result.summary["timing"], result.summary["modulation"]) == ("period_change", "none")
    assert result.summary["period_change_rate"] == pytest.approx(15 * PER_MYR, rel=0.01)
    assert result.curves.query("harmonic == 1").amplitude.between(0.27, 0.33).all()
    ((foretold, error),) = result.next_maxima(time[-1] + 365, 1).to_numpy()
    assert abs(foretold - true_maxima(star, [foretold])[0]) < min(3 * error, 0.005)


def test_a_bands_own_shape_follows_the_change_of_period():
    star = replace(STAR, lateness=steady_change(15 * PER_MYR, 1 / STAR.f0, START + 3000))
    (time, mag, _), (other_time, other_mag, _) = decades(star), decades(replace(star, steepness=0.62), seed=1)
    band = np.repeat(["V", "I"], time.size)
    result = blazhko.analyze(np.append(time, other_time), np.append(mag, 0.6 * other_mag), band=band)
    assert result.summary["period_change_rate"] == pytest.approx(15 * PER_MYR, rel=0.01)
    assert np.abs(result.model.attrs["plan"]["instrument"]["shape"]).max() > 0.008


def test_nights_at_the_maximum_alone_are_flagged():
    time, mag, who = decades(STAR, years=range(10))
    near = np.abs((STAR.f0 * (time - time[mag.argmin()]) + 0.5) % 1 - 0.5) < 0.3
    assert "phase_gap" in blazhko.analyze(time[near], mag[near], chunk=who[near]).summary["flags"]


def test_bad_nights_and_clocks_are_left_out_and_reported():
    time, mag, who = decades(STAR, years=range(8))
    nights = np.arange(time.size).reshape(-1, 50)
    late, cloudy, bright = np.argsort(-np.ptp(mag[nights], axis=1))[:3]
    time[nights[late]] += 1 / 24
    mag[nights[cloudy]] += np.random.default_rng(0).normal(0, 0.4, 50)
    mag[nights[bright]] -= 0.6
    result = blazhko.analyze(time, mag, chunk=who)
    assert {"bad_nights", "clock_error"} <= set(result.summary["flags"].split(","))
    assert set(np.flatnonzero(~result.fit.used.to_numpy().reshape(-1, 50).any(axis=1))) == {
        late,
        cloudy,
        bright,
    }
    notes = "; ".join(result.chunks.left_out)
    assert abs(int(re.search(r"(\d+) min late", notes)[1]) - 60) < 5
    assert (result.summary["timing"], result.summary["modulation"]) == ("constant", "none")
    scatter = result.chunks.set_index("chunk").scatter
    assert scatter["2"] == pytest.approx(0.04, rel=0.25) and scatter["0"] < 0.6 * scatter["2"]


@pytest.fixture(scope="module")
def geocentric(tmp_path_factory):
    """The same nights in UTC, analysed without the position and with it."""
    star = replace(
        STAR, lateness=lambda time: -barycentric_correction(time.ravel(), POSITION).reshape(time.shape)
    )
    time, mag, who = decades(star, years=range(6))
    dates, folder = ((time - 2440587.5) * 86400e3).astype("datetime64[ms]"), tmp_path_factory.mktemp("timed")
    blazhko.analyze(dates, mag, chunk=who).save(folder / "without")
    blazhko.analyze(dates, mag, chunk=who, ra=POSITION[0], dec=POSITION[1]).save(folder / "with")
    return star, folder


@pytest.mark.parametrize("position", ["with", "without"])
def test_the_command_gives_the_time_at_the_telescope(geocentric, position, capsys):
    star, folder = geocentric
    row = blazhko.load(folder / position).summary
    assert row["timing"] == "constant" and ("geocentric_times" in row["flags"]) == (position == "without")
    assert main(["next", str(folder / position), "--after", "2015-08-20", "--count", "2"]) == 0
    *_, first, _, system = capsys.readouterr().out.splitlines()
    assert ("barycentric" if position == "with" else "geocentric") in system
    date = np.datetime64("T".join(first.split()[-2:]))
    assert np.datetime64("2015-08-20") < date < np.datetime64("2015-08-20T14:00")
    time = (date - np.datetime64("1970-01-01")) / np.timedelta64(1, "D") + 2440587.5
    assert 1440 * abs(time - true_maxima(star, [time])[0]) < 3


@pytest.mark.parametrize(
    ("arguments", "cause"), [(["--after", "next week"], "neither a date"), (["--count", "0"], "from 1 up")]
)
def test_the_command_names_what_it_cannot_take(geocentric, arguments, cause, capsys):
    assert main(["next", str(geocentric[1] / "with"), *arguments]) == 1
    assert cause in capsys.readouterr().err


def test_the_command_says_when_a_blazhko_date_is_void(tmp_path, capsys):
    time = np.arange(0, 70, 0.02)
    flux = replace(STAR, cycle=Cycle(20, 0.2, jitter=0.04)).flux(time)
    blazhko.analyze(time, np.random.default_rng(0).normal(-2.5 * np.log10(flux), 0.002)).save(tmp_path)
    for after, is_void in (("75", False), ("2000", True)):
        assert main(["next", str(tmp_path), "--after", after]) == 0
        assert ("says little" in capsys.readouterr().out) == is_void


def test_times_of_no_known_system_are_no_dates(tmp_path, capsys):
    time = np.arange(0, 20, 0.02)
    blazhko.analyze(time, np.random.default_rng(0).normal(-2.5 * np.log10(STAR.flux(time)), 0.002)).save(
        tmp_path
    )
    assert main(["next", str(tmp_path)]) == 1 and "read.time_system" in capsys.readouterr().err
    assert main(["next", str(tmp_path), "--after", "25"]) == 0 and "own days" in capsys.readouterr().out


def plain_error_of_f0(star, curve):
    """Of least squares for eight harmonics, the side peaks of the first two, and a slope of the phase."""
    time = curve.time - curve.time.mean()
    late, early = (-2.5 * np.log10(star.flux(curve.time + step)) for step in (1e-4, -1e-4))
    sides = np.add.outer([star.f0, 2 * star.f0], np.array([-1, 1]) / star.cycle.period)
    angles = 2 * np.pi * np.outer(np.append(star.f0 * np.arange(1, 9), sides), time)
    by_f0 = (late - early) / 2e-4 * time / star.f0
    design = np.vstack([by_f0, np.ones(time.size), np.cos(angles), np.sin(angles)]) / curve.mag_err
    return np.sqrt(np.linalg.inv(design @ design.T)[0, 0])


def test_the_error_of_f0_allows_for_the_parameters_that_few_points_must_also_give():
    star, ratios = replace(STAR, cycle=Cycle(30, 0.3, 0.2)), []
    for seed in range(8):
        curve = survey(star, np.random.default_rng(seed), 70, 0.02)
        ratios.append(blazhko.analyze(curve).summary["f0_err"] / plain_error_of_f0(star, curve))
    assert min(ratios) > 0.9 and max(ratios) < 2.5


def test_a_season_of_precise_nights_shows_no_orbit_of_the_earth_that_is_not_there():
    rows = []
    for seed in range(20):
        rng = np.random.default_rng(seed)
        time = np.add.outer(np.sort(rng.choice(200, 50, replace=False)), np.arange(0, 0.2, 0.005)).ravel()
        rows.append(blazhko.analyze(time, rng.normal(-2.5 * np.log10(STAR.flux(time)), 0.008)).summary)
    assert not any("geocentric_times" in row["flags"] for row in rows)
    assert all(abs(row["f0"] - STAR.f0) < 3 * row["f0_err"] for row in rows)


@pytest.mark.parametrize(("seconds", "expected"), [(5, "constant"), (100, "irregular")])
def test_a_wander_under_the_least_depth_does_not_count(seconds, expected):
    rng, time = np.random.default_rng(0), START + np.arange(0, 500, 1 / 24)
    walk = np.cumsum(rng.normal(size=time.size))
    mag = -2.5 * np.log10(STAR.flux(time + seconds / 86400 * walk / walk.std()))
    assert blazhko.analyze(time, rng.normal(mag, 3e-4)).summary["timing"] == expected


def test_the_error_of_f0_allows_for_the_clock_of_a_survey_beside_a_spacecraft():
    rng = np.random.default_rng(0)
    nights, sector = (
        np.sort(rng.choice(400, 300, False)) + rng.uniform(0, 0.3, 300),
        np.arange(700, 727, 0.02),
    )
    time, is_tess = START + np.append(nights, sector), np.arange(300 + sector.size) >= 300
    errors = np.where(is_tess, 0.001, 0.003)
    mag = rng.normal(-2.5 * np.log10(STAR.flux(time + is_tess / 1440)), errors)
    row = blazhko.analyze(time, mag, errors, chunk=1 * is_tess).summary
    assert row["timing"] == "constant" and abs(row["f0"] - STAR.f0) < 2 * row["f0_err"]


def miss_of_the_maxima(star, result, time):
    """The median, in minutes. The simulated cycles count from the first time."""
    around = result.maxima.query("observed").time.to_numpy()[:, None] + np.linspace(-0.2, 0.2, 801)
    flux = star.flux(np.append(time[[0, -1]], around.clip(time[0], time[-1])))[2:].reshape(around.shape)
    return np.median(np.abs(flux.argmax(axis=1) - 400)) * 0.0005 * 1440


@pytest.mark.parametrize("seed", range(6))
def test_far_sectors_give_the_maxima_and_the_curve_even_if_their_cycles_are_miscounted(seed):
    star = Pulsator(cycle=Cycle(21.4, 0.25, 0.15), seed=seed)
    time = START + np.add.outer([0, 360], np.arange(0, 27, 1 / 48)).ravel()
    result = blazhko.analyze(
        time, np.random.default_rng(seed).normal(-2.5 * np.log10(star.flux(time)), 0.002)
    )
    assert miss_of_the_maxima(star, result, time) < 5
    assert result.curves.query("harmonic == 1").amplitude.between(0.2, 0.4).all()


@pytest.mark.parametrize("seed", range(4))
def test_one_sector_of_a_slow_deep_modulation_gives_its_maxima(seed):
    star, time = Pulsator(cycle=Cycle(100, 0.3, 0.25), seed=seed), START + np.arange(0, 27, 1 / 48)
    mag = np.random.default_rng(seed).normal(-2.5 * np.log10(star.flux(time)), 0.002)
    assert miss_of_the_maxima(star, blazhko.analyze(time, mag), time) < 5
