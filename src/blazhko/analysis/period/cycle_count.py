"""Count the cycles between phases that are known only within a cycle, while the period may change.

The phase is a line, a parabola and the sum of a period that walks at random. Starting where the data are
densest, each further phase is foretold from those before it, and every count that could fit is followed on.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import logsumexp

from blazhko.analysis.significance import FALSE_ALARM
from blazhko.arrays import Bools, Floats, Ints
from blazhko.instruments import YEAR

DECADE = 10 * YEAR
# In cycles: how far the phase strays in a decade, from the steadiest stars to RR Lyr and the RRc stars.
WANDERS = (0.003, 0.03, 0.1, 0.3, 1.0, 3.0)
# In cycles: how it scatters from one night to the next, how it swings over some weeks, and how the clocks
# of the observers differ, as by summer time.
SCATTERS = (
    (0.003, 0.0, 0.0),
    (0.012, 0.0, 0.0),
    (0.04, 0.0, 0.0),
    (0.003, 0.012, 0.0),
    (0.006, 0.05, 0.0),
    (0.006, 0.0, 0.05),
)
SWING_DAYS = 10.0
# A steady change of 1 d in a million years bends the phase by about this many cycles in a decade.
BEND = 0.07
# The share of the phases that are simply wrong, as from a clock set to local time.
WRONG = 0.01
# The most counts that are tried for one step, and about the most numbers that are kept for each kind of star.
MOST_BRANCHES, BEAM = 41, 4000


@dataclass(frozen=True)
class Count:
    """`phase` has its whole cycles. `is_fixed` is False where another count fits too, as `rival` does.

    `evidence` is the log of the likelihood over that of random phases.
    """

    time: Floats
    phase: Floats
    is_fixed: Bools
    rival: Floats
    evidence: float
    _weights: Floats
    _wander: float
    _slope: float
    _origin: float

    def course(self, time: Floats) -> Floats:
        """The smooth phase at any times."""
        return _covariance(time, self.time, self._origin, self._wander, self._slope) @ self._weights


def count_cycles(
    time: Floats, phase: Floats, error: Floats, slope: float, shares: Floats | None = None
) -> Count:
    """`slope` is how far the frequency may be off. `shares` (observers, n) say whose each phase is."""
    order = _outwards(time)
    same_clock = np.ones((time.size, time.size)) if shares is None else shares.T @ shares
    scatters = [each for each in SCATTERS if not each[2] or np.ptp(same_clock) > 0.5]
    origin, kinds = time[order[0]], list(product(WANDERS, scatters))
    nearness = np.exp(-(((time[:, None] - time) / SWING_DAYS) ** 2) / 2)
    smooth = {wander: _covariance(time, time, origin, wander, slope) for wander in WANDERS}
    covariances = np.array(
        [
            smooth[wander] + np.diag(error**2 + quick**2) + slow**2 * nearness + clock**2 * same_clock
            for wander, (quick, slow, clock) in kinds
        ]
    )
    roots = np.linalg.cholesky(covariances[:, order][:, :, order])
    log_likelihood, cycles, is_wrong = _follow(roots, phase[order] - phase[order[0]])
    cycles = cycles.reshape(-1, time.size)[:, np.argsort(order)]
    is_wrong = is_wrong.reshape(-1, time.size)[:, np.argsort(order)]

    chances = np.exp(log_likelihood.ravel() - logsumexp(log_likelihood))
    best = int(chances.argmax())
    differs = (cycles != cycles[best]) & ~is_wrong[best] & ~is_wrong
    rival = int((chances * differs.any(axis=1)).argmax())
    kind, good = best // log_likelihood.shape[1], ~is_wrong[best]
    weights, whole = np.zeros(time.size), phase + cycles[best]
    weights[good] = np.linalg.solve(covariances[kind][good][:, good], whole[good])
    # The first phase is anywhere in the cycle for a star as for chance.
    evidence = float(logsumexp(log_likelihood) - np.log(len(kinds)))
    is_fixed = chances @ differs < FALSE_ALARM
    return Count(
        time, whole, is_fixed, phase + cycles[rival], evidence, weights, kinds[kind][0], slope, origin
    )


def _follow(roots: Floats, phase: Floats) -> tuple[Floats, Floats, Bools]:
    """A beam search. For each kind of star and each count: its log likelihood, cycles and wrong phases."""
    (n_kinds, size), kind = roots.shape[:2], np.arange(len(roots))[:, None]
    total, width = np.zeros((n_kinds, 1)), int(np.clip(BEAM // size, 20, 300))
    # What each phase added to the forecast in units of its deviation, its cycles, and whether it was wrong.
    history = np.zeros((n_kinds, 1, 3, size))
    for step in range(1, size):
        deviation = roots[:, step, step, None, None]
        miss = phase[step] - history[:, :, 0, :step] @ roots[:, step, :step, None]
        reach = int(min(3 * deviation.max() + 0.5, MOST_BRANCHES // 2))
        cycles = np.arange(-reach, reach + 1) - np.rint(miss)
        news = (miss + cycles) / deviation
        density = (1 - WRONG) * np.exp(-(news**2) / 2) / (np.sqrt(2 * np.pi) * deviation)
        by_chance = np.where(np.arange(-reach, reach + 1), 1e-300, WRONG)
        totals = (total[:, :, None] + np.log(density + by_chance)).reshape(n_kinds, -1)
        kept = np.argsort(-totals, axis=1)[:, :width]
        kept = kept[:, (totals[kind, kept] > totals.max() - 40).any(axis=0)]
        total, history = totals[kind, kept], history[kind, kept // (2 * reach + 1)]
        is_wrong = density < by_chance
        for row, values in enumerate((news * ~is_wrong, cycles, is_wrong)):
            history[:, :, row, step] = values.reshape(n_kinds, -1)[kind, kept]
    return total, history[:, :, 1], history[:, :, 2] > 0


def _outwards(time: Floats) -> Ints:
    """From the time with the nearest neighbours, always across the shortest gap."""
    distances = np.abs(time[:, None] - time)
    first = last = int(np.sort(distances, axis=1)[:, : 2 + time.size // 4].sum(axis=1).argmin())
    order, gaps = [first], np.diff(time, prepend=-np.inf, append=np.inf)
    while len(order) < time.size:
        is_earlier = gaps[first] < gaps[last + 1]
        first, last = first - is_earlier, last + (not is_earlier)
        order.append(first if is_earlier else last)
    return np.array(order)


def _covariance(left: Floats, right: Floats, origin: float, wander: float, slope: float) -> Floats:
    x, y = ((each - origin) / DECADE for each in (left[:, None], right))
    return 1 + (slope * DECADE) ** 2 * x * y + (BEND * x * y) ** 2 + wander**2 * period_walk(x, y)


def period_walk(x: Floats, y: Floats) -> Floats:
    """The covariance of a phase whose slope walks at random, to both sides from 0. Its variance at 1 is 1."""
    near, far = np.minimum(np.abs(x), np.abs(y)), np.maximum(np.abs(x), np.abs(y))
    return (x * y > 0) * near**2 * (3 * far - near) / 2
