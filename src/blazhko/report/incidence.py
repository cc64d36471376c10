"""The share of RRab stars that are modulated, against the depth of the modulation.

A plain count would be too low, as noisy light curves hide shallow modulations. So at each depth only the
stars count whose light curves would have shown it.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.stats import binomtest

from blazhko.storage.tables import Table

DEPTHS = (0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5)
CONFIDENCE = 0.95


@dataclass(frozen=True)
class Incidence:
    """Of `n_stars` that would have shown `depth`, `n_modulated` are `blazhko` and at least that deep.

    `low` and `high` bound their share. `n_unresolved` more change by as much, but show no period.
    """

    depth: float
    n_stars: int
    n_modulated: int
    n_unresolved: int
    share: float
    low: float
    high: float


def incidence(catalog: Table, depths: Iterable[float] = DEPTHS) -> list[Incidence]:
    """Stars marked `rejected` are left out, and so are depths that no star reaches."""
    kind, verdict, mark = (np.array(catalog[key], object) for key in ("variable_type", "modulation", "mark"))
    found = []
    for depth in depths:
        counts = (kind == "RRab") & (mark != "rejected") & (catalog["depth_limit"] <= depth)
        if n_stars := int(counts.sum()):
            modulated = int(np.sum(counts & (verdict == "blazhko") & (catalog["am_depth"] >= depth)))
            changing = int(
                np.sum(counts & (verdict == "unresolved") & (catalog["amplitude_change"] >= depth))
            )
            low, high = binomtest(modulated, n_stars).proportion_ci(CONFIDENCE, "wilson")
            found.append(Incidence(depth, n_stars, modulated, changing, modulated / n_stars, low, high))
    return found
