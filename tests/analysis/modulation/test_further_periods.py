"""A second or third period is found where there is one, and unequal cycles do not pass for one."""

from dataclasses import replace

import numpy as np
import pytest
from made_stars import analyze, from_space, from_the_ground, within_errors

import blazhko
from blazhko.simulation.ideal import Modulation
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import kepler, tess


@pytest.mark.parametrize("periods", [(20, 50, 31), (17.3, 36.3, 13.9)])
def test_three_periods_do_not_hide_each_other(periods):
    cycles = (Modulation(period, depth) for period, depth in zip(periods, (0.14, 0.04, 0.03), strict=True))
    result = analyze(modulations=tuple(cycles))[0]
    assert result.modulation.query("quantity == 'amplitude'").period.tolist() == pytest.approx(periods, 0.01)


@pytest.mark.parametrize("seed", range(3))
def test_a_second_period_a_tenth_from_the_first(seed):
    star = Pulsator(cycle=Cycle(40, 0.2, 0.1), second_cycle=Cycle(44, 0.1, 0.05), seed=seed)
    row = blazhko.analyze(*from_the_ground(star, seed, n_nights=500)).summary
    within_errors(row, am_period=40, am_period_2=44, am_depth_2=0.1)


def test_the_trap_of_a_campaign_has_its_second_period(shared):
    row = blazhko.analyze(shared / "traps/campaign.csv").summary
    assert [row["am_period"], row["am_period_2"]] == pytest.approx([37, 58], rel=0.01)
    assert [row["am_depth"], row["am_depth_2"]] == pytest.approx([0.13, 0.08], rel=0.05)


@pytest.mark.parametrize("seed", [5, 9, 12])
def test_unequal_cycles_give_no_second_period(seed):
    star = Pulsator(cycle=Cycle(15, 0.1, 0.05, jitter=0.04), seed=seed)
    row = blazhko.analyze(from_space(star, lambda rng: kepler(186, rng), seed=seed)).summary
    assert row["modulation_period"] == pytest.approx(15, rel=0.05)
    assert np.isnan([row["am_period_2"], row["pm_period_2"]]).all()


@pytest.mark.parametrize("seed", [14, 19, 26])
def test_the_error_allows_for_a_wrong_count_between_far_sectors(seed):
    star = Pulsator(cycle=Cycle(55, 0.08, 0.04, jitter=0.02), seed=seed)
    row = blazhko.analyze(from_space(star, lambda rng: tess([1, 28, 55], rng), seed=seed)).summary
    assert abs(row["modulation_period"] - 55) < 3 * row["modulation_period_err"]


@pytest.mark.parametrize(
    ("star", "frequency"),
    [
        (Pulsator(1.4074), 2.367),
        (Pulsator(3.3515, 0.15, 0.2), 5.4551),
        (Pulsator(3.1, 0.15, 0.2), 2.13),
        (Pulsator(1.9), 2.86),
    ],
    ids=["second overtone", "0.61 family", "0.68 family", "period doubling"],
)
@pytest.mark.parametrize("is_in_space", [False, True])
def test_a_further_mode_is_no_modulation(star, frequency, is_in_space):
    star = replace(star, modes=((frequency, 0.014),))
    if is_in_space:
        result = blazhko.analyze(from_space(star, lambda rng: tess([1, 2, 3], rng)))
    else:
        result = blazhko.analyze(*from_the_ground(star, n_nights=600, noise=0.012))
    assert result.summary["modulation"] == "none" and result.summary["variable_type"] != "RRd"
    assert np.abs(result.frequencies.frequency - frequency).min() < 0.001


@pytest.mark.parametrize("frequency", [0.07, 0.9, 2.85, 4.45])
@pytest.mark.parametrize("cycle", [None, Cycle(43, 0.12, 0.08)])
def test_a_neighbours_wave_neither_makes_a_modulation_nor_hides_one(frequency, cycle):
    star = Pulsator(cycle=cycle, modes=((frequency, 0.035),))
    row = blazhko.analyze(*from_the_ground(star, n_nights=600, noise=0.012)).summary
    assert row["modulation"] == ("blazhko" if cycle else "none")
    assert row["modulation_period"] == pytest.approx(43 if cycle else np.nan, rel=0.01, nan_ok=True)
    assert np.isnan([row["am_period_2"], row["pm_period_2"]]).all()


@pytest.mark.parametrize("is_blend", [False, True])
def test_a_neighbour_beside_f0_is_flagged_and_a_one_sided_modulation_is_not(is_blend):
    star = Pulsator(modes=((1.7713 + 1 / 12, 0.03),)) if is_blend else Pulsator(cycle=Cycle(12, 0.1, 0.1))
    row = blazhko.analyze(*from_the_ground(star, n_nights=600, noise=0.012)).summary
    assert row["modulation_period"] == pytest.approx(12, rel=0.01)
    assert ("lone_side_peak" in row["flags"]) == is_blend


@pytest.mark.parametrize("hours", [7, 24])
@pytest.mark.parametrize("cycle", [Cycle(13.1, 0.18, 0.1, -0.05), Cycle(52.6, 0.3, 0.2)])
def test_the_swing_of_the_mean_brightness_is_no_neighbour_and_no_second_period(cycle, hours):
    rng = np.random.default_rng(0)
    time = np.sort(rng.choice(900, 400, replace=False) + rng.uniform(0, hours / 24, 400))
    mag = rng.normal(-2.5 * np.log10(Pulsator(1.7264, cycle=cycle).flux(time)), 0.001)
    row = blazhko.analyze(time, mag).summary
    assert [row["am_period"], row["am_depth"]] == pytest.approx([cycle.period, cycle.depth], rel=0.05)
    assert np.isnan([row["am_period_2"], row["pm_period_2"]]).all()


def test_the_daily_alias_of_a_side_peak_is_no_mode(shared):
    """A published Blazhko star. ASAS's V band gives the same period."""
    row = blazhko.analyze(shared / "data/asas_i/132333-1639.9.lc").summary
    assert row["modulation"] == "blazhko" and row["modulation_period"] == pytest.approx(49.6, rel=0.01)
