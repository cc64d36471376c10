"""A survey's nights, joined with sectors of TESS that hold most of the points."""

import numpy as np
import pytest

import blazhko
from blazhko.simulation.ground import START, survey
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import tess


def joined(star, seed, has_chunks):
    rng = np.random.default_rng(seed)
    nights, sectors = survey(star, rng, 400, 0.02).time, tess([1, 2], rng).time + START - 400
    time = np.union1d(nights, sectors)
    is_tess = np.isin(time, sectors)
    errors = np.where(is_tess, 0.001, 0.02)
    mag = (
        -2.5 * np.log10(star.flux(time))
        + is_tess * (0.004 * np.sin(time / 2) - has_chunks)
        + rng.normal(0, errors)
    )
    return blazhko.analyze(time, mag, errors, chunk=1 * is_tess if has_chunks else None), ~is_tess


@pytest.mark.parametrize(("seed", "has_chunks"), [(0, True), (1, True), (2, False), (3, False)])
def test_the_trend_leaves_the_surveys_points_their_say(seed, has_chunks):
    star = Pulsator(1.55 + 0.21 * seed, cycle=Cycle(16.3, 0.2, 0.1), seed=seed)
    result, of_survey = joined(star, seed, has_chunks)
    row = result.summary
    assert result.fit.residual[of_survey].std() == pytest.approx(0.02, rel=0.15)
    assert row["modulation"] == "blazhko" and row["timing"] != "irregular"
    assert row["modulation_period"] == pytest.approx(16.3, abs=0.02)
    assert row["am_depth"] == pytest.approx(0.2, abs=0.02)
    assert abs(row["f0"] - star.f0) < 4 * row["f0_err"]


def overlapping(star, seed, zero_point):
    """One sector with a neighbour's light, in the middle of a season of the survey."""
    rng = np.random.default_rng(seed)
    nights, sector = survey(star, rng, 250, 0.02).time, START + 1180 + np.arange(0, 27, 1 / 48)
    time = np.union1d(nights, sector)
    is_tess = np.isin(time, sector)
    errors = np.where(is_tess, 0.001, 0.02)
    mag = rng.normal(
        np.where(is_tess, 0, zero_point) - 2.5 * np.log10(star.flux(time) + 0.15 * is_tess), errors
    )
    return blazhko.analyze(time, mag, errors, chunk=1 * is_tess)


def test_the_zero_points_of_two_files_change_nothing_else():
    near, far = (overlapping(Pulsator(1.7), 0, zero_point) for zero_point in (0, 13))
    assert far.summary["modulation"] == "none" and far.fit.used.mean() > 0.99
    assert far.chunks.scale.tolist() == pytest.approx(near.chunks.scale.tolist(), abs=1e-4)
    assert far.fit.residual.tolist() == pytest.approx(near.fit.residual.tolist(), abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_a_deep_modulation_in_one_sector_loses_no_cycle_in_the_survey(seed):
    star = Pulsator(1.6 + 0.2 * seed, cycle=Cycle(23 + 5 * seed, 0.3, 0.25), seed=seed)
    result = overlapping(star, seed, 13)
    row = result.summary
    assert (row["timing"], row["f0"]) == ("constant", pytest.approx(star.f0, abs=2e-5))
    assert row["modulation_period"] == pytest.approx(star.cycle.period, rel=0.002)
    amplitude = result.curves.query("harmonic == 1").amplitude
    assert (amplitude / row["mean_amplitude"]).between(0.6, 1.4).all()
