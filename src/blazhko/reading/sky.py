"""Positions on the sky, in degrees."""

import numpy as np
from numpy.typing import ArrayLike

from blazhko.arrays import Floats, Ints
from blazhko.reading.raw_table import Position, RawTable

ARCSECOND = np.radians(1 / 3600)
# In arcseconds: two pixels of the coarsest cameras, those of ASAS, SuperWASP and TESS.
MAX_SEPARATION = 40.0
_RA = ("ra", "radeg", "raj2000", "raicrs", "objra", "coordra")
_DEC = ("dec", "decl", "decdeg", "dej2000", "decj2000", "deicrs", "objdec", "coorddec")


def direction(ra: ArrayLike, dec: ArrayLike) -> Floats:
    """Unit vectors, along the last axis."""
    longitude, latitude = np.radians(ra), np.radians(dec)
    return np.stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)],
        axis=-1,
    )


def separation(first: Position, second: Position) -> float:
    """In arcseconds."""
    from astropy.coordinates import angular_separation

    return float(angular_separation(*np.radians([*first, *second])) / ARCSECOND)


def neighbourhoods(directions: Floats, radius: float) -> Ints:
    """A number for each direction, shared by those that are linked by steps within `radius` arcseconds."""
    reach = radius * ARCSECOND
    if not directions.size or np.linalg.norm(np.ptp(directions, axis=0)) <= reach:
        return np.zeros(len(directions), np.int64)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    # Rounded, so that the many rows of one star make few pairs.
    grain = reach / 10
    distinct, places = np.unique(np.round(directions / grain), axis=0, return_inverse=True)
    pairs = KDTree(distinct * grain).query_pairs(reach, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(distinct), len(distinct)))
    return connected_components(links, directed=False)[1][places.ravel()]


def position_columns(table: RawTable) -> tuple[int, int] | None:
    """Those of right ascension and declination, unless they are said not to be in degrees."""
    ra, dec = table.find(*_RA), table.find(*_DEC)
    if (
        ra is None
        or dec is None
        or any(unit in table.names[ra].lower() for unit in ("[h", "(h", "[rad", "(rad"))
    ):
        return None
    return ra, dec


def row_directions(table: RawTable) -> Floats | None:
    """(N, 3), if the table has positions as numbers."""
    if not (columns := position_columns(table)) or not all(map(table.is_numeric, columns)):
        return None
    with np.errstate(invalid="ignore"):
        return direction(*map(table.values, columns))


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
