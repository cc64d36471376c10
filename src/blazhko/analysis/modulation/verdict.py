"""Is the star modulated? The periods of its amplitude and phase, and the verdict."""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.fitting.problem import SCALE_PRIOR, Data
from blazhko.analysis.folding import fold_orders
from blazhko.analysis.modulation.binning import Binned, Series
from blazhko.analysis.modulation.sinusoids import (
    MIN_BINS,
    Component,
    Nuisance,
    PeriodSearch,
    aperiodic_change,
)
from blazhko.arrays import Floats
from blazhko.settings.analysis import ModulationSettings

# Cycles that a further period must cover, once the star has a primary one.
SECONDARY_CYCLES = 1.5
YEAR, SEASONAL_PRIOR = 365.25, 0.01


@dataclass(frozen=True)
class Modulation:
    """`amplitude` (relative) and `phase` (radians) list the periods that count, strongest first."""

    verdict: str
    false_alarm: float
    amplitude: list[Component]
    phase: list[Component]
    slow_change: bool
    mean_amplitude: float
    mean_amplitude_err: float
    f0_offset: float  # the mean pulsation frequency less the model's f0
    f0_err: float


def measure_modulation(
    data: Data, binned: Binned, f0: float, artefacts: list[float], settings: ModulationSettings
) -> Modulation:
    """`artefacts` are frequencies of the instrument, whose beat with f0 is no modulation."""
    level = float(np.average(binned.amplitude.value, weights=binned.amplitude.error**-2))
    amplitude = replace(
        binned.amplitude, value=binned.amplitude.value / level, error=binned.amplitude.error / level
    )
    phase, mean_err = binned.phase, float((binned.amplitude.error**-2).sum() ** -0.5)
    if min(amplitude.value.size, phase.value.size) < MIN_BINS:
        return Modulation("none", np.nan, [], [], False, level, mean_err, *_mean_frequency(phase, data.span))

    highest = min(1 / settings.min_period, 0.45 / binned.width)
    changed, searches = False, []
    for series, has_steps in ((amplitude, True), (phase, False)):
        nuisance = _nuisance(data, series, f0, has_steps)
        chance, size = aperiodic_change(series, nuisance, slope_is_change=has_steps)
        changed |= chance < settings.false_alarm and size >= settings.min_depth
        searches.append(PeriodSearch(series, nuisance, highest))
        searches[-1].run(settings.false_alarm, settings.min_depth)

    def counted(
        amplitude: list[Component], phase: list[Component]
    ) -> tuple[list[Component], list[Component]]:
        def is_beat(part: Component) -> bool:
            return any(abs(abs(f - f0) - part.frequency) < 0.005 * f + 1 / data.span for f in artefacts)

        amplitude, phase = ([part for part in parts if not is_beat(part)] for parts in (amplitude, phase))
        am = _periods(amplitude, phase, data.span, settings.min_cycles)
        # An orbit or an irregular period change also swings the phase, so phase alone needs more proof.
        return am, _periods(phase, amplitude, data.span, settings.min_cycles + (not am))

    by_amplitude, by_phase = searches
    if any(counted(by_amplitude.components(), by_phase.components())):
        for search in searches:
            search.look_deeper(settings.false_alarm, settings.min_depth)
    if data.n_chunks > 1:
        # What is left of a step multiplies the modulation, where the search let it add.
        steps = amplitude.bins.shares(data.chunk) @ by_amplitude.nuisance_coefficients()[: data.n_chunks]
        by_amplitude.rescale(np.exp(np.average(steps, weights=amplitude.error**-2) - steps))
    # The mean over whole cycles, which the mean over the data is not.
    mean = np.average(by_amplitude.series.value - by_amplitude.periodic_part(), weights=amplitude.error**-2)
    every_am = [
        replace(
            part, size=part.size / mean, size_err=np.hypot(part.size_err, part.size * mean_err / level) / mean
        )
        for part in by_amplitude.components()
    ]
    every_pm = by_phase.components()
    am, pm = counted(every_am, every_pm)
    changed |= bool(every_am or every_pm)
    slow = any(every and every[0] not in kept for every, kept in ((every_am, am), (every_pm, pm)))
    return Modulation(
        "blazhko" if am or pm else "unresolved" if changed else "none",
        min((part.false_alarm for part in am + pm), default=min(s.lowest_false_alarm for s in searches)),
        am,
        pm,
        slow and bool(am or pm),
        level * mean,
        mean_err,
        *_mean_frequency(replace(phase, value=phase.value - by_phase.periodic_part()), data.span),
    )


