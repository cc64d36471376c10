"""Is the star modulated? From the sinusoids found and the binned series to the verdict."""

from dataclasses import replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.modulation.binning import Binned, Series
from blazhko.analysis.modulation.changes import frequency_offset, period_change_rate, slow_change
from blazhko.analysis.modulation.confounders import PHASE_PER_AMPLITUDE, Confounders
from blazhko.analysis.modulation.periods import count_periods
from blazhko.analysis.modulation.result import Component, Measured, Modulation, Sinusoids
from blazhko.settings.analysis import ModulationSettings

# A change must pass the smallest size that counts by this many errors.
CLEAR_SIGMAS = 2.0


def judge(
    data: Data,
    f0: float,
    binned: Binned,
    found: Sinusoids,
    confounders: Confounders,
    settings: ModulationSettings,
) -> Modulation:
    am, pm = count_periods(found, data, settings.min_cycles)
    # The sinusoids of a modulation's shape are no change without a period, but slower ones are.
    slowest = min((part.frequency for part in am + pm), default=np.inf)
    amplitude = _without(binned.amplitude, [part for part in found.amplitude if part.frequency >= slowest])
    phase = _without(binned.phase, [part for part in found.phase if part.frequency >= slowest])
    weights = amplitude.error**-2
    mean = float(np.average(amplitude.value, weights=weights))
    untested = Modulation(
        verdict="none",
        false_alarm=min((part.false_alarm for part in am + pm), default=found.false_alarm),
        depth_limit=found.depth_limit,
        amplitude=am,
        phase=pm,
        slow_change=bool(am or pm)
        and (_largest_is_left(found.amplitude, am) or _largest_is_left(found.phase, pm)),
        too_short=binned.is_too_short,
        mean_amplitude=Measured(binned.mean_amplitude * mean, binned.mean_amplitude * weights.sum() ** -0.5),
        f0_offset=frequency_offset(phase, data.span),
        amplitude_change=Measured(),
        phase_change=Measured(),
        period_change_rate=Measured(),
    )
    if binned.is_too_short:
        return replace(untested, verdict="blazhko" if am or pm else "none")
    changes = bool(found.amplitude or found.phase) or _changes_slowly(binned, confounders, settings)
    with_drift, of_phase = (
        replace(amplitude, value=amplitude.value + binned.drift),
        confounders.of_phase(phase.bins),
    )
    return replace(
        untested,
        verdict="blazhko" if am or pm else "unresolved" if changes else "none",
        amplitude_change=slow_change(
            with_drift, confounders.within_chunks(amplitude.bins), slope_is_change=True
        )[1],
        phase_change=slow_change(phase, of_phase, slope_is_change=False)[1],
        period_change_rate=period_change_rate(phase, of_phase, f0),
    )


def _changes_slowly(binned: Binned, confounders: Confounders, settings: ModulationSettings) -> bool:
    """Whether amplitude or phase change significantly, and clearly more than the instrument can explain."""
    amplitude, phase, explicable = binned.amplitude_with_drift, binned.phase, confounders.explicable_change()
    tests = (
        (slow_change(amplitude, confounders.of_amplitude(amplitude.bins), slope_is_change=True), explicable),
        (
            slow_change(phase, confounders.of_phase(phase.bins), slope_is_change=False),
            PHASE_PER_AMPLITUDE * explicable,
        ),
    )
    return any(
        chance < settings.false_alarm
        and size.value - CLEAR_SIGMAS * size.error >= max(settings.min_depth, least)
        for (chance, size), least in tests
    )


def _without(series: Series, parts: list[Component]) -> Series:
    value = series.value.copy()
    for part in parts:
        value -= (
            part.size * (series.bins.waves(np.array([part.frequency]))[:, 0] * np.exp(-1j * part.angle)).real
        )
    return replace(series, value=value)


def _largest_is_left(every: list[Component], counted: list[Component]) -> bool:
    return bool(every) and every[0] not in counted
