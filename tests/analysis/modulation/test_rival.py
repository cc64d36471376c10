"""Steady stars with further waves, whose aliases lie beside f0."""

import numpy as np
import pytest

import blazhko
from blazhko.simulation.ground import campaign, survey
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import Faults, observe, tess


@pytest.mark.parametrize("seed", range(6))
def test_a_second_overtone_in_a_campaign_is_found_at_its_size_and_is_no_modulation(seed):
    rng = np.random.default_rng(seed)
    f0 = rng.uniform(1.5, 1.7)
    overtone = f0 + 1 + rng.uniform(0.04, 0.15)
    result = blazhko.analyze(campaign(Pulsator(f0, modes=((overtone, 0.03),), seed=seed), rng, 80, 180))
    mode = result.frequencies.query("harmonic == 0").nlargest(1, "amplitude").iloc[0]
    assert result.summary["modulation"] == "none"
    assert [mode.frequency, mode.amplitude] == pytest.approx([overtone, 0.03], abs=0.004)


@pytest.mark.parametrize("f0", [1.84, 1.88, 1.93, 2.06, 2.11, 2.13])
def test_period_doubling_with_a_point_a_night_is_no_modulation(f0):
    star = Pulsator(f0, modes=((1.5 * f0, 0.015), (2.5 * f0, 0.01), (0.5 * f0, 0.007)))
    row = blazhko.analyze(survey(star, np.random.default_rng(0), 500, 0.015)).summary
    assert (row["modulation"], row["period_doubling"]) == ("none", True)


def test_a_double_mode_star_from_space_gets_the_harmonics_that_its_noise_allows():
    rng = np.random.default_rng(0)
    star = Pulsator(2.752, 0.18, 0.25, modes=((2.048, 0.06),))
    result = blazhko.analyze(observe(star, tess([1, 2], rng), Faults(), 3e-4, rng))
    assert result.summary["variable_type"] == "RRd" and result.summary["n_harmonics"] >= 7
    assert "harmonic" not in result.frequencies.query("harmonic == 0").kind.tolist()


def test_a_strong_mode_beside_a_true_modulation_makes_no_lone_side_peak():
    star = Pulsator(1.7, cycle=Cycle(31, 0.08, 0.04), modes=((2.87, 0.04),))
    row = blazhko.analyze(survey(star, np.random.default_rng(0), 500, 0.01)).summary
    assert row["modulation_period"] == pytest.approx(31, rel=0.01) and "lone_side_peak" not in row["flags"]


@pytest.mark.parametrize("seed", [0, 6, 11])
def test_a_faint_mode_in_a_campaign_is_no_modulation_without_a_flag(seed):
    star = Pulsator(3.1, 0.15, 0.2, modes=((2.17, 0.007),), seed=seed)
    row = blazhko.analyze(campaign(star, np.random.default_rng(seed), 80, 180)).summary
    assert row["modulation"] != "blazhko" or "lone_side_peak" in row["flags"]
