"""A modulation as columns of the catalog, and as a table of its periods."""

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.modulation.evidence import Evidence
from blazhko.analysis.modulation.result import Component, Modulation
from blazhko.stages.records import Record
from blazhko.storage.tables import Table


def modulation_columns(found: Modulation, span: float) -> Record:
    row: Record = {
        "modulation": found.verdict,
        "modulation_p": found.false_alarm,
        "depth_limit": found.depth_limit,
        "n_cycles": span * found.primary.frequency if found.primary else None,
    }
    for name in ("mean_amplitude", "amplitude_change", "phase_change", "period_change_rate"):
        row[name], row[f"{name}_err"] = getattr(found, name).value, getattr(found, name).error
    for prefix, size, parts in (("am", "depth", found.amplitude), ("pm", "amplitude", found.phase)):
        for suffix, part in zip(("", "_2"), parts, strict=False):
            row[f"{prefix}_period{suffix}"], row[f"{prefix}_period{suffix}_err"] = _period(part)
            row[f"{prefix}_{size}{suffix}"], row[f"{prefix}_{size}{suffix}_err"] = part.size, part.size_err
    for am in found.amplitude[:1]:
        for pm in (part for part in found.phase if part.is_twin_of(am, span)):
            # The O−C is greatest where the phase is least.
            row["am_pm_lag"] = ((pm.angle - am.angle) / (2 * np.pi)) % 1 - 0.5
            row["am_pm_lag_err"] = np.hypot(am.angle_err, pm.angle_err) / (2 * np.pi)
    return row


def modulation_table(found: Modulation, data: Data) -> Table:
    rows = []
    for quantity, parts, turn in (("amplitude", found.amplitude, 0.0), ("phase", found.phase, 0.5)):
        for rank, part in enumerate(parts, 1):
            period, period_err = _period(part)
            rows.append(
                {
                    "quantity": quantity,
                    "rank": rank,
                    "period": period,
                    "period_err": period_err,
                    "size": part.size,
                    "size_err": part.size_err,
                    "t_max": data.epoch + period * (part.angle / (2 * np.pi) + turn),
                    "t_max_err": period * part.angle_err / (2 * np.pi),
                    "n_cycles": data.span / period,
                    "false_alarm": part.false_alarm,
                }
            )
    return Table.from_rows("modulation", rows)


def evidence_table(spectra: list[Evidence]) -> Table:
    rows = [
        {"quantity": each.quantity, "frequency": frequency, "power": power, "threshold": each.threshold}
        for each in spectra
        for frequency, power in zip(each.frequency, each.power, strict=True)
    ]
    return Table.from_rows("modulation_spectrum", rows)


def _period(part: Component) -> tuple[float, float]:
    return 1 / part.frequency, part.frequency_err / part.frequency**2
