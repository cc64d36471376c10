"""The inverse of the points' covariance: a weight for each, and errors that a group of them shares."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from blazhko.arrays import Floats, Ints


@dataclass(frozen=True)
class Weighting:
    """The points with the same number in `group`, such as those of a night, share errors.

    Each group adds a random multiple of each row of `shared` (r, n), whose variance is that of a point of
    weight 1. However many points a group has, what it says along those rows then counts for little more.
    """

    weights: Floats
    group: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    shared: Floats = field(default_factory=lambda: np.empty((0, 0)))

    @classmethod
    def of(cls, weights: "Weighting | Floats") -> "Weighting":
        return weights if isinstance(weights, Weighting) else cls(weights)

    @classmethod
    def of_groups(cls, weights: Floats, group: Ints, shared: Floats) -> "Weighting":
        """Scaled so that a point's own error and the shared ones together have the variance they had."""
        scale = weights.sum() / (weights.sum() - (cls(weights, group, shared).discounts ** 2).sum())
        return cls(scale * weights, group, shared / np.sqrt(scale))

    @cached_property
    def discounts(self) -> Floats:
        """(r, n). With D their part in a group, its inverse covariance is diag(weights) − DᵀD (Woodbury)."""
        discounts = self.weights * self.shared.reshape(-1, self.weights.size)
        # One shared error at a time, each in the covariance that those before it have made.
        for done, row in enumerate(self.shared):
            discounts[done] /= np.sqrt(1 + self._group_sums(row * discounts[done]))
            discounts[done + 1 :] -= discounts[done] * self._group_sums(
                discounts[done] * self.shared[done + 1 :]
            )
        return discounts

    def times(self, values: Floats) -> Floats:
        """The inverse covariance times `values` (…, n)."""
        weighted = self.weights * values
        for row in self.discounts:
            weighted -= row * self._group_sums(row * values)
        return weighted

    def totals(self, values: Floats) -> Floats:
        """(…, n) to (…, groups), in the order of their numbers."""
        return np.add.reduceat(values[..., self._order], self.starts, axis=-1)

    def _group_sums(self, values: Floats) -> Floats:
        """At each point, the sum over its group."""
        return self.totals(values).take(self._place, axis=-1)

    @cached_property
    def starts(self) -> Ints:
        """How many points the groups before each one have."""
        return np.flatnonzero(np.diff(self.group[self._order], prepend=-1))

    @cached_property
    def _order(self) -> Ints | slice:
        return np.argsort(self.group, kind="stable") if (np.diff(self.group) < 0).any() else slice(None)

    @cached_property
    def _place(self) -> Ints:
        return np.searchsorted(self.group[self._order][self.starts], self.group)
