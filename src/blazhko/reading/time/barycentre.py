"""Bring times that are known to be uncorrected to the barycentre of the solar system."""

import warnings
from dataclasses import replace

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.quantities import JULIAN_DATES, are_julian_dates
from blazhko.reading.points import Points
from blazhko.reading.raw_table import Position
from blazhko.reading.sky import direction, separation

# In arcseconds. A position this far off would make an error of 9 s, and is surely another star's.
MAX_DISAGREEMENT = 3600.0


def at_barycentre(parts: list[Points], given: Position | None) -> tuple[list[Points], Position | None]:
    """The parts, and the position if it was used. One that is `given` wins over those of the files."""
    stated = next((part.header.position for part in parts if part.header.position), None)
    position = given or stated
    if position is None or not any(map(_needs_correction, parts)):
        return parts, None
    if given and stated and separation(given, stated) > MAX_DISAGREEMENT:
        raise InputError(
            f"ra and dec are given as {given[0]:.4f}, {given[1]:+.4f}, but the file has "
            f"{stated[0]:.4f}, {stated[1]:+.4f}; give them in degrees, or leave them out",
            "ambiguous",
        )
    return [_corrected(part, position) if _needs_correction(part) else part for part in parts], position


def _needs_correction(part: Points) -> bool:
    zero = part.header.time_zero
    return part.header.barycentric is False and zero is not None and are_julian_dates(part.time + zero)


def _corrected(part: Points, position: Position) -> Points:
    assert part.header.time_zero is not None
    time = part.time + barycentric_correction(part.time + part.header.time_zero, position)
    part = replace(part, time=time, header=replace(part.header, barycentric=True))
    return part.noted(
        f"Brought the times to the barycentre and TDB, for ra {position[0]:.5f}, dec {position[1]:+.5f}."
    )


def barycentric_correction(julian_dates: Floats, position: Position) -> Floats:
    """BJD(TDB) − JD(UTC) in days, for the Earth's centre: an observatory is at most 0.02 s from it."""
    from astropy import constants
    from astropy.coordinates import get_body_barycentric
    from astropy.time import Time
    from astropy.utils import iers

    correction = np.zeros(julian_dates.shape)
    # ERFA refuses dates that no calendar has. Such strays are dropped later.
    real = (julian_dates > JULIAN_DATES[0]) & (julian_dates < JULIAN_DATES[1])
    # The warnings are of an old table of leap seconds, which costs a second at most.
    with iers.conf.set_temp("auto_download", False), warnings.catch_warnings(action="ignore"):
        utc = Time(julian_dates[real], format="jd", scale="utc")
        tdb = utc.tdb
        light_days = (get_body_barycentric("earth", tdb, "builtin").xyz / constants.c).to_value("day")
    correction[real] = (tdb.jd1 - utc.jd1) + (tdb.jd2 - utc.jd2) + direction(*position) @ light_days
    return correction
