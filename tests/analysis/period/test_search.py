import numpy as np
import pytest
from made_stars import STAR, from_space, from_the_ground

import blazhko
from blazhko.simulation.ideal import simulate
from blazhko.simulation.pulsator import Pulsator
from blazhko.simulation.spacecraft import tess


@pytest.mark.parametrize("seed", range(6))
def test_the_period_from_nightly_samples(seed):
    rng = np.random.default_rng(seed)
    t = rng.choice(1500, 70, replace=False) + rng.uniform(-0.12, 0.12, 70)
    f0 = rng.uniform(1.3, 3.5)
    mag = sum(
        0.3 * 0.55**k * np.sin(2 * np.pi * (k + 1) * f0 * t + 2.4 * k) for k in range(1 if seed % 2 else 6)
    )
    row = blazhko.analyze(t, mag + rng.normal(0, 0.02, t.size)).summary
    assert row["f0"] == pytest.approx(f0, abs=1e-4) and row["flags"] == "no_grid"
    assert blazhko.analyze(t, rng.normal(0, 0.1, t.size)).summary["status"] == "no_pulsation"
    assert (
        blazhko.analyze(t, np.sin(t / 90) + rng.normal(0, 0.02, t.size)).summary["status"] == "no_pulsation"
    )


@pytest.mark.parametrize("seed", range(6))
def test_noise_is_no_pulsation_when_a_few_points_have_all_the_weight(seed):
    rng = np.random.default_rng(seed)
    t, errors = np.sort(rng.uniform(0, 80, 200)), 10 ** rng.uniform(-6, 0, 200)
    assert blazhko.analyze(t, rng.normal(0, 0.05, t.size), errors).summary["status"] == "no_pulsation"


def test_an_alias_that_the_data_cannot_rule_out_is_reported():
    rng = np.random.default_rng(0)
    t = rng.choice(400, 150, replace=False) + rng.normal(0, 1e-4, 150)
    row = blazhko.analyze(t, 0.3 * np.sin(2 * np.pi * 1.63 * t) + rng.normal(0, 0.02, t.size)).summary
    assert "ambiguous_period" in row["flags"]
    assert abs(row["f0_alias"] % 1 - 0.5) == pytest.approx(0.13, abs=1e-3)


def test_a_wrong_given_period_is_no_fit():
    result = blazhko.analyze(simulate(STAR, 0).curve, period=2 / STAR.f0)
    assert result.summary["status"] == "no_pulsation" and "given f0" in result.summary["reason"]
    with pytest.raises(blazhko.InputError, match="no model"):
        result.predict([1.0])


@pytest.mark.parametrize("period", [1.9, 5.46, 23.0])
def test_a_slow_star_wins_over_its_daily_alias(period):
    row = blazhko.analyze(*from_the_ground(Pulsator(1 / period, 0.2, 0.4))).summary
    assert row["period"] == pytest.approx(period, rel=1e-3)
    assert (row["variable_type"], row["modulation"]) == ("other", "none")


@pytest.mark.parametrize("seed", range(3))
def test_cycles_are_counted_between_sectors_years_apart(seed):
    star = Pulsator(1.5 + 0.27 * seed, seed=seed)
    result = blazhko.analyze(from_space(star, lambda rng: tess([1, 28, 55], rng), seed=seed))
    row = result.summary
    assert abs(row["f0"] - star.f0) * row["baseline"] < 0.05 and "ambiguous_period" not in row["flags"]
    assert (row["modulation"], row["n_modes"]) == ("none", 0)
    assert row["n_splines"] < 100
