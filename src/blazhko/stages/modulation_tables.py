"""A verdict as columns of the catalog, and as a table of its periods."""

import numpy as np

from blazhko.analysis.modulation.result import Findings, Measured, Oscillation, Sinusoid
from blazhko.analysis.modulation.verdict import Verdict
from blazhko.stages.records import Record
from blazhko.storage.tables import Table


def modulation_columns(found: Findings, verdict: Verdict) -> Record:
    row: Record = {
        "modulation": verdict.word,
        "verdict_reason": verdict.reason,
        "modulation_p": verdict.false_alarm,
        "depth_limit": found.depth_limit,
        **_measured("amplitude_change", found.slow_change.amplitude),
        **_measured("phase_change", found.slow_change.phase),
        **_measured("period_change_rate", found.period_change_rate),
    }
    if not verdict.periods:
        return row
    period = verdict.periods[0].period
    row |= {**_measured("modulation_period", period), "n_cycles": found.span / period.value}
    for quantity, prefix, size in (("amplitude", "am", "depth"), ("phase", "pm", "amplitude")):
        for suffix, (sinusoid, wave) in zip(("", "_2"), _waves(verdict, quantity), strict=False):
            row |= _measured(f"{prefix}_period{suffix}", sinusoid.period)
            row |= _measured(f"{prefix}_{size}{suffix}", Measured(wave.size, wave.size_err))
    for sinusoid, am in _waves(verdict, "amplitude")[:1]:
        if pm := sinusoid.phase:
            # The O−C is greatest where the phase is least.
            row["am_pm_lag"] = ((pm.angle - am.angle) / (2 * np.pi)) % 1 - 0.5
            row["am_pm_lag_err"] = np.hypot(am.angle_err, pm.angle_err) / (2 * np.pi)
    return row


def modulation_table(found: Findings, verdict: Verdict) -> Table:
    rows = [
        {
            "quantity": quantity,
            "rank": rank,
            **_measured("period", sinusoid.period),
            "size": wave.size,
            "size_err": wave.size_err,
            "t_max": found.epoch + sinusoid.period.value * (wave.angle / (2 * np.pi) + turn),
            "t_max_err": sinusoid.period.value * wave.angle_err / (2 * np.pi),
            "n_cycles": found.span / sinusoid.period.value,
            "false_alarm": sinusoid.peak.false_alarm,
        }
        for quantity, turn in (("amplitude", 0.0), ("phase", 0.5))
        for rank, (sinusoid, wave) in enumerate(_waves(verdict, quantity), 1)
    ]
    periods = [
        {
            "frequency": each.frequency.value,
            "frequency_err": each.frequency.error,
            "t_max": found.epoch + each.period.value * _phase_of_maximum(each),
        }
        for each in verdict.periods
    ]
    return Table.from_rows("modulation", rows, {"periods": periods})


def _phase_of_maximum(sinusoid: Sinusoid) -> float:
    """In cycles from the epoch: of the largest amplitude, or if that is steady, of the largest O−C."""
    if sinusoid.amplitude:
        return sinusoid.amplitude.angle / (2 * np.pi)
    return sinusoid.phase.angle / (2 * np.pi) + 0.5 if sinusoid.phase else 0.0


def _waves(verdict: Verdict, quantity: str) -> list[tuple[Sinusoid, Oscillation]]:
    """The primary modulation's first, if this quantity takes part in it, and then the largest."""
    found = [(each, getattr(each, quantity)) for each in verdict.periods if getattr(each, quantity)]
    return sorted(found, key=lambda pair: (pair[0] is not verdict.periods[0], -pair[1].size))


def _measured(name: str, measured: Measured) -> Record:
    return {name: measured.value, f"{name}_err": measured.error}
