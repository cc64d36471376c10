from dataclasses import replace

import numpy as np
import pytest
from made_stars import from_space
from numpy.testing import assert_allclose

import blazhko
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import ORDINARY_FAULTS, Faults, kepler, tess


def two_years(rng):
    return kepler(745, rng)


def test_seasonal_crowding_is_no_modulation():
    curve = from_space(Pulsator(steepness=0.5), two_years, Faults(crowding=(0.02, 0.25)))
    row = blazhko.analyze(curve).summary
    assert (row["modulation"], row["n_extra"]) == ("none", 0) and row["residual_rms"] < 0.0012


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("schedule", [lambda rng: kepler(186, rng), lambda rng: tess([1, 2, 3], rng)])
def test_ordinary_faults_leave_a_stable_star_stable(schedule, seed):
    row = blazhko.analyze(from_space(Pulsator(seed=seed), schedule, seed=seed)).summary
    assert (row["modulation"], row["n_modes"], row["period_doubling"]) == ("none", 0, False)
    assert "knots_at_limit" not in row["flags"]


def test_a_slow_modulation_of_the_amplitude_alone_survives_the_faults():
    row = blazhko.analyze(from_space(Pulsator(steepness=0.5, cycle=Cycle(250, 0.1)), two_years)).summary
    assert row["am_period"] == pytest.approx(250, rel=0.03)
    assert row["am_depth"] == pytest.approx(0.1, rel=0.2)


@pytest.mark.parametrize(("mission", "flags"), [("TESS", "near_orbit"), ("Kepler", "")])
def test_a_missions_cycles_flag_its_own_data_only(mission, flags):
    curve = from_space(
        Pulsator(steepness=0.4, cycle=Cycle(13.7, 0.1)), lambda rng: tess([1, 2, 3], rng), Faults()
    )
    row = blazhko.analyze(replace(curve, meta={"mission": mission})).summary
    assert ",".join(flag for flag in row["flags"].split(",") if flag.startswith("near")) == flags


def test_the_stored_model_predicts_with_the_instrument(tmp_path):
    blazhko.analyze(from_space(Pulsator(), lambda rng: tess([1, 2], rng))).save(tmp_path)
    result = blazhko.load(tmp_path)
    assert_allclose(result.predict(result.fit.time), result.fit.model, atol=1e-9, rtol=0)


def test_offsets_that_only_their_priors_hold_stay_small():
    star, faults = Pulsator(1.98, seed=4), replace(ORDINARY_FAULTS, transit=(7.33, 0.02, 0.18))
    result = blazhko.analyze(from_space(star, lambda rng: tess([1, 2, 28, 29, 55, 56], rng), faults))
    assert result.chunks.offset.abs().max() < 0.05 and result.summary["modulation"] == "none"


def test_a_blends_eclipses_are_counted_across_years():
    faults = replace(ORDINARY_FAULTS, transit=(1.73, 0.02, 0.18))
    curve = from_space(Pulsator(1.72, seed=1), lambda rng: tess([1, 27, 54], rng), faults, seed=1)
    assert blazhko.analyze(curve).summary["blend_period"] == pytest.approx(1.73, abs=1e-4)


@pytest.mark.parametrize("depth", [0.0, 0.1])
def test_two_cameras_that_watch_at_once_share_a_trend(depth):
    """If it began afresh at each change of chunk, it would have a level for every point."""
    time, rng = np.arange(0, 60, 1 / 96), np.random.default_rng(0)
    camera = np.arange(time.size) % 2
    mag = (
        -2.5 * np.log10(Pulsator(cycle=Cycle(17, depth)).flux(time)) + 0.5 * camera + 0.005 * np.sin(time / 2)
    )
    row = blazhko.analyze(time, rng.normal(mag, 0.002), chunk=camera).summary
    assert row["residual_rms"] == pytest.approx(0.002, rel=0.1)
    assert (row["modulation"], row["n_modes"]) == ("blazhko" if depth else "none", 0)
    assert not depth or row["am_depth"] == pytest.approx(depth, abs=0.005)
