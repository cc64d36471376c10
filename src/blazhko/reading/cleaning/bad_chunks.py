"""Drop the points that cannot be used, and the chunks that are beyond use, each with its cause."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from blazhko.arrays import Floats, Ints
from blazhko.errors import InputError, Status
from blazhko.limits import MIN_POINTS
from blazhko.reading.points import Points

# Shares of a chunk's flux that are negative. Above the first they are the star's minima and no mere
# glitches, so the zero of the flux is wrong. Above the second, too little of the star is left to fit.
MINIMA_SHARE, HOPELESS_SHARE = 0.01, 0.2


class Losses:
    """The files and chunks of one star that were left out."""

    def __init__(self) -> None:
        self.errors: list[InputError] = []

    def add(self, where: str, cause: str, status: Status) -> None:
        self.errors.append(InputError(f"{where}: {cause}" if where else cause, status))

    @contextmanager
    def costing_only_itself(self) -> Iterator[None]:
        """Record a damaged or empty file. A fault that a setting mends is raised, for the user to settle."""
        try:
            yield
        except InputError as error:
            if error.status not in ("unreadable", "no_data"):
                raise
            self.errors.append(error)

    def notes(self) -> list[str]:
        return [f"Left out {error}." for error in self.errors]

    def as_error(self, name: str) -> InputError:
        """For when nothing is left."""
        if not self.errors:
            self.add(name, "no point has a usable time and brightness", "no_data")
        first, others = self.errors[0], len(self.errors) - 1
        more = f" (nor can the other {others} files or chunks be used)" if others else ""
        return InputError(f"{first}{more}", first.status)


def usable(parts: list[Points], losses: Losses) -> list[Points]:
    """The finite points in order of time, with positive flux. A part may be left with none."""
    parts = [_finite(part, losses) for part in parts]
    has_sound_chunk = any(
        not part.is_flux or _negative_share(part.value[members]) <= MINIMA_SHARE
        for part in parts
        for members in part.chunks().values()
    )
    limit = MINIMA_SHARE if has_sound_chunk else HOPELESS_SHARE
    return [_positive(part, limit, losses) if part.is_flux else part for part in parts]


def _finite(part: Points, losses: Losses) -> Points:
    timed, measured = np.isfinite(part.time), np.isfinite(part.value)
    for label, members in part.chunks().items():
        if not _is_a_loss(part, members):
            continue
        if not timed[members].any():
            losses.add(_place(part, label), "no row has a time", "no_data")
        elif not (timed & measured)[members].any():
            losses.add(_place(part, label), "no point is usable: all are empty or flagged", "no_data")
    part = part.take(timed & measured, "Dropped {} empty or flagged points.")
    return part.take(np.argsort(part.time, kind="stable"))


def _positive(part: Points, limit: float, losses: Losses) -> Points:
    kept = np.ones(part.time.size, bool)
    for label, members in part.chunks().items():
        if (share := _negative_share(part.value[members])) > limit:
            kept[members] = False
            cause = (
                f"{share:.0%} of the flux is negative, so too much background or its mean was taken out; "
                "add that back, or set read.mag_column if these are magnitudes"
            )
            if _is_a_loss(part, members):
                losses.add(_place(part, label), cause, "ambiguous")
        elif not (part.value[members] > 0).any():
            kept[members] = False
            if _is_a_loss(part, members):
                losses.add(_place(part, label), "no flux is above zero", "no_data")
    part = part.take(kept, "Dropped {} points of chunks whose flux is not positive.")
    positive = part.value > 0
    if positive.all():
        return part
    # A few zeros are placeholders. Anything else may be the star's minima.
    is_suspect = (part.value < 0).any() or np.mean(~positive) > MINIMA_SHARE
    note = f"Dropped {np.sum(~positive)} points whose flux is not positive."
    return part.take(positive).noted(note, "negative_flux" if is_suspect else None)


def _is_a_loss(part: Points, members: Ints) -> bool:
    """The few rows of one observer, camera or band are dropped points, and no lost chunk."""
    return members.size >= MIN_POINTS or (members.size == part.time.size and part.band is None)


def _negative_share(flux: Floats) -> float:
    return float(np.mean(flux < 0))


def _place(part: Points, label: str) -> str:
    band = "" if part.band is None else f"band {part.band[0]}"
    details = ", ".join(filter(None, [label and f"chunk {label}", band]))
    return f"{part.name} ({details})" if part.name and details else part.name or details
