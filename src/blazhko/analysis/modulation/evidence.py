"""The periodogram behind a verdict, small enough to store and to draw."""

from dataclasses import dataclass

import numpy as np

from blazhko.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Evidence:
    """`power` is the deviance that a modulation of each frequency gains."""

    quantity: str
    frequency: Floats
    power: Floats
    threshold: float


def highest_in_cells(frequency: Floats, spectrum: Floats, allowed: Bools, n_cells: int) -> Ints:
    """The place of the highest allowed value in each of the cells, which are even in log frequency."""
    places = np.flatnonzero(allowed)
    if not places.size:
        return places
    position = np.log(frequency[places] / frequency[places[0]])
    cell = (n_cells * position / (position[-1] + 1e-9)).astype(int)
    order = np.lexsort((-spectrum[places], cell))
    return places[order[np.unique(cell[order], return_index=True)[1]]]
