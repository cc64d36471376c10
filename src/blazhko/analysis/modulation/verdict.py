"""Is the star modulated? The one place where the findings of the test become a verdict."""

from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from blazhko.analysis.classification import Kind
from blazhko.analysis.modulation.confounders import PHASE_PER_AMPLITUDE
from blazhko.analysis.modulation.result import Findings, Measured, Sinusoid, SlowChange
from blazhko.settings.analysis import ModulationSettings

TIMING_CAUSES: dict[str | None, str] = {
    "period_change": "a steady change of the period",
    "orbit": "what may be an orbit",
    "irregular": "an irregular change of the period",
}
# The shape of a modulation has faded by this harmonic. Any frequency lies near some high multiple.
HIGHEST_MULTIPLE = 6
# A deep change that has not repeated is followed only roughly, and leaves swings of up to this share of it.
REMNANT = 0.1


@dataclass(frozen=True)
class Verdict:
    """`periods` are those of a `blazhko` star, with the primary first, or else one that was set by hand."""

    word: str
    reason: str
    false_alarm: float
    is_fragile: bool
    periods: list[Sinusoid] = field(default_factory=list)


def judge(found: Findings, kind: Kind, settings: ModulationSettings) -> Verdict:
    if not settings.period:
        return _by_the_evidence(found, kind, settings)
    given, *others = found.sinusoids
    rest = _by_the_evidence(replace(found, sinusoids=others), kind, settings)
    chance = given.peak.false_alarm
    # A period that is known from elsewhere need not prove itself by repeating.
    fault = (
        "it may be noise"
        if chance >= settings.false_alarm
        else _why_not_the_stars(given) or _why_not_blazhko(given, kind, replace(settings, min_cycles=0))
    )
    if not fault:
        further = [each for each in rest.periods if not _is_combination(each, [given], found.span)]
        return Verdict(
            "blazhko", f"{_describe(given)}, a period set by hand.", chance, False, [given, *further]
        )
    changes = rest.word != "none" or (chance < settings.false_alarm and not _why_not_the_stars(given))
    reason = f"The period set by hand, {settings.period:g} d ({_chance(chance)}), does not count: {fault}."
    reason += f" {rest.reason}" * (rest.word != "none")
    return Verdict("unresolved" if changes else "none", reason, chance, False, [given])


def _by_the_evidence(found: Findings, kind: Kind, settings: ModulationSettings) -> Verdict:
    strongest_first = sorted(found.sinusoids, key=lambda sinusoid: -sinusoid.size)
    own = [each for each in strongest_first if not _why_not_the_stars(each)]
    change, peak = found.slow_change, found.best_left
    unrepeated = [each.depth for each in own if each.cycles_covered < settings.min_cycles]
    if change.false_alarm < settings.false_alarm and _is_clear(change.amplitude, change.explicable):
        unrepeated.append(change.amplitude.value)
    own = [each for each in own if each.size > REMNANT * max(unrepeated, default=0)]
    periods = [each for rank, each in enumerate(own) if not _is_combination(each, own[:rank], found.span)]
    false_alarm = min(
        (each.peak.false_alarm for each in strongest_first), default=found.best_left.false_alarm
    )

    faults = [(each, _why_not_blazhko(each, kind, settings)) for each in periods]
    doubt = next((f"{_describe(each)}, but {fault}." for each, fault in faults if fault), "")
    if proven := [each for each, fault in faults if not fault]:
        main = proven[0]
        reason = f"{_describe(main)}, over {main.cycles_covered:.1f} observed cycles. {doubt}".strip()
        return Verdict("blazhko", reason, main.peak.false_alarm, main.peak.is_fragile, proven)

    if doubt:
        return Verdict("unresolved", doubt, false_alarm, periods[0].peak.is_fragile)

    changing = _changing(
        replace(change, phase=Measured()) if found.timing else change,
        max(found.min_depth, settings.min_depth),
    )
    is_fragile = peak.is_fragile or (change.is_fragile and bool(changing))
    if changing and change.false_alarm < settings.false_alarm:
        reason = (
            f"No period is proven, but there is a slow change of {changing} ({_chance(change.false_alarm)})."
        )
        return Verdict("unresolved", reason, false_alarm, is_fragile)

    if strongest_first:
        reason = f"{_describe(strongest_first[0])}, but {_why_not_the_stars(strongest_first[0])}."
    elif np.isnan(peak.false_alarm):
        reason = f"No period could be tested, with {found.n_nights} nights in {found.span:.3g} d."
    else:
        fault = "is under modulation.min_depth" if peak.false_alarm < settings.false_alarm else "may be noise"
        reason = f"The best period, {1 / peak.frequency:.4g} d, {fault} ({_chance(peak.false_alarm)}), and "
        reason += (
            f"a depth of {found.depth_limit:.2g} would have been found nine times in ten."
            if np.isfinite(found.depth_limit)
            else "these data could not have shown a modulation of any depth."
        )
    if cause := TIMING_CAUSES.get(found.timing):
        reason = f"The phase follows {cause}, which is no Blazhko effect; {reason[0].lower()}{reason[1:]}"
    return Verdict("none", reason, false_alarm, is_fragile)


