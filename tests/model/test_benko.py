import numpy as np
import pytest
from numpy.testing import assert_allclose

import blazhko

F0, FM, K = 1.7, 0.04, np.arange(1, 7)[:, None]
SIZES, PHASES = 0.3 * 0.6 ** (K - 1), (2.4 * K + 3) % (2 * np.pi) - np.pi


def curves_2011(t):
    x = 2 * np.pi * FM * t
    g_a, g_f = 0.3 * np.sin(x + 1) + 0.05 * np.sin(2 * x), 0.6 * np.sin(x - 0.5) + 0.1 * np.cos(2 * x)
    return 0.02 * (1 + g_a), SIZES * (1 + g_a), PHASES + K * g_f


def curves_2018(t):
    x = 2 * np.pi * FM * t
    amplitude = SIZES * (1 + 0.1 * K**0.5 * np.sin(x + K / 3) + 0.03 * np.cos(2 * x))
    return 15 + 0.01 * np.sin(2 * x), amplitude, PHASES + 0.3 * K * np.sin(x + K / 10)


@pytest.mark.parametrize(
    ("fit", "truth", "size"),
    [(blazhko.fit_benko2011, curves_2011, 21), (blazhko.fit_benko2018, curves_2018, 65)],
)
@pytest.mark.parametrize(("noise", "tolerance"), [(0, 1e-8), (0.002, 1e-3)])
def test_injected_parameters_come_back(fit, truth, size, noise, tolerance):
    rng = np.random.default_rng(1)
    t = rng.uniform(0, 100, 2500)
    trend, amplitude, phase = truth(t)
    clean = trend + (amplitude * np.sin(2 * np.pi * F0 * K * t + phase)).sum(axis=0)
    result = fit(t, clean + noise * rng.normal(size=t.size), F0, FM, n_harmonics=6, n_terms=2)
    curves = result.curves(t)
    assert result.n_parameters == size
    assert_allclose(curves.trend, trend, atol=tolerance, rtol=0)
    assert_allclose(curves.amplitude, amplitude, atol=tolerance)
    assert_allclose(
        [curves.cos, curves.sin], [amplitude * np.sin(phase), amplitude * np.cos(phase)], atol=tolerance
    )
    assert_allclose(result.predict(t), clean, atol=3 * tolerance, rtol=0)
    assert result.mse == pytest.approx(noise**2, rel=0.1, abs=1e-16)


def test_v783_cyg_reaches_the_published_error(shared):
    curve = blazhko.read(shared / "data/paper/V783.txt")
    result = blazhko.fit_benko2018(curve.time, curve.mag, 1 / 0.6207001, 0.036058, n_harmonics=15)
    assert (result.n_parameters, result.mse) == (93, pytest.approx(8.012e-6, rel=1e-4))


def test_too_few_points_are_refused():
    with pytest.raises(blazhko.InputError, match="cannot determine 21 parameters"):
        blazhko.fit_benko2018(np.arange(20.0), np.ones(20), F0, FM, n_harmonics=3)
