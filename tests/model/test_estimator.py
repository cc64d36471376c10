import numpy as np
import pandas as pd
import pytest
from dense import DenseFit
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import blazhko
from blazhko.model.basis import Basis
from blazhko.model.design import Design, carriers
from blazhko.model.system import System


def sample(seed=0, n=300, span=20.0):
    rng = np.random.default_rng(seed)
    t = rng.uniform(0, span, n)
    return t, 15 + (0.3 + 0.1 * np.sin(t / 3)) * np.sin(2 * np.pi * 1.7 * t) + rng.normal(0, 0.02, n)


def assert_matches(result, reference, model_tolerance=1e-6):
    assert_allclose(result.predict(reference.time), reference.model, atol=model_tolerance, rtol=0)
    assert_allclose(result.standard_error(reference.time), reference.model_err, rtol=1e-3)
    curves = result.curves(reference.time)
    for name in reference.columns[3::2]:
        kind, row = (name, ...) if name == "trend" else (name[:3], int(name[3:]) - 1)
        assert_allclose(getattr(curves, kind)[row], reference[name], atol=1e-6, rtol=0, err_msg=name)
        assert_allclose(getattr(curves, f"{kind}_err")[row], reference[f"{name}_err"], rtol=1e-3)


def test_v783_cyg_matches_the_authors_program(shared):
    mag, time = np.loadtxt(shared / "data/paper/V783.txt", delimiter=",", skiprows=1).T
    f0 = 1 / 0.6207001
    frequencies = [*(f0 * np.arange(1, 16)), *(f0 * np.arange(11, 15) + 0.6035)]
    tau = np.repeat([0, 0.1, 0, 10], [1, 20, 10, 8])
    result = blazhko.fit(time, mag, frequencies, n_splines=33, tau=tau)
    figures = [result.mse, result.edf, result.sigma2, result.aic]
    assert_allclose(figures, [1.383990e-6, 1042.858, 2.747989e-6, 2.511638e-6], rtol=2e-6)
    assert_matches(result, pd.read_csv(shared / "reference/v783_fit.csv"))


def test_simulated_star_matches_the_authors_program(shared):
    data = pd.read_csv(shared / "data/paper/Blazhko_sim.txt", sep=" ")
    tau = [5, 1, 0.1, 0.1, 0.1, 0.1, 1, 0.1, 4]
    result = blazhko.fit(data.t, data.Y_t, [2, 4, 6, 8], n_splines=18, tau=tau)
    figures = [result.mse, result.edf, result.sigma2, result.aic]
    assert_allclose(figures, [4.559260e-3, 122.030, 5.192954e-3, 5.624008e-3], rtol=5e-6)
    # The authors' program widens the knot range by 1e-4 d. That moves each curve by less than 1e-6 and
    # their sum by 1.12e-6; on its knots, below, nothing is left.
    reference = pd.read_csv(shared / "reference/am_simulation_fit.csv")
    assert_matches(result, reference, model_tolerance=1.2e-6)
    t = data.t.to_numpy()
    design = Design(t, carriers(t, np.array([2.0, 4, 6, 8])), Basis(t[0] - 1e-4, t[-1] + 1e-4, 18))
    widened = System.build(design, data.Y_t.to_numpy(), np.ones(t.size)).solve(np.array(tau))
    assert_allclose(design.evaluate(widened.coefficients), reference.model, atol=1e-9, rtol=0)


def test_aic_curve_matches_the_authors_program(shared):
    data = pd.read_csv(shared / "reference/aic_sample.csv")
    curve = pd.read_csv(shared / "reference/aic_curve.csv")
    aic = [blazhko.fit(data.time, data.y, [0.1], n_splines=13, tau=tau).aic for tau in curve.tau]
    assert_allclose(aic, curve.aic, atol=1e-6)
    assert curve.tau[np.argmin(aic)] == 30


@given(
    seed=st.integers(0, 10**6),
    n_frequencies=st.integers(0, 3),
    degree=st.integers(0, 4),
    order=st.integers(1, 4),
    spare=st.integers(1, 6),
    weighted=st.booleans(),
)
def test_agrees_with_a_dense_solve(seed, n_frequencies, degree, order, spare, weighted):
    t, y = sample(seed)
    rng = np.random.default_rng(seed)
    frequencies = np.arange(1, n_frequencies + 1) * 1.7 + rng.choice([0, 0.1], n_frequencies)
    n_splines, tau = max(degree, order) + spare, 10 ** rng.uniform(-2, 2, 2 * n_frequencies + 1)
    errors = rng.uniform(0.01, 0.03, t.size) if weighted else None
    weights = errors**-2 / np.mean(errors**-2) if weighted else None
    result = blazhko.fit(
        t, y, frequencies, n_splines=n_splines, tau=tau, degree=degree, penalty_order=order, mag_err=errors
    )
    dense = DenseFit(t, y, frequencies, n_splines, tau, degree, order, weights)
    for name in ("edf", "mse", "sigma2", "aic"):
        assert getattr(result, name) == pytest.approx(getattr(dense, name), rel=1e-6)
    value, error = dense.predict(t)
    assert_allclose(result.predict(t), value, atol=1e-8, rtol=0)
    assert_allclose(result.standard_error(t), error, rtol=1e-5)


