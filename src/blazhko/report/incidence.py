"""The share of RRab stars that are modulated, against the depth of the modulation.

A count of all stars is too low, as noisy light curves hide shallow modulations. So at each depth only the
stars count whose `depth_limit` reaches it. Their direct count is still too low, because a deep modulation
raises the star's own limit and so takes it out of the count at shallow depths. The Kaplan–Meier estimator
counts each modulation at its own depth instead, among the stars that reach that depth.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.stats import CensoredData, ecdf, norm

from blazhko.arrays import Bools
from blazhko.storage.csv_export import write_csv
from blazhko.storage.tables import Table

DEPTHS = (0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5)
CONFIDENCE = 0.95
# An interval that is wider than this says little.
WIDEST_USEFUL = 0.35
_FILE_COLUMNS = [
    *("depth", "share", "share_low", "share_high", "n_counted", "among_fewest", "among_most"),
    *("n_stars", "n_modulated", "n_unresolved", "n_found", "n_tested"),
]


@dataclass(frozen=True)
class Share:
    value: float
    low: float
    high: float

    @classmethod
    def of(cls, value: float, n_stars: float) -> "Share":
        """With Wilson's interval. `n_stars` may be an effective number, which is not whole."""
        ratio = norm.ppf((1 + CONFIDENCE) / 2) ** 2 / n_stars
        centre, reach = value + ratio / 2, np.sqrt(ratio * (value * (1 - value) + ratio / 4))
        return cls(value, max((centre - reach) / (1 + ratio), 0), min((centre + reach) / (1 + ratio), 1))

    @property
    def is_useful(self) -> bool:
        return self.high - self.low <= WIDEST_USEFUL

    def __str__(self) -> str:
        return f"{self.value:.1%} ({100 * self.low:.1f}–{100 * self.high:.1f})"


@dataclass(frozen=True)
class Incidence:
    """`share` estimates how many RRab stars are modulated at least as deeply as `depth`.

    It rests on the modulations that deep: `among` has for each, from the deepest down, the number of stars
    that it is counted among. Of the `n_stars` whose limit reaches the depth, `n_modulated` are `blazhko` and
    that deep, which is the share `direct`. `n_unresolved` more change by as much, but show no period.
    `n_found` are `blazhko` and that deep among all tested stars, whatever their limits.
    """

    depth: float
    share: Share
    n_stars: int
    n_modulated: int
    direct: Share
    n_unresolved: int
    among: tuple[int, ...] = ()
    n_found: int = 0


@dataclass(frozen=True)
class Census:
    """The RRab stars: those left out, and of the `n_tested` others those that are `blazhko` or `unresolved`.

    `n_counted` of the `blazhko` ones are at least as deep as their own limit.
    """

    n_rrab: int
    n_rejected: int
    n_untested: int
    n_tested: int
    n_blazhko: int
    n_unresolved: int
    n_counted: int

    @classmethod
    def of(cls, catalog: Table) -> "Census":
        rrab, tested = _is(catalog, "variable_type", "RRab"), _counted_stars(catalog)
        rejected = rrab & _is(catalog, "mark", "rejected")
        blazhko, unresolved = (
            tested & _is(catalog, "modulation", word) for word in ("blazhko", "unresolved")
        )
        counted = blazhko & (catalog["am_depth"] >= catalog["depth_limit"])
        groups = (rrab, rejected, rrab & ~rejected & ~tested, tested, blazhko, unresolved, counted)
        return cls(*(int(group.sum()) for group in groups))


def incidence(catalog: Table, depths: Iterable[float] = DEPTHS) -> list[Incidence]:
    """Stars marked `rejected` are left out, and so are depths that no star reaches."""
    counts, verdict = _counted_stars(catalog), np.array(catalog["modulation"], object)
    if not counts.any():
        return []
    limit = catalog["depth_limit"][counts]
    found = np.where(verdict == "blazhko", np.nan_to_num(catalog["am_depth"]), 0)[counts]
    change = np.where(verdict == "unresolved", catalog["amplitude_change"], 0)[counts]
    # A modulation found below the star's limit was luck, so the star gives only its limit, like the others.
    known = np.maximum(found, limit)
    # SciPy takes lower limits, so the depths change sign.
    at_least = ecdf(CensoredData.right_censored(-known, found < limit)).cdf
    # From the shallowest up, a modulation is counted among its own star and those before it.
    order = np.lexsort((found >= limit, known))
    places = np.flatnonzero((found >= limit)[order])[::-1]

    def at(depth: float) -> Incidence:
        reaches, share = limit <= depth, float(at_least.evaluate(-depth))
        among = tuple((places[known[order][places] >= depth] + 1).tolist())
        n_stars, n_modulated = int(reaches.sum()), int(np.sum(reaches & (found >= depth)))
        # Peto's effective number: as many stars as would leave this many that are known to be shallower.
        n_shallower = n_stars - n_modulated
        n_effective = n_shallower / (1 - share) if n_shallower else n_stars
        direct, n_unresolved = (
            Share.of(n_modulated / n_stars, n_stars),
            int(np.sum(reaches & (change >= depth))),
        )
        estimate, n_found = Share.of(share, n_effective), int(np.sum(found >= depth))
        return Incidence(depth, estimate, n_stars, n_modulated, direct, n_unresolved, among, n_found)

    return [at(depth) for depth in depths if limit.min() <= depth]


def write_incidence(catalog: Table, path: Path) -> None:
    n_tested = Census.of(catalog).n_tested
    write_csv([_file_row(row, n_tested) for row in incidence(catalog)], _FILE_COLUMNS, path)


def _file_row(row: Incidence, n_tested: int) -> dict[str, object]:
    shares = (round(float(share), 5) for share in (row.share.value, row.share.low, row.share.high))
    among = len(row.among), min(row.among, default=None), max(row.among, default=None)
    cells = (
        row.depth,
        *shares,
        *among,
        row.n_stars,
        row.n_modulated,
        row.n_unresolved,
        row.n_found,
        n_tested,
    )
    return dict(zip(_FILE_COLUMNS, cells, strict=True))


def _counted_stars(catalog: Table) -> Bools:
    is_tested = np.isfinite(catalog["depth_limit"])
    return _is(catalog, "variable_type", "RRab") & ~_is(catalog, "mark", "rejected") & is_tested


def _is(catalog: Table, column: str, word: str) -> Bools:
    return np.array(catalog[column], object) == word
