"""Say what each extra frequency is. Only what nothing else explains is a mode of the star."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from string import ascii_lowercase

import numpy as np

from blazhko.analysis.extras.context import Context, Name, harmonic_label, side_label
from blazhko.analysis.extras.families import (
    DOUBLE_MODE_RATIOS,
    NEAR_061_RATIOS,
    NEAR_068_RATIOS,
    SECOND_OVERTONE_RATIOS,
    is_within,
)
from blazhko.analysis.extras.sidebands import (
    NEAR,
    folded_harmonic,
    harmonic_or_side_peak,
    left_beside_harmonic,
)
from blazhko.analysis.folding import folded, is_of_the_day
from blazhko.instruments import CLOCK_SPREAD

MODE_KINDS = ("independent", "overtone")
# Period doubling comes and goes, which scatters its peaks about the half-integer. A fraction of f0.
HALF_INTEGER_SPREAD = 0.015
# It is strongest up to this half-integer. Beyond, a folded harmonic is likelier.
MOST_HALVES = 9
MOST_COMBINED_HARMONICS = 8
_SUFFIXES = ["", *ascii_lowercase[1:], *map("".join, product(ascii_lowercase, repeat=2))]


@dataclass(frozen=True)
class Extra:
    frequency: float
    amplitude: float
    is_coherent: bool


def name_frequencies(extras: list[Extra], context: Context) -> list[Name]:
    """A kind and a label for each. A combination is named after stronger peaks."""
    names = {i: name for i, extra in enumerate(extras) if (name := _by_itself(extra, context))}
    strongest_first = sorted(set(range(len(extras))) - set(names), key=lambda i: -extras[i].amplitude)
    # From the ground, the day's combinations with f0 are only the aliases of its harmonics.
    kinds = ("artefact", "blend") if context.is_continuous else ()
    foreign = [(extras[i], name) for i, name in names.items() if name[0] in kinds]
    parents: dict[str, float] = {}
    for i in strongest_first:
        extra = extras[i]
        if extra.frequency != context.second_mode and (name := _of_a_foreign_wave(extra, foreign, context)):
            names[i] = name
        elif label := _combination(extra.frequency, parents, context):
            names[i] = "combination", label
        elif extra.frequency < context.f0 / 3:
            names[i] = "trend", "left by the trend"
        elif not extra.is_coherent:
            names[i] = "transient", "from a glitch or a hump of noise"
        else:
            kind, symbol, remark = _mode(extra.frequency, context)
            # Further modes of one family are told apart by a letter.
            symbol = next(symbol + suffix for suffix in _SUFFIXES if symbol + suffix not in parents)
            parents[symbol], names[i] = extra.frequency, (kind, symbol + remark)
    return [names[i] for i in range(len(extras))]


def _by_itself(extra: Extra, context: Context) -> Name | None:
    """The first explanation that fits, from the surest to the loosest."""
    frequency = extra.frequency
    if frequency == context.second_mode:
        return None
    return (
        harmonic_or_side_peak(frequency, context)
        or _of_the_blend(frequency, context)
        or _half_integer(extra, context)
        or folded_harmonic(frequency, extra.amplitude, context)
        or _artefact(frequency, context)
        or left_beside_harmonic(frequency, extra.amplitude, context)
    )


def _half_integer(extra: Extra, context: Context) -> Name | None:
    halves = 2 * int(extra.frequency / context.f0) + 1
    is_near = abs(extra.frequency - halves * context.f0 / 2) < max(
        context.tolerance, HALF_INTEGER_SPREAD * context.f0
    )
    return (
        ("half_integer", f"{halves}/2 f0")
        if is_near and extra.is_coherent and halves <= MOST_HALVES
        else None
    )


def _of_the_blend(frequency: float, context: Context) -> Name | None:
    if not context.blend_period:
        return None
    order = round(frequency * context.blend_period)
    is_near = abs(order / context.blend_period - frequency) < context.tolerance
    return ("blend", f"harmonic {order} of a neighbour") if order and is_near else None


def _artefact(frequency: float, context: Context) -> Name | None:
    if not context.mission and is_of_the_day(np.array(frequency), context.tolerance):
        return "artefact", "the day"
    for tone, label in context.mission.tones() if context.mission else []:
        if abs(frequency - tone) < max(context.tolerance, CLOCK_SPREAD * tone):
            return "artefact", label
    return None


def _of_a_foreign_wave(extra: Extra, foreign: list[tuple[Extra, Name]], context: Context) -> Name | None:
    """Such a wave changes, and the light that it adds or takes counts for more when the star is faint."""
    for wave, (kind, label) in foreign:
        if extra.amplitude > wave.amplitude:
            continue
        if abs(extra.frequency - wave.frequency) < NEAR:
            return kind, f"near {label}"
        if combination := _combination(extra.frequency, {f"({label})": wave.frequency}, context):
            return kind, combination
    return None


def _mode(frequency: float, context: Context) -> tuple[str, str, str]:
    """Its kind, its symbol in the literature, and a remark.

    The families are by period ratio, and differ with the mode in which f0 pulsates.
    """
    ratio = min(frequency, context.f0) / max(frequency, context.f0)
    if frequency < context.f0:
        candidates = [
            (DOUBLE_MODE_RATIOS, "independent", "fF", "fundamental"),
            (NEAR_068_RATIOS, "independent", "f0.68", "0.68 family"),
        ]
    elif context.is_overtone:
        candidates = [(NEAR_061_RATIOS, "independent", "f0.61", "0.61 family")]
    else:
        candidates = [
            (DOUBLE_MODE_RATIOS, "overtone", "f1", "first overtone"),
            (SECOND_OVERTONE_RATIOS, "overtone", "f2", "second overtone"),
        ]
    for ratios, kind, symbol, family in candidates:
        if is_within(ratio, ratios):
            doubt = "" if frequency == context.second_mode else "?"
            return kind, symbol, f": {family}{doubt} P/P0 = {context.f0 / frequency:.3f}"
    return "independent", "fN", ""


def _combination(frequency: float, parents: dict[str, float], context: Context) -> str | None:
    """The errors of two frequencies add up in a combination."""
    for exact, label in _combinations(parents, context):
        if abs(folded(np.array(abs(exact)), context.cadence) - frequency) < np.sqrt(2) * context.tolerance:
            return label
    return None


def _combinations(parents: dict[str, float], context: Context) -> Iterator[tuple[float, str]]:
    """The simplest first. A modulated star's modes have side peaks too."""
    sides = (0, 1, -1, 2, -2) if context.modulation else (0,)
    for j, (name, parent) in product(sides, parents.items()):
        shift, side = j * (context.modulation or 0), f" {side_label(j)}" if j else ""
        if j:
            yield parent + shift, f"{name}{side}"
        for k in range(1, MOST_COMBINED_HARMONICS + 1):
            harmonic, difference = harmonic_label(k), parent - k * context.f0
            yield parent + k * context.f0 + shift, f"{name} + {harmonic}{side}"
            label = f"{name} − {harmonic}" if difference > 0 else f"{harmonic} − {name}"
            yield abs(difference) + shift, label + side
    for count, (name, parent) in enumerate(parents.items(), 1):
        for other, second in list(parents.items())[:count]:
            yield parent + second, f"{other} + {name}"
            yield parent - second, f"|{other} − {name}|"
        for n, k in product((2, 3), (1, -1, 2, -2, 3)):
            yield (
                n * parent + k * context.f0,
                f"|{n} {name} {'+' if k > 0 else '−'} {harmonic_label(abs(k))}|",
            )
