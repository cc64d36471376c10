"""One file's points on their way to a light curve, and selections of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from blazhko.arrays import Bools, Floats, Ints, Texts
from blazhko.errors import InputError
from blazhko.reading.raw_table import Header


@dataclass(frozen=True)
class Points:
    """Times in days, and fluxes or magnitudes with NaN for those to drop.

    `removed_share` is the `header.crowding` that has been applied, if any.
    """

    time: Floats
    value: Floats
    error: Floats | None = None
    is_flux: bool = False
    chunk: Texts | None = None
    band: Texts | None = None
    name: str = ""
    header: Header = field(default_factory=Header)
    removed_share: float | None = None
    notes: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()

    def noted(self, note: str, flag: str | None = None) -> "Points":
        return replace(self, notes=(*self.notes, note), flags=(*self.flags, flag) if flag else self.flags)

    def take(self, which: Bools | Ints, note: str = "") -> "Points":
        """A selection. `note` may have a {} for the number left out, and is kept only if there are some."""
        arrays = {key: values[which] for key, values in vars(self).items() if isinstance(values, np.ndarray)}
        taken = replace(self, **arrays)  # type: ignore[arg-type]
        dropped = self.time.size - taken.time.size
        return taken.noted(note.replace("{}", str(dropped))) if note and dropped else taken

    def chunks(self) -> dict[str, Ints]:
        """The places of each chunk's points, by label. Without labels, all are one chunk named ""."""
        return places_by_label(np.full(self.time.size, "") if self.chunk is None else self.chunk)


def places_by_label(labels: Texts) -> dict[str, Ints]:
    if not labels.size:
        return {}
    if (labels == labels[0]).all():
        return {str(labels[0]): np.arange(labels.size)}
    names, number = np.unique(labels, return_inverse=True)
    groups = np.split(np.argsort(number, kind="stable"), np.cumsum(np.bincount(number))[:-1])
    return dict(zip(names.tolist(), groups, strict=True))


@contextmanager
def about(name: str) -> Iterator[None]:
    """Put the file's name before the message of an InputError."""
    try:
        yield
    except InputError as error:
        message = " ".join(str(error).split())
        error.args = (f"{name}: {message}" if name else message,)
        raise
