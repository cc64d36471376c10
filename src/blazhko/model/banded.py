"""Symmetric block-banded matrices: Cholesky factor, solves, and the band of the inverse."""

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy.linalg import blas, lapack

from blazhko.arrays import Floats

# Curves times right-hand sides, from which a loop over the blocks beats LAPACK's over the numbers.
BLOCKS_PAY_FROM = 150


class BlockBand:
    """J × J blocks of size p × p, of which `width` in each block row may be non-zero, from the diagonal on.

    One buffer has two readings. `rows[j]` is block row j as a dense p × width·p array, for matrix
    products. With p spare numbers after each block row it is also LAPACK's band storage, provided
    that the diagonal blocks are zero below their diagonals.
    """

    def __init__(self, n_blocks: int, size: int, width: int, buffer: Floats | None = None) -> None:
        self.n_blocks, self.size, self.width = n_blocks, size, width
        length = width * size
        self.buffer = np.zeros((n_blocks, size * (length + 1))) if buffer is None else buffer
        step, item = self.buffer.strides
        self.rows = as_strided(self.buffer, (n_blocks, size, length), (step, length * item, item))
        self.blocks = as_strided(
            self.buffer, (n_blocks, size, width, size), (step, length * item, size * item, item)
        )
        # [j, o, c] couples curve c at spline j with itself at spline j + o.
        self.diagonals = as_strided(
            self.buffer, (n_blocks, width, size), (step, size * item, (length + 1) * item)
        )
        self.packed = self.buffer.reshape(n_blocks * size, length + 1).T

    def scaled(self, factor: float) -> "BlockBand":
        return BlockBand(self.n_blocks, self.size, self.width, self.buffer * factor)

    def add_window(self, first: int, window: Floats) -> None:
        """Add a dense symmetric matrix at block `first`. Call `trim` after the last one."""
        size = self.size
        for offset in range(0, len(window), size):
            self.rows[first + offset // size, :, : len(window) - offset] += window[
                offset : offset + size, offset:
            ]

    def trim(self) -> None:
        self.rows[:, :, : self.size] *= np.triu(np.ones((self.size, self.size)))

    def window(self, first: int) -> Floats:
        """The dense matrix of `width` blocks from `first` on, for a band with whole diagonal blocks."""
        size, length = self.size, self.width * self.size
        dense = np.empty((length, length))
        for offset in range(0, length, size):
            row = self.rows[first + offset // size, :, : length - offset]
            dense[offset:, offset : offset + size] = row.T
            dense[offset : offset + size, offset:] = row
        return dense

    def quadratic(self, vector: Floats) -> float:
        flat = vector.ravel()
        return float(flat @ blas.dsbmv(len(self.packed) - 1, 1.0, self.packed, flat, lower=1))


class Cholesky:
    """A = UᵀU, computed in the place of A. Raises LinAlgError if A is not positive definite."""

    def __init__(self, matrix: BlockBand) -> None:
        if lapack.dpbtrf(matrix.packed, lower=1, overwrite_ab=1)[1]:
            raise np.linalg.LinAlgError("the matrix is not positive definite")
        self._factor = matrix

    def solve(self, rhs: Floats) -> Floats:
        """A⁻¹·rhs, for rhs of shape (J, p) or (J, p, m)."""
        factor = self._factor
        if rhs.ndim == 2:
            return lapack.dpbtrs(factor.packed, rhs.ravel(), lower=1)[0].reshape(rhs.shape)
        size, length = factor.size, factor.width * factor.size
        if size * rhs.shape[2] < BLOCKS_PAY_FROM:
            return lapack.dpbtrs(factor.packed, rhs.reshape(-1, rhs.shape[2]), lower=1)[0].reshape(rhs.shape)
        # LAPACK would stream the factor through memory once for each of the m columns.
        inverses, gains = self._steps
        x = np.zeros((factor.n_blocks + factor.width - 1, *rhs.shape[1:]))
        x[: factor.n_blocks] = rhs
        flat = x.reshape(-1, rhs.shape[2])
        for j, gain in enumerate(gains):
            flat[(j + 1) * size : j * size + length] += gain.T @ x[j]
        x[: factor.n_blocks] = inverses @ x[: factor.n_blocks]
        for j in reversed(range(factor.n_blocks)):
            x[j] += gains[j] @ flat[(j + 1) * size : j * size + length]
        return x[: factor.n_blocks]

    def into_inverse(self) -> BlockBand:
        """The band of A⁻¹ by Takahashi's recurrence. It overwrites the factor, which is then spent."""
        band, (inverses, gains) = self._factor, self._steps
        size = band.size
        reach = (band.width - 1) * size
        below, spare = np.zeros((reach, reach)), np.zeros((reach, reach))
        for row, inverse, gain in zip(band.rows[::-1], inverses[::-1], gains[::-1], strict=True):
            row[:, size:] = beside = gain @ below
            block = beside @ gain.T + inverse
            # Left alone, the antisymmetric part of the rounding error can grow from block to block.
            row[:, :size] = (block + block.T) / 2
            spare[size:, size:] = below[:-size, :-size]
            spare[:size] = row[:, :reach]
            spare[size:, :size] = beside[:, :-size].T
            below, spare = spare, below
        del self._factor, self._steps
        return band

    @cached_property
    def _steps(self) -> tuple[Floats, Floats]:
        """For each block row, with R its diagonal block and B the rest: (RᵀR)⁻¹ and −R⁻¹B."""
        rows, size = self._factor.rows, self._factor.size
        roots = np.array([lapack.dtrtri(row[:, :size].T, lower=1)[0].T for row in rows])
        return roots @ roots.transpose(0, 2, 1), -roots @ rows[:, :, size:]
