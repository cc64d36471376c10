import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import cholesky_banded, solveh_banded

from blazhko.model.narrow import solve_narrow


@pytest.mark.parametrize(("size", "count"), [(6, 3), (4, 20_000), (899, 70), (1024, 60), (3001, 40)])
@pytest.mark.parametrize("looseness", [1.0, 1e-6])
def test_it_agrees_with_lapack_on_two_walks_that_are_tied_to_each_other(size, count, looseness):
    rng = np.random.default_rng(size)
    band = np.array([np.full(size, 2 + looseness), looseness * rng.uniform(-0.4, 0.4, size), -np.ones(size)])
    rhs = rng.normal(size=(size, count))
    expected = solveh_banded(band, rhs, lower=True)
    solved = solve_narrow(cholesky_banded(band, lower=True), rhs)
    assert_allclose(solved, expected, atol=1e-8 * np.abs(expected).max())
