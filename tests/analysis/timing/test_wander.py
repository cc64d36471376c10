"""The rotated sums against the dense formulas of a Gaussian process."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from blazhko.analysis.timing import wander
from blazhko.analysis.timing.wander import Wander, WanderFit


@pytest.mark.parametrize("kind", [0, 1])
def test_a_forecast_is_that_of_a_dense_solve(kind, monkeypatch):
    rng = np.random.default_rng(kind)
    time, errors = np.sort(rng.uniform(0, 4000, 30)), rng.uniform(0.5, 2, 30) * 1e-3
    values, later = rng.normal(0, 3e-3, 30), np.array([-300, 1500.0, 5000])
    noise, priors = Wander(time, errors, 0.5), np.array([0.1, 1e-5])
    fit = WanderFit(noise, values, np.array([time**0, time]), priors)
    chances = np.zeros((2, wander.STRENGTHS.size))
    chances[kind, 17] = 1
    monkeypatch.setattr(fit, "_chances", chances)

    def covariance(left, right):
        line = priors[0] ** 2 + priors[1] ** 2 * np.outer(left, right)
        return line + (0.5 * wander.STRENGTHS[17]) ** 2 * noise.shapes(left[:, None], right)[kind]

    gain = np.linalg.solve(covariance(time, time) + np.diag(errors**2), covariance(time, later)).T
    mean, variance = fit.predict(later, np.array([later**0, later]))
    assert_allclose(mean, gain @ values, rtol=1e-6)
    dense = np.diag(covariance(later, later) - gain @ covariance(time, later))
    assert_allclose(variance / dense, variance[0] / dense[0], rtol=1e-5)


def test_white_noise_is_seldom_called_wander_and_a_walk_is():
    rng, time = np.random.default_rng(0), np.linspace(0, 3000, 40)
    noise, columns = Wander(time, np.full(40, 1e-3), 0.5), np.array([time**0, time / 3000])

    def odds(values):
        return WanderFit(noise, values, columns, np.ones(2)).wander_odds

    assert sum(odds(rng.normal(0, 1.3e-3, 40)) > np.log(100) for _ in range(100)) <= 1
    assert (
        sum(odds(rng.normal(0, 1e-3, 40) + rng.normal(0, 2e-3, 40).cumsum()) > np.log(100) for _ in range(20))
        > 16
    )
