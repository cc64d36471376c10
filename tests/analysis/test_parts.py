import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from blazhko.analysis.harmonics import HarmonicSeries
from blazhko.analysis.red_noise import RedNoise
from blazhko.analysis.segments import find_segments
from blazhko.instruments import KEPLER_LONG_CADENCE
from blazhko.spectra.density import GappedGrid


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


def test_the_harmonic_series_is_least_squares():
    rng = np.random.default_rng(0)
    phase, values, weights = rng.uniform(0, 99, 80), rng.normal(size=80), rng.uniform(0.5, 2, 80)
    series = HarmonicSeries(phase, values, weights, 5)
    columns = np.column_stack(
        [np.ones(80), *(wave(k * phase) for k in (1, 2, 3) for wave in (np.cos, np.sin))]
    )
    solution, rss = np.linalg.lstsq(np.sqrt(weights)[:, None] * columns, np.sqrt(weights) * values)[:2]
    assert_allclose(series.evaluate(series.coefficients(3)), columns @ solution, atol=1e-6)
    assert series.rss[3] == pytest.approx(rss[0])


def test_red_noise_regression_agrees_with_dense_generalised_least_squares():
    rng = np.random.default_rng(0)
    time, error = np.cumsum(rng.uniform(0.5, 2, 60)), rng.uniform(0.5, 2, 60)
    step, waves = (time > 30)[:, None] * 1.0, np.column_stack([np.cos(time / 2), np.sin(time / 2)])
    values = waves @ [3, -1] + np.cumsum(rng.normal(size=60)) + error * rng.normal(size=60)
    noise = RedNoise(time, error, step, np.array([2.0]), steep=False)
    columns = np.column_stack([waves, np.ones(60), time])

    def dense(strength):
        inverse = np.linalg.inv(
            np.diag(error**2) + 4 * step @ step.T + strength * np.minimum.outer(time, time)
        )
        information = columns.T @ inverse @ columns
        solution = np.linalg.solve(information, columns.T @ inverse @ values)
        rss = (values - columns @ solution) @ inverse @ values
        deviance = np.linalg.slogdet(information)[1] - np.linalg.slogdet(inverse)[1] + 56 * np.log(rss)
        return deviance, solution[:2], np.linalg.inv(information)[:2, :2] * rss / 56

    white = noise.fit(values, waves, noise.models[0])[1]
    assert_allclose(white.coefficients, dense(0)[1], rtol=1e-6)
    assert_allclose(white.covariance, dense(0)[2], rtol=1e-6)
    best = min(dense(strength)[0] for strength in np.geomspace(0.01, 100, 50))
    assert 0 <= dense(0)[0] - best - noise.redness(values, waves) < 1


@pytest.mark.parametrize("length", [40, 997])
def test_the_coarse_density_is_the_density(length):
    rng = np.random.default_rng(0)
    grid = GappedGrid(np.flatnonzero(rng.random(length) > 0.3), 0.02)
    values = rng.normal(size=grid._index.size)
    coarse = np.interp(grid.frequency, *grid.coarse_density(values, 1.0))
    assert_allclose(coarse, grid.density(grid.periodogram(values), 1.0), rtol=0.01)
