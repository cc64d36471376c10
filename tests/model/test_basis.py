import numpy as np
import pytest
from numpy.testing import assert_allclose

from blazhko.model.basis import Basis


@pytest.mark.parametrize("order", [1, 2])
def test_a_skipped_gap_has_the_same_penalty_by_bands_and_by_differences(order):
    basis = Basis(0, 800, 28, penalty_order=order, gaps=((30, 770),))
    coefficients, bands = np.random.default_rng(0).normal(size=28), basis.penalty()
    upper = sum(np.diag(bands[: 28 - offset, offset], offset) for offset in range(basis.width))
    dense = upper + upper.T - np.diag(bands[:, 0])
    assert_allclose(coefficients @ dense @ coefficients, basis.roughness(coefficients[:, None]))


def test_a_skipped_gap_leaves_the_knots_to_the_data():
    basis = Basis(0, 800, 28, gaps=((30, 770),))
    assert basis.spacing == pytest.approx(3)
    assert_allclose(basis.position(np.array([0, 30, 770, 800.0])), [0, 10, 15, 25], atol=1e-9)
    assert_allclose(basis.rows(np.linspace(0, 800, 999))[1].sum(axis=0), 1)
