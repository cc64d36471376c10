import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from blazhko.analysis.segments import find_segments
from blazhko.instruments import KEPLER_LONG_CADENCE


@given(seed=st.integers(0, 999), short=st.booleans(), tolerance=st.sampled_from([0.01, 0.05]))
def test_segments_lie_on_their_grids_and_count_the_cadences(seed, short, tolerance):
    rng, step = np.random.default_rng(seed), KEPLER_LONG_CADENCE / (30 if short else 1)
    cadence = np.flatnonzero(rng.random(18_000) > 0.2)
    time = step * cadence + 200 / 86400 * np.sin(step * cadence / 58.1 + seed)
    found = find_segments(time, cadence // 9000, tolerance, max_gap=10)
    assert (found.number >= 0).all() and found.cadence == pytest.approx(step, rel=1e-4)
    for number, own_step in enumerate(found.steps):
        points = found.number == number
        assert np.ptp(cadence[points] - found.index[points]) == 0 and np.ptp(cadence[points] // 9000) == 0
        assert np.ptp(time[points] - own_step * found.index[points]) <= 2 * tolerance * own_step


def test_mixed_cadences_get_their_own_grids_and_rounded_nightly_times_none():
    time = np.append(0.02 * np.arange(2000), 41 + np.arange(3000) / 1470)
    found = find_segments(time, np.zeros(time.size, int), 0.05, 10)
    assert_allclose(np.array(found.steps)[found.number[[0, -1]]], [0.02, 1 / 1470])
    nightly = np.round(np.arange(900) + np.random.default_rng(0).uniform(0, 0.3, 900), 2)
    assert find_segments(nightly, np.zeros(900, int), 0.05, 10).cadence is None