def _nuisance(data: Data, series: Series, f0: float, has_steps: bool) -> Nuisance:
    """Each chunk's scale, the beats of harmonics that fold onto the first, and the seasons on the ground."""
    columns: list[Floats] = [np.empty((series.value.size, 0))]
    priors = []
    if has_steps and data.n_chunks > 1:
        columns.append(series.bins.shares(data.chunk))
        priors += [SCALE_PRIOR] * data.n_chunks
    for order in fold_orders(f0, data.cadence, reach=0.5, most=100):
        angle = 2 * np.pi * order * f0 * (data.time - data.epoch)
        columns.append(np.column_stack([series.bins.average(wave(angle)) for wave in (np.cos, np.sin)]))
        priors += [2 / max(order - 1, 1) ** 2] * 2
    if not data.cadence and data.span > YEAR:
        columns.append(series.bins.waves(np.array([1, 2]) / YEAR).view(float))
        priors += [SEASONAL_PRIOR] * 4
    return Nuisance(np.hstack(columns), np.array(priors))


def _periods(
    components: list[Component], other: list[Component], span: float, min_cycles: float
) -> list[Component]:
    """Those that are not just part of the shape of a larger one, with the primary first.

    The primary covers `min_cycles`, and has passed the strict test or shows in the `other` series too.
    """
    own = [
        part
        for rank, part in enumerate(components)
        if part.frequency * span >= min(SECONDARY_CYCLES, min_cycles)
        and not any(_belongs_to(part, larger, span, min_cycles) for larger in components[:rank])
    ]
    for part in own:
        shared = any(abs(part.frequency - twin.frequency) * span < 0.5 for twin in other)
        if part.frequency * span >= min_cycles and (part.proven or shared):
            return [part, *(rest for rest in own if rest is not part)]
    return []


def _belongs_to(part: Component, larger: Component, span: float, min_cycles: float) -> bool:
    ratio = part.frequency / larger.frequency
    if ratio > 1 and larger.frequency * span < min_cycles:
        # A smooth change without a period needs a tail of ever smaller and quicker sinusoids.
        return bool(part.size * ratio**2 < 2 * larger.size)
    multiple = round(ratio)
    allowance = 0.3 / span + 3 * np.hypot(part.frequency_err, multiple * larger.frequency_err)
    return bool(2 <= multiple <= 6 and abs(part.frequency - multiple * larger.frequency) < allowance)


def _mean_frequency(phase: Series, span: float) -> tuple[float, float]:
    """The slope of the phase over 2π, and its error with the bins' scatter counted as correlated."""
    time, weights = phase.bins.time, phase.error**-2
    if time.size < 3:
        return 0.0, float(np.sqrt(12 / weights.sum()) / (2 * np.pi * span))
    centred = time - np.average(time, weights=weights)
    spread = weights @ centred**2
    slope = (weights * centred) @ phase.value / spread
    residual = (phase.value - np.average(phase.value, weights=weights) - slope * centred) / phase.error
    scatter = residual @ residual + 1e-300
    memory = float(np.clip(residual[1:] @ residual[:-1] / scatter, 0, 0.999))
    inflation = min((1 + memory) / (1 - memory), time.size / 3)
    return float(slope / (2 * np.pi)), float(
        np.sqrt(inflation * scatter / (time.size - 2) / spread) / (2 * np.pi)
    )
