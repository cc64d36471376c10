"""Positions on the sky, in degrees."""

import numpy as np
from numpy.typing import ArrayLike

from blazhko.arrays import Floats
from blazhko.reading.raw_table import Position, RawTable

ARCSECOND = np.radians(1 / 3600)
_RA, _DEC = ("ra", "radeg", "raj2000"), ("dec", "decl", "decdeg", "dej2000", "decj2000")


def direction(ra: ArrayLike, dec: ArrayLike) -> Floats:
    """Unit vectors, along the last axis."""
    longitude, latitude = np.radians(ra), np.radians(dec)
    return np.stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)],
        axis=-1,
    )


def separation(first: Position, second: Position) -> float:
    """In arcseconds."""
    chord = np.linalg.norm(direction(*first) - direction(*second))
    return float(2 * np.arcsin(min(chord / 2, 1)) / ARCSECOND)


def row_directions(table: RawTable) -> Floats | None:
    """(N, 3), if the table has columns of right ascension and declination in degrees."""
    ra, dec = table.find(*_RA), table.find(*_DEC)
    if ra is None or dec is None or not (table.is_numeric(ra) and table.is_numeric(dec)):
        return None
    if any(unit in table.names[ra].lower() for unit in ("[h", "(h", "[rad", "(rad")):
        return None
    return direction(*table.fetch([ra, dec], [])[0])


def typical_position(directions: Floats) -> Position | None:
    known = directions[np.isfinite(directions).all(axis=1)]
    if not known.size:
        return None
    x, y, z = np.median(known, axis=0)
    # Tables without positions fill both columns with zeros.
    return (
        None
        if y == z == 0
        else (float(np.degrees(np.arctan2(y, x)) % 360), float(np.degrees(np.arctan2(z, np.hypot(x, y)))))
    )
