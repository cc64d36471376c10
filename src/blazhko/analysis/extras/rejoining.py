"""Tie the chunks' scales together by the side peaks of a modulation that the splines have missed.

Across the pause between two chunks, curves that change within days say little about a step. A side peak
keeps its phase for much longer, and so does. The peaks serve only for that here, and the harmonic model
is returned without them. So the scales do not depend on whether the user pre-whitens, and an extra
frequency need never move f0's curves by more than its own size.
"""

from dataclasses import replace

from blazhko.analysis.data import Data
from blazhko.analysis.extras.peaks import Peak, PeakFinder
from blazhko.analysis.extras.prewhitening import fitted_apart, has_room, search_limits
from blazhko.analysis.fitting.instrument import Instrument
from blazhko.analysis.fitting.problem import Fitted, Problem
from blazhko.errors import InputError
from blazhko.settings.analysis import PrewhitenSettings

# Scales with smaller errors than this are not worth another fit.
WELL_TIED = 5e-4
# Side peaks lie within this share of f0 from their harmonic. The known modes and period doubling lie further.
SIDE_PEAK_SHARE = 0.3


def rejoin_chunks(data: Data, fitted: Fitted) -> Fitted:
    """`fitted`, with the scales and offsets that a fit with its side peaks gives."""
    plan = fitted.plan
    if plan.tau_pinned or not data.is_continuous or plan.instrument.scale_err.max() < WELL_TIED:
        return fitted
    peaks = _side_peaks(data, fitted)
    if not peaks or not has_room(fitted, peaks):
        return fitted
    try:
        instrument = _instrument_with(data, fitted, peaks)
    except InputError:
        return fitted
    return Problem(data, replace(plan, instrument=instrument)).as_planned()


def _instrument_with(data: Data, fitted: Fitted, peaks: list[Peak]) -> Instrument:
    problem = Problem(data, fitted_apart(data, fitted, peaks).plan)
    # Relieved of their side peaks, the harmonics' curves grow stiffer, and it is that which ties the chunks.
    problem.tune_tau()
    return problem.rejoined()


def _side_peaks(data: Data, fitted: Fitted) -> list[Peak]:
    defaults, harmonics = PrewhitenSettings(), fitted.plan.frequencies[: fitted.plan.n_harmonics]
    found, _ = PeakFinder(data, fitted, *search_limits(data, defaults)).find(fitted, defaults.max_extra)
    return [
        peak for peak in found if abs(harmonics - peak.frequency).min() < SIDE_PEAK_SHARE * fitted.plan.f0
    ]
