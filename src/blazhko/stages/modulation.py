"""Test for a modulation, time the star, and put what is found into the model."""

import logging
from dataclasses import replace

import numpy as np

from blazhko.analysis.modulation.findings import Outcome, find_modulation
from blazhko.arrays import Ints
from blazhko.settings import Settings
from blazhko.stages.records import Setup, as_record, to_data, to_observer
from blazhko.stages.stored_model import to_pilot
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

log = logging.getLogger(__name__)

# The stored periodogram keeps the highest value in each of this many cells, even in log frequency.
N_CELLS = 600


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, stored = tables["lightcurve"], tables["pilot_model"]
    data = to_data(lightcurve, Setup.of(stored))
    pilot, least = to_pilot(stored, data), settings.modulation.min_depth
    if data.is_continuous:
        # Rounded times beat with an even cadence, which swings the phase by up to this much.
        least = max(
            least, 2 * np.pi * pilot.plan.f0 * (lightcurve.meta.get("time_rounding") or 0) / np.sqrt(6)
        )
    outcome = find_modulation(
        data,
        pilot,
        to_observer(lightcurve, data),
        replace(settings.modulation, min_depth=least),
        not stored.meta["f0_given"],
        stored.meta["f0_alias"],
    )
    for each in outcome.findings.sinusoids:
        log.info("modulation: %.5g d, false-alarm probability %.2g", each.period.value, each.peak.false_alarm)
    kept = _highest_in_cells(outcome)
    columns = {
        "quantity": ["shape"] * kept.size,
        "frequency": outcome.frequency[kept],
        "power": outcome.power[kept],
        "threshold": np.full(kept.size, outcome.threshold),
    }
    meta = {name: as_record(getattr(outcome, name)) for name in ("findings", "timing", "plan")}
    return {"modulation_spectrum": Table("modulation_spectrum", columns, meta)}


def _highest_in_cells(outcome: Outcome) -> Ints:
    position = np.log(outcome.frequency / outcome.frequency[:1])
    cell = (N_CELLS * position / (position[-1:] + 1e-9)).astype(int)
    order = np.lexsort((-outcome.power, cell))
    return order[np.unique(cell[order], return_index=True)[1]]
