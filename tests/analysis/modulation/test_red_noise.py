import numpy as np
from numpy.testing import assert_allclose

from blazhko.analysis.modulation.red_noise import RedNoise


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
