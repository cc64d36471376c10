"""Find f0, and fit a quick first model that shows the instrument's faults."""

import logging

import numpy as np

from blazhko.analysis.fitting.pilot import PilotOptions, run_pilot
from blazhko.analysis.fitting.selection import harmonic_limit, knot_ladder
from blazhko.analysis.period.cycle_count import count_cycles
from blazhko.analysis.period.search import find_period
from blazhko.limits import MAX_STEPPED_CHUNKS
from blazhko.settings import Settings
from blazhko.settings.analysis import SelectSettings
from blazhko.stages.records import Setup, to_data
from blazhko.stages.stored_model import pilot_table
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

log = logging.getLogger(__name__)


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, choices = tables["lightcurve"], settings.select
    setup = _setup(lightcurve, settings)
    data = to_data(lightcurve, setup)
    period = find_period(data, choices, star.f0)
    if not star.f0:
        period = count_cycles(data, period)
    log.info("pilot: f0 = %.7f /d", period.f0)
    # With τ pinned, the model is the paper's estimator, whose trend is one of its curves.
    options = PilotOptions(
        max_harmonics=harmonic_limit(data, choices),
        outlier_sigma=settings.fit.outlier_sigma,
        follow_instrument=settings.fit.follow_instrument and choices.is_automatic and data.is_continuous,
    )
    finest = knot_ladder(data, SelectSettings(min_knot_spacing=choices.min_knot_spacing))[0]
    table = pilot_table(run_pilot(data, period.f0, finest, options), setup)
    raised = {
        "ambiguous_period": period.alias,
        "steps_not_fitted": settings.fit.chunk_steps
        and len(lightcurve.meta["chunks"]) > 1
        and not setup.stepped,
    }
    table.meta.update(
        max_harmonics=options.max_harmonics,
        f0_given=star.f0,
        f0_alias=period.alias,
        flags=[flag for flag, is_raised in raised.items() if is_raised],
    )
    return {"pilot_model": table}


def _setup(lightcurve: Table, settings: Settings) -> Setup:
    has_steps = settings.fit.chunk_steps and 1 < len(lightcurve.meta["chunks"]) <= MAX_STEPPED_CHUNKS
    return Setup(
        epoch=float(lightcurve["time"][0] + lightcurve["time"][-1]) / 2,
        weighted=settings.fit.weighted and bool(np.isfinite(lightcurve["mag_err"]).all()),
        stepped=has_steps or bool(lightcurve.meta.get("chunk_bands")),
    )
