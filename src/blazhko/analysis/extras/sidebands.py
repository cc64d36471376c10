"""Recognise the harmonics of f0 and their side peaks, wherever the sampling has put them."""

from collections.abc import Iterator

from blazhko.analysis.extras.context import Context, Name, harmonic_label, side_label

MOST_SIDE_PEAKS = 6
# Harmonics are sought this far past those that were fitted.
FURTHER_HARMONICS = 15
# The yearly swing of barycentric times splits an alias into a multiplet this wide, in cycles a day.
BARYCENTRIC_SPREAD = 0.009
# A peak this near a harmonic is a change of the harmonic, however faint. In cycles a day.
NEAR = 0.1
# A phase swing of k·p spreads harmonic k over about k·p side peaks, and this many more.
FURTHER_SIDE_PEAKS = 3.5
# No side peak is this much higher than its harmonic.
SIDE_PEAK_OVER_HARMONIC = 1.5


def harmonic_or_side_peak(frequency: float, context: Context) -> Name | None:
    k = round(frequency / context.f0)
    offset = frequency - k * context.f0
    if k and abs(offset) < context.tolerance:
        return "harmonic", harmonic_label(k)
    if side := _side(offset, context, MOST_SIDE_PEAKS):
        return "side_peak", f"{harmonic_label(k)} {side}" if k else side.removeprefix("+ ")
    return None


def folded_harmonic(frequency: float, amplitude: float, context: Context) -> Name | None:
    """A harmonic or one of its side peaks, folded by the cadence."""
    for k, offset in _aliases(frequency, context):
        n_sides = 4 if k <= context.amplitudes.size + 4 else 1
        side = _side(offset, context, n_sides)
        is_exact = abs(offset) < max(context.tolerance, BARYCENTRIC_SPREAD)
        if is_exact or (side and _could_be_side_peak(amplitude, k, context)):
            return "harmonic_alias", f"alias of {harmonic_label(k)} {side or ''}".strip()
    return None


def left_beside_harmonic(frequency: float, amplitude: float, context: Context) -> Name | None:
    """What the splines could not follow, at no exact multiple of the modulation frequency."""
    k = round(frequency / context.f0)
    distance = abs(frequency - k * context.f0)
    # Splines mirror what they miss about the frequency of their knots.
    mirrored = distance - 1 / context.knot_spacing
    is_mirrored = _side(mirrored, context, 4) is not None
    is_near = distance < NEAR or _in_side_band(distance, amplitude, k, context)
    if k and (is_near or is_mirrored):
        return "side_peak", f"near {harmonic_label(k)}"
    for k, offset in _aliases(frequency, context):
        if _in_side_band(abs(offset), amplitude, k, context):
            return "harmonic_alias", f"alias near {harmonic_label(k)}"
    return None


def _aliases(frequency: float, context: Context) -> Iterator[tuple[int, float]]:
    """Each harmonic that could show at this frequency, and how far from it the signal would then lie."""
    if context.is_continuous and context.cadence:
        first = int(0.5 / (context.f0 * context.cadence)) + 1
        for k in range(first, context.amplitudes.size + FURTHER_HARMONICS + 1):
            place = k * context.f0 - round(k * context.f0 * context.cadence) / context.cadence
            yield k, (frequency if place > 0 else -frequency) - place


def _in_side_band(distance: float, amplitude: float, k: int, context: Context) -> bool:
    spread = (FURTHER_SIDE_PEAKS + k * context.phase_swing) * (context.modulation or 0)
    return context.changes and distance < max(NEAR, spread) and _could_be_side_peak(amplitude, k, context)


def _could_be_side_peak(amplitude: float, k: int, context: Context) -> bool:
    """Harmonics past the last fitted one are no higher than those just before it, and fall off slowly."""
    count = context.amplitudes.size
    neighbours = context.amplitudes[max(min(k, count) - 3, 0) : k + 1]
    return bool(amplitude < SIDE_PEAK_OVER_HARMONIC * neighbours.max() * 0.9 ** max(k - count, 0))


def _side(offset: float, context: Context, most: int) -> str | None:
    if not context.modulation:
        return None
    j = round(offset / context.modulation)
    is_near = 0 < abs(j) <= most and abs(offset - j * context.modulation) < context.tolerance
    return side_label(j) if is_near else None
