"""Different stars are never joined: not by their names, their positions or their periods."""

import re
from dataclasses import dataclass

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.limits import MAX_SPAN_DAYS, MIN_POINTS
from blazhko.reading.points import Points
from blazhko.reading.sky import MAX_SEPARATION, separation
from blazhko.spectra.fourier import FourierGrid

# In cycles a day: from above the trends of an instrument to beyond the fastest RR Lyrae star.
LOWEST, HIGHEST = 0.3, 10.0
# A chunk plainly has a period if a sinusoid explains this share of its variance, and if noise would do so
# at most this often.
MIN_POWER, FALSE_ALARM = 0.4, 1e-4
# Points within this many days show one arc of the curve, which many periods fit. So they count as one.
ARC = 0.25
# The true frequency may be any peak above this share of the highest, which may be an alias.
# At 0.6, parts of one sparsely sampled star begin to disagree.
RIVAL_SHARE = 0.45
# In cycles a day: more than a period changes in a century.
DRIFT = 0.002


class SeveralStarsError(InputError):
    """The files or rows name different objects. The reader adds the way out."""

    def __init__(self, message: str) -> None:
        super().__init__(message, "ambiguous")


def star_key(target: str) -> tuple[str, str]:
    """The catalog and the name, so that `RR Lyr` and `rr_lyr` are equal."""
    catalog, _, name = target.partition(" ")
    return catalog, re.sub(r"[\s_]", "", name.casefold())


def star_name(target: str) -> str:
    """Only a mission's number needs its catalog to be understood."""
    catalog, _, name = target.partition(" ")
    return target if catalog in ("KIC", "EPIC", "TIC") else name


def check_names_and_positions(parts: list[Points]) -> None:
    seen: dict[str, str] = {}
    for target in filter(None, (part.header.target for part in parts)):
        other = seen.setdefault(star_key(target)[0], target)
        if star_key(other) != star_key(target):
            raise SeveralStarsError(
                f"they are of different stars, {star_name(other)} and {star_name(target)}"
            )
    placed = [(part.name, part.header.position) for part in parts if part.header.position]
    for name, position in placed[1:]:
        if (distance := separation(placed[0][1], position)) > MAX_SEPARATION and not _are_named_alike(parts):
            raise SeveralStarsError(
                f"{placed[0][0]} and {name} are of different stars, {distance:.0f}″ apart"
            )


def _are_named_alike(parts: list[Points]) -> bool:
    keys = {part.header.target and star_key(part.header.target) for part in parts}
    return len(keys) == 1 and None not in keys


@dataclass(frozen=True)
class _Pulsation:
    """`candidates` are the frequencies that the chunk allows, in order, on a grid of this `step`."""

    file: str
    chunk: str
    period: float
    candidates: Floats
    step: float

    def agrees_with(self, other: "_Pulsation") -> bool:
        reach = DRIFT + max(self.step, other.step)
        first, last = (np.searchsorted(other.candidates, self.candidates + side) for side in (-reach, reach))
        return bool((last > first).any())


def check_periods(parts: list[Points]) -> None:
    """Where no name vouches for them, the chunks that plainly have a period must share it."""
    chunks = [(part, label, members) for part in parts for label, members in part.chunks().items()]
    if len({(part.name, label) for part, label, _ in chunks}) < 2 or _are_named_alike(parts):
        return
    longest_first = sorted(chunks, key=lambda chunk: -chunk[2].size)
    if pair := different_periods(
        [
            (part.name, label, part.time[members], part.value[members])
            for part, label, members in longest_first
        ]
    ):
        raise _disagreement(*pair)


def different_periods(chunks: list[tuple[str, str, Floats, Floats]]) -> tuple[_Pulsation, _Pulsation] | None:
    """The first that plainly has a period, and one with another. Each is a file, a label, times and mags."""
    found = [pulsation for chunk in chunks if (pulsation := _pulsation(*chunk))] if len(chunks) > 1 else []
    return next(((found[0], other) for other in found[1:] if not found[0].agrees_with(other)), None)


def _pulsation(file: str, chunk: str, time: Floats, mag: Floats) -> _Pulsation | None:
    n_arcs = np.unique(time // ARC).size
    if n_arcs < MIN_POINTS or np.ptp(time) > MAX_SPAN_DAYS:
        return None
    signal = np.clip(mag, *np.quantile(mag, [0.02, 0.98]))
    signal -= signal.mean()
    if not signal.any():
        return None
    grid = FourierGrid(time, HIGHEST)
    power = grid.amplitude(signal, np.ones(time.size)) ** 2 / (2 * signal.var())
    best = int(np.argmax(power))
    chance = HIGHEST * np.ptp(time) * max(1 - power[best], 0) ** ((n_arcs - 3) / 2)
    if grid.frequency[best] < LOWEST or power[best] < MIN_POWER or chance > FALSE_ALARM:
        return None
    candidates = grid.frequency[power > RIVAL_SHARE * power[best]]
    return _Pulsation(file, chunk, 1 / grid.frequency[best], candidates, grid.step)


def _disagreement(first: _Pulsation, second: _Pulsation) -> InputError:
    periods = f"have different periods, about {first.period:.4f} d and {second.period:.4f} d"
    if first.file != second.file:
        return SeveralStarsError(f"{first.file} and {second.file} {periods}, so they are of different stars")
    return InputError(
        f"the chunks {first.chunk} and {second.chunk} {periods}; if they are different stars, name their "
        "column in `blazhko init DIR --from FILE --star-column NAME`, and if not, set read.same_star to true",
        "ambiguous",
    )
