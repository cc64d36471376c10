"""Say what each extra frequency is."""

from collections.abc import Iterator
from dataclasses import dataclass

from blazhko.instruments import K2_THRUSTER, KEPLER_DESATURATION, KEPLER_LONG_CADENCE

Name = tuple[str, str]

# Period over that of the main pulsation, for the radial modes of RR Lyrae stars.
OVERTONES = {"first overtone": (0.72, 0.76), "second overtone": (0.57, 0.61)}
# Period doubling comes and goes, which scatters its peaks about the half-integer. A fraction of f0.
HALF_INTEGER_SPREAD = 0.015
# The yearly swing of barycentric times splits an alias into a multiplet this wide, in cycles a day.
BARYCENTRIC_SPREAD = 0.009


@dataclass(frozen=True)
class Context:
    f0: float
    n_harmonics: int
    span: float
    cadence: float | None
    mission: str | None
    modulation: float | None  # frequency
    knot_spacing: float

    @property
    def tolerance(self) -> float:
        return max(0.5 / self.span, 0.003)

    @property
    def is_kepler(self) -> bool:
        steps = KEPLER_LONG_CADENCE / (self.cadence or 1)
        return self.mission in ("Kepler", "K2") or min(abs(steps - 1), abs(steps / 30 - 1)) < 2e-4


def name_frequencies(frequencies: list[float], amplitudes: list[float], context: Context) -> list[Name]:
    """A kind and a label for each. A combination is named after stronger peaks or overtone candidates."""
    names = {i: name for i, f in enumerate(frequencies) if (name := _by_itself(f, context))}
    rest = [i for i in range(len(frequencies)) if i not in names]
    parents: list[float] = []
    for i in sorted(rest, key=lambda i: (not _overtone(frequencies[i], context), -amplitudes[i])):
        frequency = frequencies[i]
        near = (
            label for f, label in _combinations(parents, context) if abs(f - frequency) < context.tolerance
        )
        if label := next(near, None):
            names[i] = "combination", label
        else:
            parents.append(frequency)
            label, overtone = f"f{len(parents)}", _overtone(frequency, context)
            names[i] = ("overtone", f"{label}: {overtone}") if overtone else ("independent", label)
    return [names[i] for i in range(len(frequencies))]


def harmonic_label(k: int) -> str:
    return "f0" if k == 1 else f"{k} f0"


def _by_itself(frequency: float, context: Context) -> Name | None:
    f0, tolerance = context.f0, context.tolerance
    k = round(frequency / f0)
    offset = frequency - k * f0
    if k and abs(offset) < tolerance:
        return "harmonic", harmonic_label(k)
    if side := _side(offset, context, 6):
        return "side_peak", f"{harmonic_label(k)} {side}" if k else side.removeprefix("+ ")
    halves = 2 * int(frequency / f0) + 1
    doubling = abs(frequency - halves * f0 / 2) < max(tolerance, HALF_INTEGER_SPREAD * f0)
    # Period doubling is strongest at the low orders; higher up, a folded harmonic is the likelier.
    if doubling and halves < 10:
        return "half_integer", f"{halves}/2 f0"
    if context.cadence:
        for high in range(int(0.5 / (f0 * context.cadence)) + 1, context.n_harmonics + 16):
            folded = high * f0 - round(high * f0 * context.cadence) / context.cadence
            miss = (frequency if folded > 0 else -frequency) - folded
            near = 4 if high <= context.n_harmonics + 4 else 1
            if (side := _side(miss, context, near)) or abs(miss) < max(tolerance, BARYCENTRIC_SPREAD):
                return "harmonic_alias", f"alias of {high} f0 {side or ''}".strip()
    if doubling and halves < 20:
        return "half_integer", f"{halves}/2 f0"
    for artefact, label in artefacts(context):
        if abs(frequency - artefact) < max(tolerance, 0.003 * min(artefact, 15)):
            return "artefact", label
    if k and _left_by_knots(abs(offset), context):
        return "side_peak", f"near {harmonic_label(k)}"
    return None


def _left_by_knots(offset: float, context: Context) -> bool:
    """Splines leave what they cannot follow beside the harmonic, and mirror it about the knot frequency."""
    mirrored = offset - 1 / context.knot_spacing
    return offset < min(0.1, 1.5 / context.knot_spacing) or _side(mirrored, context, 4) is not None


def _side(offset: float, context: Context, most: int) -> str | None:
    if not context.modulation:
        return None
    j = round(offset / context.modulation)
    if not 0 < abs(j) <= most or abs(offset - j * context.modulation) >= context.tolerance:
        return None
    return f"{'+' if j > 0 else '−'} {abs(j) if abs(j) > 1 else ''} fm".replace("  ", " ")


def artefacts(context: Context) -> Iterator[tuple[float, str]]:
    if context.is_kepler and context.mission != "Kepler":
        yield from ((n / K2_THRUSTER, "thruster firings") for n in range(1, 7))
    if context.is_kepler and context.mission != "K2":
        yield from ((n / KEPLER_DESATURATION, "reaction-wheel desaturations") for n in range(1, 3))
    if context.is_kepler:
        yield from ((n / KEPLER_LONG_CADENCE, "long-cadence readout") for n in range(1, 16))
    if not context.cadence:
        yield from ((n * 1.0014, "the day") for n in range(1, 7))


def _overtone(frequency: float, context: Context) -> str | None:
    ratio = context.f0 / frequency
    for label, (low, high) in OVERTONES.items():
        if low <= ratio <= high:
            return f"{label}? P/P0 = {ratio:.3f}"
    return None


def _combinations(parents: list[float], context: Context) -> Iterator[tuple[float, str]]:
    for number, parent in enumerate(parents, 1):
        for k in range(1, 9):
            harmonic = harmonic_label(k)
            yield parent + k * context.f0, f"f{number} + {harmonic}"
            yield parent - k * context.f0, f"f{number} − {harmonic}"
            yield k * context.f0 - parent, f"{harmonic} − f{number}"
        for other, second in enumerate(parents[:number], 1):
            yield parent + second, f"f{other} + f{number}"
            yield abs(parent - second), f"|f{other} − f{number}|"
