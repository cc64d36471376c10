import numpy as np
import pytest
from numpy.testing import assert_allclose

from blazhko.analysis.harmonic_series import HarmonicSeries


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


@pytest.mark.parametrize(("last", "n_unfolded", "expected"), [(8, 4, 8), (20, 12, 4), (20, 25, 20)])
def test_a_folded_harmonic_counts_after_a_dip_but_not_after_a_long_run_of_nothing(last, n_unfolded, expected):
    rng = np.random.default_rng(0)
    phase = rng.uniform(0, 99, 2000)
    values = sum(np.sin(k * phase) / k for k in (1, 2, 3, 4, last)) + rng.normal(0, 0.01, phase.size)
    assert HarmonicSeries(phase, values, np.ones(phase.size), 25).best_order(n_unfolded) in range(
        expected, expected + 4
    )
