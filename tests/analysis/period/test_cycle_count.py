import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from blazhko.analysis.period.cycle_count import count_cycles


def seasons(rng, years):
    return np.sort(np.concatenate([365.25 * year + rng.uniform(0, 150, 5) for year in years]))


@given(st.integers(0, 10**6))
def test_a_count_that_is_called_fixed_is_right(seed):
    rng = np.random.default_rng(seed)
    time = seasons(rng, rng.choice(30, 8, replace=False))
    true = rng.normal(0, 0.003) * time + rng.normal(0, 0.2) * ((time - 5000) / 3652) ** 2
    count = count_cycles(time, rng.normal(true, 0.01) % 1, np.full(time.size, 0.01), 0.02)
    assert count.is_fixed.sum() >= 5 and np.ptp((count.phase - true)[count.is_fixed]) < 0.2


def test_a_wrong_phase_does_not_bend_the_course():
    time = seasons(rng := np.random.default_rng(0), range(6))
    phase = rng.normal(0.001 * time, 0.005)
    phase[12] += 0.4
    count = count_cycles(time, phase % 1, np.full(time.size, 0.005), 0.02)
    assert count.is_fixed.all() and np.ptp(count.course(time) - 0.001 * time) < 0.02


def test_three_lone_nights_fix_nothing():
    count = count_cycles(np.array([0, 400, 2100.0]), np.array([0.1, 0.7, 0.3]), np.full(3, 0.005), 0.02)
    assert count.is_fixed.sum() == 1 and count.evidence < 1


def test_an_observers_clock_does_not_bend_the_course():
    time = seasons(rng := np.random.default_rng(0), [0, 1, 2, 3, 3, 4, 5])
    is_late = (time // 365.25 == 3) & (np.arange(time.size) % 3 > 0)
    phase = rng.normal(0.001 * time, 0.005) - 0.08 * is_late
    shares = np.array([is_late, ~is_late], float)
    count = count_cycles(time, phase % 1, np.full(time.size, 0.005), 0.02, shares)
    assert count.is_fixed.all() and np.ptp(count.course(time) - 0.001 * time) < 0.015
