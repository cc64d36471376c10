"""The warnings in a star's catalog row. docs/outputs.md says what each means."""

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.extras.context import Context
from blazhko.analysis.folding import fold_orders
from blazhko.analysis.modulation.result import Findings
from blazhko.analysis.modulation.verdict import Verdict
from blazhko.arrays import Floats
from blazhko.stages.records import to_plan
from blazhko.storage.tables import Tables

# A modulation period within this share of one of the mission's cycles may be that cycle.
INSTRUMENTAL_MARGIN = 0.05
# A phase that drifts by more cycles than this over the span belongs to another frequency.
MOST_PHASE_DRIFT = 0.25
# Harmonics that fold this near each other are always uncertain, in cycles a day.
FOLD_REACH = 0.05
# The fit can only guess at a longer part of the cycle that no point has seen.
WIDEST_PHASE_GAP = 0.25


def raised_flags(
    tables: Tables, data: Data, found: Findings, verdict: Verdict, context: Context
) -> list[str]:
    plan = to_plan(tables["model"].meta["plan"])
    reach = max(0.5 / plan.basis.spacing, 2 / data.span, FOLD_REACH)
    periods = [each.period.value for each in verdict.periods[:2]]
    change = np.hypot(*np.nan_to_num([found.slow_change.amplitude.value, found.slow_change.phase.value]))
    raised = {
        "no_grid": not data.cadence,
        "folded_harmonics": fold_orders(context.f0, data.cadence, reach, 2 * context.amplitudes.size + 2),
        "extras_at_limit": tables["peaks"].meta["capped"],
        "f0_off": abs(found.f0_offset.value) * data.span > MOST_PHASE_DRIFT,
        "too_short_for_modulation": verdict.word == "none" and np.isnan(found.depth_limit),
        "phase_gap": _widest_gap(plan.cycles(data)[tables["fit"]["used"]]) > WIDEST_PHASE_GAP,
        "geocentric_times": _lacks_position(tables),
        "fragile": verdict.is_fragile,
        "lone_side_peak": any(each.peak.is_lone for each in verdict.periods[:1]),
        **{
            flag: any(abs(period / cycle - 1) < INSTRUMENTAL_MARGIN for period in periods)
            for flag, cycle in (context.mission.cycles if context.mission else {}).items()
        },
        "phase_only": verdict.word == "blazhko" and not any(each.amplitude for each in verdict.periods),
        "slow_change": verdict.word == "blazhko" and change > verdict.periods[0].size,
        "blend": context.blend_period,
    }
    earlier = tables["lightcurve"].meta.get("flags", []) + tables["selection"].meta["flags"]
    return [*earlier, *(flag for flag, is_raised in raised.items() if is_raised)]


def _widest_gap(cycles: Floats) -> float:
    phase = np.sort(cycles % 1)
    return float(np.diff(phase, append=phase[0] + 1).max())


def _lacks_position(tables: Tables) -> bool:
    """Whether the times are known to be uncorrected, or show the Earth's orbit."""
    barycentric = tables["lightcurve"].meta.get("barycentric")
    if barycentric is None:
        return bool(tables["modulation_spectrum"].meta["timing"]["shows_earths_orbit"])
    return not barycentric
