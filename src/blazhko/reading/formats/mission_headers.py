"""What the header of a Kepler, K2 or TESS product states."""

from dataclasses import replace
from numbers import Real
from typing import Any

from blazhko.reading.raw_table import Header

# The keyword that numbers each mission's visits, and the letter of its chunks. K2 has a blank QUARTER.
_VISITS = {"CAMPAIGN": ("K2", "C"), "QUARTER": ("Kepler", "Q"), "SECTOR": ("TESS", "S")}


def with_mission(header: Header, keywords: dict[str, Any]) -> Header:
    """`keywords` is a FITS header, or lightkurve's copy of one."""
    stated = {key: value for key, value in keywords.items() if isinstance(value, Real | str) and value != ""}
    named = str(stated.get("MISSION", stated.get("TELESCOP")))
    mission, chunk = named if named in ("Kepler", "K2", "TESS") else None, None
    if visit := next((key for key in _VISITS if key in stated), None):
        mission, letter = _VISITS[visit]
        chunk = f"{letter}{stated[visit]}" + (" short" if stated.get("OBSMODE") == "short cadence" else "")
    target = None
    if "KEPLERID" in stated:
        target = f"{'EPIC' if mission == 'K2' else 'KIC'} {stated['KEPLERID']}"
    elif "TICID" in stated:
        target = f"TIC {stated['TICID']}"
    share, origin = stated.get("CROWDSAP"), stated.get("FLUX_ORIGIN")
    return replace(
        header,
        mission=mission,
        chunk=chunk,
        target=target,
        barycentric=True if mission or stated.get("TIMEREF") == "SOLARSYSTEM" else header.barycentric,
        crowding=float(share) if isinstance(share, Real) else None,
        flux_origin=origin.lower() if isinstance(origin, str) else None,
    )
