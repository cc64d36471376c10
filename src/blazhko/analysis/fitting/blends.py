"""Find the eclipses or transits of a neighbour whose light is blended with the star's.

Left in, their harmonics pass for modes, and the one nearest f0 passes for a modulation.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.scatter import SIGMA_OVER_MAD, running_score, without_spikes
from blazhko.analysis.folding import up_to_nyquist
from blazhko.analysis.sampling import BREAK, last_resumption
from blazhko.analysis.significance import NoiseLevel
from blazhko.arrays import Floats, Ints
from blazhko.instruments import identify_mission
from blazhko.spectra.fourier import FourierGrid, highest_peaks

SHORTEST_PERIOD = 0.4
# Three dips line up by chance now and then, so shallow ones need two more.
MIN_EVENTS = 3
# The durations that are tried, in days, and the most of the period that one may take.
DURATIONS, MOST_OF_PERIOD = (0.06, 0.1, 0.16, 0.25, 0.4), 0.16
# A search over some millions of periods, phases and durations reaches 6 in noise.
MIN_SCORE = 8.0
# The dip must stand this far out of the rest of the folded curve, which no sinusoid does.
MIN_CONTRAST = 5.0
# Harmonics of the orbit are sought up to this frequency, in cycles a day.
HIGHEST_HARMONIC = 12.0
# The mask is this much wider than the box, for ingress and egress.
MASK_WIDENING = 1.7


@dataclass(frozen=True)
class Eclipses:
    period: float
    points: Ints


@dataclass(frozen=True)
class _Box:
    period: float
    centre: float  # the time of one event
    duration: float
    score: float

    def offset(self, time: Floats) -> Floats:
        return (time - self.centre + self.period / 2) % self.period - self.period / 2


def find_eclipses(data: Data, deviations: Floats, f0: float) -> Eclipses | None:
    """`deviations` are the residuals over their scatter, positive where the star is too faint."""
    time, values = _away_from_breaks(data.time, without_spikes(deviations))
    if time.size < 100 or np.ptp(time) < MIN_EVENTS * SHORTEST_PERIOD:
        return None
    periods = [
        period
        for period in (*_periods_from_spectrum(time, values, data.cadence), *_periods_from_dips(time, values))
        if SHORTEST_PERIOD < period < np.ptp(time) / 2 and not has_another_clock(period, f0, data)
    ]
    for box in _best_boxes(time, values, np.array(periods))[:4]:
        if (
            box.score > MIN_SCORE
            and (contrast := _contrast(time, values, box)) > MIN_CONTRAST
            and _recurs(time, values, box, contrast)
        ):
            # These periods move the last event of the longest run by up to a duration. Across long gaps,
            # that takes in other counts of the events.
            reach = round(data.span / data.longest_run)
            shifts = np.linspace(-reach, reach, 12 * reach + 1) * box.duration
            nearby = box.period * (1 + shifts / np.ptp(time))
            box = _best_boxes(time, values, nearby)[0]
            return Eclipses(
                box.period, np.flatnonzero(np.abs(box.offset(data.time)) < MASK_WIDENING * box.duration / 2)
            )
    return None


def _away_from_breaks(time: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Downlinks are periodic too, and so are the ramps that follow them."""
    settled = time - last_resumption(time) > BREAK
    return time[settled], values[settled]


def _periods_from_spectrum(time: Floats, values: Floats, cadence: float | None) -> list[float]:
    """Many shallow events make a comb of peaks, which shows when the power at its teeth is summed."""
    grid = FourierGrid(time, up_to_nyquist(HIGHEST_HARMONIC, cadence))
    amplitude = grid.amplitude(values, np.ones(time.size))
    noise = NoiseLevel.of(grid.frequency, amplitude, time.size * float(np.median(np.diff(time))))
    # No single peak, such as a mode's, may rule the sum.
    power = np.minimum((amplitude / noise.at(grid.frequency)) ** 2, 12)
    periods = []
    for n_teeth in (4, 8, 16):
        last = np.arange(min(power.size, int(n_teeth / SHORTEST_PERIOD / grid.step)))
        total = sum(power[(last * tooth + n_teeth // 2) // n_teeth] for tooth in range(1, n_teeth + 1))
        periods += [n_teeth / grid.frequency[peak] for peak in highest_peaks(np.asarray(total), 2)]
    return [period * multiple for period in periods for multiple in (0.5, 1, 2)]


def _periods_from_dips(time: Floats, values: Floats) -> list[float]:
    """A few deep events are each seen by themselves, and lie whole periods apart."""
    score, dips = running_score(time, values, DURATIONS[1]), list[float]()
    while len(dips) < 4 and score[deepest := int(score.argmax())] > 4:
        near = np.abs(time - time[deepest]) < DURATIONS[-1]
        dips.append(np.average(time[near], weights=np.maximum(score[near] - score[deepest] / 2, 0)))
        score[near] = 0
    return [abs(a - b) / cycles for a, b in combinations(dips, 2) for cycles in (1, 2, 3)]


def has_another_clock(period: float, f0: float, data: Data) -> bool:
    """What keeps step with the pulsation is the star's, and what keeps step with a clock the spacecraft's."""
    cycles = period * f0
    slip = abs(cycles - round(cycles))
    # Period doubling scatters about its frequency by some per cent.
    if slip * data.span / period < 0.3 or (cycles < 2.5 and slip < 0.03 * cycles):
        return True
    mission = identify_mission(None, data.cadence)
    ticks = [period / clock.period for clock in mission.clocks if clock.period > BREAK / 2] if mission else []
    return any(abs(count - round(count)) < 0.004 * count and round(count) <= 4 for count in ticks)


def _best_boxes(time: Floats, values: Floats, periods: Floats) -> list[_Box]:
    """For each period the best box, and the best of these first."""
    from astropy.timeseries import BoxLeastSquares

    search, boxes = BoxLeastSquares(time, -values), list[_Box]()
    n_durations = np.searchsorted(DURATIONS, MOST_OF_PERIOD * periods, "right")
    for count in np.unique(n_durations):
        best = search.power(periods[n_durations == count], DURATIONS[:count], objective="snr", oversample=4)
        boxes += map(_Box, best.period.tolist(), best.transit_time, best.duration, best.power)
    return sorted(boxes, key=lambda box: -box.score)


def _contrast(time: Floats, values: Floats, box: _Box) -> float:
    """The dip's height over the scatter of the folded curve, on the dip's own time scale."""
    order = np.argsort(offset := box.offset(time))
    folded = running_score(offset[order], values[order], box.duration)
    height = folded[np.abs(offset[order]).argmin()] - np.median(folded)
    return float(height / (SIGMA_OVER_MAD * np.median(np.abs(folded - np.median(folded))) + 1e-300))


def _recurs(time: Floats, values: Floats, box: _Box, contrast: float) -> bool:
    """Whether most events take part, and not just a glitch or two."""
    inside = np.abs(box.offset(time)) < box.duration / 2
    event = np.unique(np.rint((time[inside] - box.centre) / box.period), return_inverse=True)[1]
    depths = np.bincount(event, values[inside]) / np.bincount(event)
    if depths.size < (MIN_EVENTS if contrast > 2 * MIN_CONTRAST else MIN_EVENTS + 2):
        return False
    # Pairs of shallow events are noisy, so the weaker ones need only be there on the whole.
    weaker = np.sort(depths)[: -max(2, depths.size // 4)] if depths.size > MIN_EVENTS else depths.min()
    return bool(np.mean(weaker) > 0.45 * depths.mean())
