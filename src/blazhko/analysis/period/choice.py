"""Settle on a period, or say that the data do not fix one.

A few years of a survey fold on one constant period. Campaigns and decades need not: their period is sought in
the best-observed stretches too, and each candidate is followed outwards from there, cycle by cycle.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.period.cycle_count import DECADE
from blazhko.analysis.period.result import Period
from blazhko.analysis.period.runs import Runs
from blazhko.analysis.period.search import FAST, PeriodSearch
from blazhko.analysis.period.track import Track, follow
from blazhko.analysis.sampling import night_starts
from blazhko.analysis.significance import FALSE_ALARM
from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.instruments import YEAR
from blazhko.model.delay import Delay
from blazhko.settings.analysis import SelectSettings

# The lengths of the stretches in days, and the candidates that each gives.
STRETCHES, CANDIDATES = (np.inf, 3000.0, 700.0, 200.0), 3
# Points are averaged over this many days, or over this share of a quick star's cycle.
VISIT, VISIT_CYCLES = 0.0125, 0.06
# The search has tried about this many ranges as wide as the one in which cycles are counted.
TRIALS = 200
# A rival within this much of the log likelihood is an alias. Two fits of one period differ by as much.
CLEAR_MARGIN = 15.0
# Nights that cover only the maximum fit many shapes. So each sign in a candidate's favour, such as
# the shape of an RR Lyrae star, counts for this much.
BENEFIT_OF_DOUBT = 30.0
# Fewer sparse points make too few phases to count by.
FEWEST_POINTS = 100
# The splines follow a smaller change of the phase unaided, in cycles.
SMALL_DELAY = 0.05
# Beyond a gap that cannot be counted across, up to this share of the nights is left out.
MOST_UNCOUNTED = 0.25


def find_period(data: Data, settings: SelectSettings, given: float | None = None) -> Period:
    """Raises InputError if there is no pulsation in the range of the settings, or near a `given` f0."""
    try:
        steady: Period | InputError = Period(*PeriodSearch(data, settings, given).best())
    except InputError as error:
        steady = error
    if _needs_counting(data) and (counted := _counted(data, settings, given, steady)):
        return counted
    f0 = steady.f0 if isinstance(steady, Period) else 0
    # One night that shows two cycles fixes the period by itself.
    if data.is_campaign and not given and f0 * _longest_night(data) < 2 and _varies_in_nights(data, settings):
        n_nights = _nights(data).size
        raise InputError(
            f"the period is undetermined: {n_nights} night{'s' * (n_nights > 1)} in {data.span:.4g} d cannot "
            "tell one from the others that fit; give the period, or add nights that lie close together",
            "undetermined_period",
        )
    if isinstance(steady, InputError):
        raise steady
    return steady


def _varies_in_nights(data: Data, settings: SelectSettings) -> bool:
    """By clearly more than from one point to the next, in a typical run."""
    sizes = np.array([(data.mag[run].std(), np.diff(data.mag[run]).std()) for run in data.dense_runs])
    return bool(sizes.size and np.median(sizes[:, 0] - sizes[:, 1]) > settings.min_amplitude / 2)


def _needs_counting(data: Data) -> bool:
    gap = max((end - begin for begin, end in data.long_gaps), default=0)
    if data.is_continuous:
        return gap > 0
    is_long = data.span > 1.5 * DECADE or gap > 1.5 * YEAR
    return data.is_campaign or (is_long and data.n_moments >= FEWEST_POINTS)


def _counted(
    data: Data, settings: SelectSettings, given: float | None, steady: Period | InputError
) -> Period | None:
    """None if the phases line up no better than they may by chance."""
    found = steady.f0 if isinstance(steady, Period) else None
    if data.is_continuous and (given or not found):
        return None
    known = given or (found if data.is_continuous else None)
    runs = Runs.of(data, VISIT_CYCLES / found if found and found > FAST else VISIT)
    times, tracks = runs.time[runs.starts] + data.epoch, []
    for first, last in _stretches(data):
        for frequency in [known] if known else _candidates(data, first, last, settings):
            tracks.append(follow(runs, frequency, (times >= first) & (times <= last)))
    tracks = [track for track in tracks if track.count and (track.is_fundamental or known)]

    def is_coherent(track: Track) -> bool:
        return data.is_continuous or _is_coherent(track, bool(given))

    def is_steadys(track: Track) -> bool:
        """Unless nights are dense, the search at a constant period is the keener judge of aliases."""
        return bool(found and not data.is_campaign and abs(track.frequency - found) < track.reach)

    def merit(track: Track) -> float:
        favours = is_coherent(track), track.is_like_rr_lyrae, is_steadys(track)
        return track.evidence + BENEFIT_OF_DOUBT * sum(favours)

    best = max(tracks, key=merit, default=None)
    if not (best and is_coherent(best)) or (best.amplitude < settings.min_amplitude and not known):
        return None
    period = _period_of(data, best, given)
    if isinstance(steady, Period) and is_steadys(best):
        alias = steady.alias
    else:
        alias = _rival(best, sorted(filter(is_coherent, tracks), key=merit, reverse=True))
    return replace(period, alias=period.alias or alias)


def _is_coherent(track: Track, is_given: bool) -> bool:
    """Where no other count fits, the trials of other frequencies are not held against it."""
    assert track.count
    trials = 1 if is_given or track.count.is_fixed.all() else TRIALS
    return track.count.evidence > np.log(trials / FALSE_ALARM)


def _rival(best: Track, others: list[Track]) -> float | None:
    """Nearer frequencies are other counts, which the best track has weighed itself."""
    for track in others:
        is_distinct = abs(track.mean_frequency - best.mean_frequency) > 3 * best.reach
        if is_distinct and track.evidence > best.evidence - CLEAR_MARGIN:
            return track.mean_frequency
    return None


def _period_of(data: Data, track: Track, given: float | None) -> Period:
    count, time, nights = track.count, data.time - data.epoch, _nights(data) - data.epoch
    assert count
    f0, alias, uncounted = track.mean_frequency, None, np.zeros(time.size, bool)
    if not count.is_fixed.all():
        borders = (count.time[1:] + count.time[:-1]) / 2
        is_minor = np.mean(~count.is_fixed[np.searchsorted(borders, nights)]) <= MOST_UNCOUNTED
        if is_minor and not data.is_continuous:
            uncounted = ~count.is_fixed[np.searchsorted(borders, time)]
        else:
            f0, alias = (
                track.frequency + np.polyfit(count.time, each, 1)[0] for each in (count.phase, count.rival)
            )
    f0, counted = given or float(f0), time[~uncounted]
    nodes = np.union1d(count.time.clip(counted[0], counted[-1]), counted[[0, -1]])
    lag = (f0 - track.frequency) * nodes - count.course(nodes)
    delay = Delay(data.epoch, nodes=nodes + data.epoch, wander=(lag - lag.mean()) / f0)
    return Period(
        f0,
        None if given else alias,
        delay if np.ptp(lag) > SMALL_DELAY else None,
        None if data.is_continuous else data.chunk_levels + data.chunk_sizes * track.offsets,
        np.flatnonzero(uncounted),
    )


def _stretches(data: Data) -> list[tuple[float, float]]:
    """Of each length, the one with the most nights. Unbroken data need only their first."""
    nights, found = _nights(data), {}
    for length in STRETCHES[: 1 if data.is_continuous else None]:
        counts = np.searchsorted(nights, nights + length) - np.arange(nights.size)
        first = int(counts.argmax())
        found[counts[first]] = nights[first], nights[first + counts[first] - 1] + 1
    return list(found.values())


def _candidates(data: Data, first: float, last: float, settings: SelectSettings) -> list[float]:
    part = data.merged.part((data.time >= first) & (data.time <= last))
    with suppress(InputError):
        return [candidate.frequency for candidate in PeriodSearch(part, settings, None).rank()[:CANDIDATES]]
    return []


def _nights(data: Data) -> Floats:
    return data.time[night_starts(data.time, 1.0)]


def _longest_night(data: Data) -> float:
    starts = night_starts(data.time, data.span + 1)
    return float((np.maximum.reduceat(data.time, starts) - data.time[starts]).max())
