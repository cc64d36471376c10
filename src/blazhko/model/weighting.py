"""The inverse of the points' covariance: a weight for each, and an error that a group of them shares."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from blazhko.arrays import Floats, Ints


@dataclass(frozen=True)
class Weighting:
    """Groups are runs of points, from each of `starts` on, such as nights.

    `shared` is the variance of a group's common error, over that of a point of weight 1. However many
    points a group has, its level then counts for at most 1/`shared` of them.
    """

    weights: Floats
    starts: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    shared: float = 0.0

    @classmethod
    def of(cls, weights: "Weighting | Floats") -> "Weighting":
        return weights if isinstance(weights, Weighting) else cls(weights)

    @classmethod
    def of_groups(cls, weights: Floats, starts: Ints, shared: float) -> "Weighting":
        """Scaled so that a point's own error and the shared one together have the variance they had."""
        common = cls(weights, starts, shared)
        scale = weights.sum() / (weights.sum() - common.discounts @ np.add.reduceat(weights**2, starts))
        return cls(scale * weights, starts, shared / scale)

    @cached_property
    def discounts(self) -> Floats:
        """The inverse covariance of a group with the weights w is diag(w) − discount·wwᵀ."""
        return self.shared / (1 + self.shared * np.add.reduceat(self.weights, self.starts))

    def times(self, values: Floats) -> Floats:
        """The inverse covariance times `values` (…, n)."""
        weighted = self.weights * values
        if not self.shared:
            return weighted
        common = self.discounts * np.add.reduceat(weighted, self.starts, axis=-1)
        sizes = np.diff(self.starts, append=self.weights.size)
        return weighted - self.weights * np.repeat(common, sizes, axis=-1)
