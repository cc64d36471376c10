"""Find f0, and fit a quick first model that shows the instrument's faults."""

import logging
from dataclasses import replace

import numpy as np

from blazhko.analysis.fitting.bad_runs import BadRun, further_scatter
from blazhko.analysis.fitting.band_noise import band_noise
from blazhko.analysis.fitting.pilot import Pilot, PilotOptions, first_plan, run_pilot
from blazhko.analysis.fitting.selection import harmonic_limit, knot_ladder
from blazhko.analysis.period.choice import find_period
from blazhko.arrays import Ints
from blazhko.limits import MAX_STEPPED_CHUNKS
from blazhko.settings import Settings
from blazhko.settings.analysis import SelectSettings
from blazhko.stages.records import Setup, stated_errors, to_data
from blazhko.stages.stored_model import pilot_table
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables

log = logging.getLogger(__name__)


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, choices = tables["lightcurve"], settings.select
    setup = _setup(lightcurve, settings)
    data = to_data(lightcurve, setup)
    period = find_period(data, choices, star.f0)
    log.info("pilot: f0 = %.7f /d", period.f0)
    # With τ pinned, the model is the paper's estimator, whose trend is one of its curves.
    options = PilotOptions(
        max_harmonics=harmonic_limit(data, choices),
        outlier_sigma=settings.fit.outlier_sigma,
        follow_instrument=settings.fit.follow_instrument and choices.is_automatic,
    )
    finest = knot_ladder(data, SelectSettings(min_knot_spacing=choices.min_knot_spacing))[0]
    if period.chunk_levels is not None:
        setup = replace(setup, levels=period.chunk_levels.tolist())
        data = to_data(lightcurve, setup)
        if settings.fit.weighted:
            steady = Pilot(data, first_plan(data, period, finest, options), None, options.max_harmonics)
            scatter = further_scatter(data, steady.residual(), stated_errors(lightcurve, setup))
            data = to_data(lightcurve, setup := replace(setup, scatter=scatter.tolist()))
    pilot, bad_runs = run_pilot(data, first_plan(data, period, finest, options), options)
    noise = band_noise(data, pilot, lightcurve.meta.get("chunk_bands"))
    if noise is not None and settings.fit.weighted:
        setup = replace(setup, band_noise=noise.tolist())
        data = to_data(lightcurve, setup)
        pilot, bad_runs = run_pilot(data, first_plan(data, period, finest, options), options)
    table = pilot_table(pilot, setup)
    raised = {
        "ambiguous_period": period.alias,
        "uncounted_gap": period.uncounted.size,
        "bad_nights": any(run.clock_error is None for run in bad_runs),
        "clock_error": any(run.clock_error for run in bad_runs),
        "steps_not_fitted": settings.fit.chunk_steps
        and len(lightcurve.meta["chunks"]) > 1
        and not setup.stepped,
    }
    table.meta.update(
        max_harmonics=options.max_harmonics,
        f0_given=star.f0,
        f0_alias=period.alias,
        left_out=_left_out(lightcurve, period.uncounted, bad_runs),
        flags=[flag for flag, is_raised in raised.items() if is_raised],
    )
    return {"pilot_model": table}


def _left_out(lightcurve: Table, uncounted: Ints, bad_runs: list[BadRun]) -> dict[str, list[str]]:
    """For each chunk, its nights that are left out, and why."""
    time, chunk, notes = lightcurve["time"], np.array(lightcurve["chunk"]), dict[str, list[str]]()
    for label in np.unique(chunk[uncounted]).tolist():
        first, last = time[uncounted[chunk[uncounted] == label]][[0, -1]]
        notes[label] = [f"{first:.1f} to {last:.1f}: the cycles to there cannot be counted"]
    for run in bad_runs:
        cause = "the night does not follow the star's shape"
        if run.offset:
            cause = f"the magnitudes are {run.offset:+.2f} off"
        if run.clock_error:
            side = "late" if run.clock_error > 0 else "early"
            cause = f"the times are {1440 * abs(run.clock_error):.0f} min {side}"
        notes.setdefault(str(chunk[run.points[0]]), []).append(f"{time[run.points[0]]:.1f}: {cause}")
    for label, lines in notes.items():
        log.info("pilot: left out of chunk %s: %s", label, "; ".join(lines))
    return notes


def _setup(lightcurve: Table, settings: Settings) -> Setup:
    has_steps = settings.fit.chunk_steps and 1 < len(lightcurve.meta["chunks"]) <= MAX_STEPPED_CHUNKS
    return Setup(
        epoch=float(lightcurve["time"][0] + lightcurve["time"][-1]) / 2,
        weighted=settings.fit.weighted and bool(np.isfinite(lightcurve["mag_err"]).all()),
        stepped=has_steps or bool(lightcurve.meta.get("chunk_bands")),
    )
