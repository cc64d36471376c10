"""Recognise the harmonics of f0 and their side peaks, wherever the sampling has put them."""

from collections.abc import Iterator

import numpy as np

from blazhko.analysis.extras.context import Context, Name, harmonic_label, side_label
from blazhko.analysis.folding import is_of_the_day

MOST_SIDE_PEAKS = 6
# Harmonics are sought this far past those that were fitted.
FURTHER_HARMONICS = 15
# The yearly swing of barycentric times splits an alias into a multiplet this wide, in cycles a day.
BARYCENTRIC_SPREAD = 0.009
# A peak this near a harmonic is a change of the harmonic, however faint. In cycles a day.
NEAR = 0.1
# A side peak may stand this many times as high as its harmonic, or as that harmonic's wing.
MARGIN = 2.0


def harmonic_or_side_peak(frequency: float, context: Context) -> Name | None:
    k = round(frequency / context.f0)
    offset = frequency - k * context.f0
    if k and abs(offset) < context.tolerance:
        return "harmonic", harmonic_label(k)
    if side := _side(offset, context):
        return "side_peak", f"{harmonic_label(k)} {side}" if k else side.removeprefix("+ ")
    # The mean brightness swings with the modulation, and the nights copy that to either side of the day.
    if context.modulation and not context.is_continuous:
        shifted = frequency + np.array([-1, 1]) * context.modulation
        if (is_of_the_day(shifted, context.tolerance) & (shifted < 2.5)).any():
            return "side_peak", "the day's alias of fm"
    return None


def folded_harmonic(frequency: float, amplitude: float, context: Context) -> Name | None:
    """A harmonic or one of its side peaks, folded by the cadence."""
    for k, offset in _aliases(frequency, context):
        side = _side(offset, context)
        is_exact = abs(offset) < max(context.tolerance, BARYCENTRIC_SPREAD)
        if is_exact or (side and _could_be_side_peak(amplitude, k, context)):
            return "harmonic_alias", f"alias of {harmonic_label(k)} {side or ''}".strip()
    return None


def left_beside_harmonic(frequency: float, amplitude: float, context: Context) -> Name | None:
    """What the splines could not follow, at no exact multiple of the modulation frequency."""
    k = round(frequency / context.f0)
    distance = abs(frequency - k * context.f0)
    if k and (distance < NEAR or _is_in_wing(amplitude, k, distance, context)):
        return "side_peak", f"near {harmonic_label(k)}"
    for k, offset in _aliases(frequency, context):
        is_near = context.changes and abs(offset) < NEAR
        is_beside = is_near or _is_in_wing(amplitude, k, abs(offset), context)
        if is_beside and _could_be_side_peak(amplitude, k, context):
            return "harmonic_alias", f"alias near {harmonic_label(k)}"
    return None


def _aliases(frequency: float, context: Context) -> Iterator[tuple[int, float]]:
    """Each harmonic that could show at this frequency, and how far from it the signal would then lie."""
    if context.is_continuous and context.cadence:
        first = int(0.5 / (context.f0 * context.cadence)) + 1
        for k in range(first, context.amplitudes.size + FURTHER_HARMONICS + 1):
            place = k * context.f0 - round(k * context.f0 * context.cadence) / context.cadence
            yield k, (frequency if place > 0 else -frequency) - place


def _is_in_wing(amplitude: float, k: int, distance: float, context: Context) -> bool:
    """What a cubic spline misses of a changing harmonic falls off as the fourth power of the distance.

    Harmonics past the last fitted one are taken to change as that does.
    """
    last = min(k, context.amplitudes.size) - 1
    size, rate = context.change_sizes[last], context.change_rates[last]
    return bool(amplitude * distance**4 < MARGIN * size * rate**4)


def _could_be_side_peak(amplitude: float, k: int, context: Context) -> bool:
    """Harmonics past the last fitted one are no higher than those just before it, and fall off slowly."""
    count = context.amplitudes.size
    neighbours = context.amplitudes[max(min(k, count) - 3, 0) : k + 1]
    return bool(amplitude < MARGIN * neighbours.max() * 0.9 ** max(k - count, 0))


def _side(offset: float, context: Context) -> str | None:
    if not context.modulation:
        return None
    j = round(offset / context.modulation)
    is_near = 0 < abs(j) <= MOST_SIDE_PEAKS and abs(offset - j * context.modulation) < context.tolerance
    return side_label(j) if is_near else None
