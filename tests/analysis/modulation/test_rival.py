"""Steady stars with further waves, whose aliases lie beside f0."""

import numpy as np
import pytest

import blazhko
from blazhko.simulation.ground import campaign, survey
from blazhko.simulation.pulsator import Pulsator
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
