"""Smooth each wave along and across the direction in which its weights vary most.

A modulation of amplitude moves the point (cos, sin) along a line, so it needs freedom in one direction
only. The axes turn with the origin of time, and the fit therefore does not depend on it.
"""

import numpy as np
from scipy.linalg import block_diag

from blazhko.arrays import Floats
from blazhko.model.banded import BlockBand


def principal_axes(coefficients: Floats, penalty_order: int) -> Floats:
    """The rotation R (p, p) for which Rᵀ·carriers are the waves along and across each frequency's axis."""
    rough = np.diff(coefficients, penalty_order, axis=0)
    angles = np.angle(((rough[:, 1::2] + 1j * rough[:, 2::2]) ** 2).sum(axis=0)) / 2
    return block_diag(1, *([[np.cos(a), -np.sin(a)], [np.sin(a), np.cos(a)]] for a in angles))


def turn_back(covariance: BlockBand, rotation: Floats) -> BlockBand:
    """The covariance of the weights of cos and sin, in the place of that along the axes."""
    covariance.blocks[:] = np.einsum("ab,jboc,dc->jaod", rotation, covariance.blocks, rotation, optimize=True)
    return covariance