def _why_not_the_stars(sinusoid: Sinusoid) -> str | None:
    if not sinusoid.size:
        return "the first harmonic takes no measurable part in it"
    if sinusoid.depth < sinusoid.explicable and sinusoid.swing < PHASE_PER_AMPLITUDE * sinusoid.explicable:
        return "the mean level changes as much, as it does when the instrument adds light"
    return None


def _why_not_blazhko(sinusoid: Sinusoid, kind: Kind, settings: ModulationSettings) -> str | None:
    if kind.rules_out_blazhko:
        return (
            "the star has two radial modes" if kind.variable_type == "RRd" else "the star is no RR Lyrae star"
        )
    if sinusoid.period.value < settings.min_period:
        return "that is shorter than modulation.min_period"
    # An orbit or an irregular change of period also swings the phase, so phase alone needs a cycle more.
    needed = settings.min_cycles + (not sinusoid.amplitude)
    if sinusoid.cycles_covered < needed:
        return (
            f"the data cover {np.floor(10 * sinusoid.cycles_covered) / 10:g} of the {needed:g} cycles needed"
        )
    return None


def _is_combination(sinusoid: Sinusoid, stronger: list[Sinusoid], span: float) -> bool:
    """Whether it only gives stronger modulations their shape: a multiple of one, or the beat of two.

    It would share the unequal cycles of those, so its own error says how far off it may lie.
    """
    own, parents = sinusoid.frequency, [each.frequency.value for each in stronger]
    multiples = [multiple * parent for parent in parents for multiple in range(2, HIGHEST_MULTIPLE + 1)]
    beats = [abs(first + sign * second) for first, second in combinations(parents, 2) for sign in (1, -1)]
    allowance = min(0.3 / span + 3 * own.error, min(parents, default=0) / 4)
    return any(abs(own.value - exact) < allowance for exact in multiples + beats)


def _changing(change: SlowChange, min_depth: float) -> str:
    """What changes by more than counts, and than the instrument can explain."""
    amplitude, phase = change.amplitude, change.phase
    return _sizes(
        amplitude.value * _is_clear(amplitude, max(min_depth, change.explicable)),
        phase.value * _is_clear(phase, max(min_depth, PHASE_PER_AMPLITUDE * change.explicable)),
    )


def _is_clear(size: Measured, limit: float) -> bool:
    return size.value - 2 * size.error >= limit


def _describe(sinusoid: Sinusoid) -> str:
    sizes = _sizes(sinusoid.depth, sinusoid.swing) or "the shape"
    period, chance = sinusoid.period.value, _chance(sinusoid.peak.false_alarm)
    alias = f", or every {1 / sinusoid.peak.alias:.4g} d" if sinusoid.peak.alias else ""
    return f"There is a swing of {sizes} every {period:.4g} d{alias} ({chance})"


def _sizes(depth: float, swing: float) -> str:
    parts = [f"{depth:.1%} in amplitude"] * (depth > 0) + [f"{swing:.2g} rad in phase"] * (swing > 0)
    return " and ".join(parts)


def _chance(false_alarm: float) -> str:
    return f"false-alarm probability {'under 1e-20' if false_alarm < 1e-20 else f'{false_alarm:.2g}'}"
