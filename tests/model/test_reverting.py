"""Curves that return to their mean, with an error that nights share, against whole matrices."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BSpline

from blazhko.model.basis import Basis
from blazhko.model.curves import Model, Rest
from blazhko.model.design import Design, carriers
from blazhko.model.reverting import RevertingSystem
from blazhko.model.weighting import Weighting

N_SPLINES, FREQUENCIES = 9, np.array([1.7])


@pytest.mark.parametrize(("shared", "n_observers"), [(0, 1), (2.0, 1), (2.0, 3)])
def test_the_solution_its_edf_and_its_errors(shared, n_observers):
    rng = np.random.default_rng(0)
    time = np.add.outer(np.sort(rng.choice(60, 25, replace=False)) + 0.1, np.arange(8) / 30).ravel()
    mag = (0.3 + 0.1 * np.sin(time / 9)) * np.sin(2 * np.pi * 1.7 * time) + rng.normal(0, 0.02, time.size)
    weights, tau, ridge = rng.uniform(0.5, 2, time.size), rng.uniform(0.1, 3, (2, 3)), np.array([0, 0.2, 0.4])
    basis, waves = Basis(0, 60, N_SPLINES, 3, 2), carriers(time, FREQUENCIES)
    group = np.arange(time.size) // 8 * 5 + np.arange(time.size) % n_observers
    weighting = Weighting(weights, group, np.sqrt(shared) * waves)
    system = RevertingSystem.build(Design(time, waves, basis), mag, weighting, ridge)
    solution = system.solve(tau)

    splines = BSpline.design_matrix(time, 10.0 * np.arange(-3, 10), 3).toarray()
    x = np.hstack([*(wave[:, None] * splines for wave in waves), waves.T])
    bends = np.diff(np.eye(N_SPLINES), 2, axis=0)
    penalty = np.diag(np.append(np.repeat(tau[1], N_SPLINES), ridge))
    penalty[:-3, :-3] += np.kron(np.diag(tau[0]), bends.T @ bends)
    precision = np.linalg.inv(np.diag(1 / weights) + shared * (group[:, None] == group) * (waves.T @ waves))
    spread = x @ np.linalg.inv(x.T @ precision @ x + penalty) @ x.T

    model = Model(basis, FREQUENCIES, solution.coefficients, rest=solution.rest)
    assert_allclose(model.predict(time), spread @ precision @ mag, atol=1e-9)
    assert solution.curve_edf.sum() == pytest.approx(np.trace(spread @ precision))
    errors = model.standard_error(time, system.covariance(solution))
    assert_allclose(errors**2, solution.sigma2 * np.diag(spread), rtol=1e-6)

    factors = np.array([1, 3, 3])
    inverse = np.linalg.inv(x.T @ precision @ x + penalty)
    louder = x * np.sqrt(np.append(np.repeat(factors, N_SPLINES), factors) ** 2 - 1)
    further = louder @ inverse @ x.T @ precision @ x @ inverse @ louder.T
    errors = model.standard_error(time, system.covariance_in_red_noise(solution, factors))
    assert_allclose(errors**2, solution.sigma2 * np.diag(spread + further), rtol=0.01)


def test_a_curve_fades_to_its_rest_in_a_long_gap_and_past_the_ends():
    basis = Basis(0, 1100, 17, 3, 2, gaps=((50, 1050),))
    coefficients = np.outer(np.linspace(1, 2, 17), [1, 0, 0])
    model = Model(
        basis,
        FREQUENCIES,
        coefficients,
        rest=Rest(np.full(3, 5.0), np.ones(3), np.full(3, 20.0), np.array([50, 1050])),
    )
    plain = Model(basis, FREQUENCIES, coefficients)
    edges, outward = np.array([0, 50, 1050, 1100.0]), np.array([-1, 1, -1, 1])
    at_edges = plain.weights_at(edges)[0]
    assert_allclose(model.weights_at(edges + 1e-9 * outward)[0], at_edges)
    assert_allclose(model.weights_at(edges + 20 * outward)[0], 5 + (at_edges - 5) / np.e)
    assert_allclose(model.weights_at(np.array([-900, 550, 3000.0]))[0], 5)
