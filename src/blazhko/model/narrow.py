"""Solve with a Cholesky factor of two subdiagonals, for many right-hand sides at once."""

from itertools import pairwise

import numpy as np
from scipy.linalg import lapack

from blazhko.arrays import Floats

# LAPACK takes one number at a time, which is quicker only up to about this many.
FEW_NUMBERS = 30_000


def solve_narrow(factor: Floats, rhs: Floats) -> Floats:
    """(LLᵀ)⁻¹·rhs, for L (3, n) in LAPACK's lower band storage and rhs (n, m)."""
    if rhs.size < FEW_NUMBERS:
        return np.ascontiguousarray(lapack.dpbtrs(factor, rhs, lower=1)[0])
    by_row = np.array([np.roll(diagonal, offset) for offset, diagonal in enumerate(factor)])
    return _substitute(factor[:, ::-1], _substitute(by_row, rhs)[::-1])[::-1]


def _substitute(rows: Floats, rhs: Floats) -> Floats:
    """x, where rows[0, i]·x[i] + rows[1, i]·x[i − 1] + rows[2, i]·x[i − 2] = rhs[i].

    All of √n pieces are solved side by side as if each were the first. Two further columns show what the two
    values before a piece would add to it, and those values are then handed from each piece to the next.
    """
    (size, count), length = rhs.shape, int(np.sqrt(len(rhs))) + 2
    n_pieces = -(-size // length)
    x, gains = np.zeros((n_pieces * length, count + 2)), np.zeros((n_pieces * length, 1, 2))
    np.divide(rhs, rows[0, :, None], out=x[:size, :count])
    gains[:size, 0] = -(rows[:0:-1] / rows[0]).T
    pieces, gains = x.reshape(n_pieces, length, -1), gains.reshape(n_pieces, length, 1, 2)
    pieces[:, 0, count:], pieces[:, 1, -1] = gains[:, 0, 0], gains[:, 1, 0, 0]
    pieces[:, 1] += gains[:, 1, :, 1] * pieces[:, 0]
    for i in range(2, length):
        pieces[:, i : i + 1] += gains[:, i] @ pieces[:, i - 2 : i]
    for before, piece in pairwise(pieces):
        piece[:, :count] += piece[:, count:] @ before[-2:, :count]
    return x[:size, :count]