def test_amplitude_and_phase_errors_carry_the_covariance_of_cos_and_sin():
    t, y = sample(n=60)
    curves = blazhko.fit(t, y, [1.7], n_splines=8, tau=0.1).curves()
    dense = DenseFit(t, y, [1.7], 8, 0.1)
    cos, sin = curves.cos[0] / curves.amplitude[0], curves.sin[0] / curves.amplitude[0]
    assert_allclose(
        [curves.amplitude[0], curves.amplitude_err[0]], dense.combination(t, [0, cos, sin]), rtol=1e-5
    )
    assert_allclose(
        (curves.phase_err * curves.amplitude)[0], dense.combination(t, [0, sin, -cos])[1], rtol=1e-5
    )


@pytest.mark.parametrize(("degree", "order"), [(3, 1), (3, 2), (1, 3), (3, 4)])
def test_gaps_and_forecasts_agree_with_a_wider_basis(degree, order):
    t, y = sample()
    keep = (t < 6) | (t > 14)
    t, y, far = t[keep], y[keep], np.linspace(-3, 23, 200)
    result = blazhko.fit(t, y, [1.7], n_splines=20, tau=2.0, degree=degree, penalty_order=order)
    value, error = DenseFit(t, y, [1.7], 20, 2.0, degree, order, margin=4).predict(far)
    assert_allclose(result.predict(far), value, atol=1e-6, rtol=0)
    assert_allclose(result.standard_error(far), error, rtol=1e-4)


def test_full_julian_dates_give_the_same_fit():
    t, y = sample()
    near, far = (blazhko.fit(t + zero, y, [1.7, 3.4], n_splines=9, tau=1.0) for zero in (0, 2454833))
    assert_allclose(far.predict(t + 2454833), near.predict(t), atol=1e-7, rtol=0)
    assert far.edf == pytest.approx(near.edf)


def test_a_huge_tau_gives_constant_amplitudes():
    t, y = sample()
    x = np.column_stack([np.ones(t.size), np.cos(2 * np.pi * 1.7 * t), np.sin(2 * np.pi * 1.7 * t)])
    result = blazhko.fit(t, y, [1.7], n_splines=30, tau=1e10)
    assert result.edf == pytest.approx(3, abs=1e-3)
    assert_allclose(result.predict(t), x @ np.linalg.lstsq(x, y)[0], atol=1e-5, rtol=0)
    leverage = np.einsum("ni,in->n", x, np.linalg.pinv(x))
    assert_allclose(result.standard_error(t), np.sqrt(result.sigma2 * leverage), rtol=1e-3)


def test_tau_from_the_data_maximises_the_restricted_likelihood():
    t, y = sample()
    tau = blazhko.fit(t, y, [1.7], n_splines=15, tau=None).tau
    x = DenseFit(t, y, [1.7], 15, 1.0).design(t)
    rough = np.diff(np.eye(15), axis=0)

    def deviance(tau):
        matrix = x.T @ x + np.kron(np.diag(tau), rough.T @ rough)
        least = y @ y - y @ x @ np.linalg.solve(matrix, x.T @ y)
        return (t.size - 3) * np.log(least) + np.linalg.slogdet(matrix)[1] - 14 * np.log(tau).sum()

    others = [deviance(tau * [a, b, b]) for a in (0.1, 1, 10) for b in (0.5, 1, 2)]
    assert deviance(tau) < min(others) + 0.3


def test_tau_along_the_axes_is_the_papers_fit_at_the_best_origin_of_time():
    t, y = sample()
    here, there = (blazhko.fit(t + shift, y, [1.7], n_splines=15, tau="axes") for shift in (0, 0.123))
    assert_allclose(there.predict(t + 0.123), here.predict(t), atol=1e-6, rtol=0)
    assert here.tau[2] > 100 * here.tau[1] and here.edf < blazhko.fit(t, y, [1.7], n_splines=15, tau=None).edf
    # Moving the origin turns the cosine onto the axis.
    turned = t - np.arctan2(here._rotation[2, 1], here._rotation[1, 1]) / (2 * np.pi * 1.7)
    value, error = DenseFit(turned, y, [1.7], 15, here.tau).predict(turned)
    assert_allclose([here.predict(t), here.standard_error(t)], [value, error], rtol=1e-4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tau": 0, "n_splines": 40}, "gap is longer than a spline"),
        ({"frequencies": [1.7, 1.7]}, "too close"),
        ({"frequencies": [1.7, 1.7 + 1e-10]}, "too close"),
        ({"frequencies": [-1.7]}, "frequencies must be positive"),
        ({"tau": 1e18}, "smaller"),
        ({"tau": [1, 2]}, "one or 3 numbers"),
        ({"tau": -1}, "negative"),
        ({"n_splines": 3}, "at least 4"),
        ({"n_splines": 8.5}, "whole number"),
        ({"n_splines": 10**8}, "over the limit"),
        ({"mag": [1.0, 2.0]}, "mag has 2"),
        ({"mag": [np.nan]}, "not finite"),
        ({"mag": np.ma.array([1.0], mask=[True])}, "masked"),
    ],
)
def test_unsound_problems_are_refused_with_the_cause(change, message):
    t, y = sample()
    keep = (t < 6) | (t > 14)
    arguments = {"time": t[keep], "mag": y[keep], "frequencies": [1.7], "n_splines": 10, "tau": 1.0}
    with pytest.raises(blazhko.InputError, match=message):
        blazhko.fit(**{**arguments, **change})


def test_aic_is_defined_when_only_the_penalty_bridges_a_gap():
    t, y = sample()
    keep = (t < 6) | (t > 14)
    result = blazhko.fit(t[keep], y[keep], [1.7], n_splines=18, tau=1.0)
    assert result.aic == pytest.approx(DenseFit(t[keep], y[keep], [1.7], 18, 1.0).aic, rel=0.01)
