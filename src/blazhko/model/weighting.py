"""The inverse of the points' covariance: a weight for each, and errors that a group of them shares."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from blazhko.arrays import Floats, Ints


@dataclass(frozen=True)
class Weighting:
    """Groups are runs of points, from each of `starts` on, such as nights.

    Each group adds a random multiple of each row of `shared` (r, n), whose variance is that of a point of
    weight 1. However many points a group has, what it says along those rows then counts for little more.
    """

    weights: Floats
    starts: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    shared: Floats = field(default_factory=lambda: np.empty((0, 0)))

    @classmethod
    def of(cls, weights: "Weighting | Floats") -> "Weighting":
        return weights if isinstance(weights, Weighting) else cls(weights)

    @classmethod
    def of_groups(cls, weights: Floats, starts: Ints, shared: Floats) -> "Weighting":
        """Scaled so that a point's own error and the shared ones together have the variance they had."""
        scale = weights.sum() / (weights.sum() - (cls(weights, starts, shared).discounts ** 2).sum())
        return cls(scale * weights, starts, shared / np.sqrt(scale))

    @cached_property
    def discounts(self) -> Floats:
        """(r, n). With D their part in a group, its inverse covariance is diag(weights) − DᵀD (Woodbury)."""
        if not self.shared.size:
            return np.empty((0, self.weights.size))
        weighted = self.weights * self.shared
        overlap = np.add.reduceat(weighted[:, None] * self.shared, self.starts, axis=2).T
        roots = np.linalg.inv(np.linalg.cholesky(np.eye(len(weighted)) + overlap))
        return np.einsum("nrs,sn->rn", np.repeat(roots, self._sizes, axis=0), weighted)

    def times(self, values: Floats) -> Floats:
        """The inverse covariance times `values` (…, n)."""
        weighted = self.weights * values
        for row in self.discounts:
            weighted -= row * np.repeat(
                np.add.reduceat(row * values, self.starts, axis=-1), self._sizes, axis=-1
            )
        return weighted

    @property
    def _sizes(self) -> Ints:
        return np.diff(self.starts, append=self.weights.size)
