"""What the keywords of a header state: the star, and for Kepler, K2 and TESS the visit."""

from dataclasses import replace
from numbers import Real
from typing import Any

from blazhko.instruments import MISSIONS
from blazhko.reading.formats.cells import parse_position
from blazhko.reading.raw_table import Header, Position, RawTable

# The keyword that numbers each mission's visits, and the letter of its chunks.
_VISITS = {"CAMPAIGN": ("K2", "C"), "QUARTER": ("Kepler", "Q"), "SECTOR": ("TESS", "S")}
_NO_NAMES = ("none", "unknown", "n/a", "object", "target")


def with_keywords(table: RawTable, keywords: dict[str, Any]) -> RawTable:
    """`keywords` is a FITS header, lightkurve's copy of one, or the like, in upper case."""
    return replace(table, header=describe(table.header, keywords), keywords=keywords)


def describe(header: Header, keywords: dict[str, Any]) -> Header:
    stated = {key: value for key, value in keywords.items() if isinstance(value, Real | str) and value != ""}
    mission, chunk = _visit(stated)
    share, origin = stated.get("CROWDSAP"), stated.get("FLUX_ORIGIN")
    return replace(
        header,
        mission=mission,
        chunk=chunk,
        target=_target(stated, mission),
        position=_position(stated),
        barycentric=True if mission or stated.get("TIMEREF") == "SOLARSYSTEM" else header.barycentric,
        crowding=float(share) if isinstance(share, Real) else None,
        flux_origin=origin.lower() if isinstance(origin, str) else header.flux_origin,
    )


def _visit(stated: dict[str, Any]) -> tuple[str | None, str | None]:
    """The mission and the chunk."""
    for key, (mission, letter) in _VISITS.items():
        if key in stated:
            return mission, f"{letter}{stated[key]}" + (
                " short" if stated.get("OBSMODE") == "short cadence" else ""
            )
    named = stated.get("MISSION", stated.get("TELESCOP"))
    return named if named in MISSIONS else None, None


def _target(stated: dict[str, Any], mission: str | None) -> str | None:
    if "KEPLERID" in stated:
        return f"{'EPIC' if mission == 'K2' else 'KIC'} {stated['KEPLERID']}"
    if "TICID" in stated:
        return f"TIC {stated['TICID']}"
    name = str(stated.get("OBJECT", stated.get("OBJNAME", "none"))).strip()
    return None if name.casefold() in _NO_NAMES else f"star {name}"


def _position(stated: dict[str, Any]) -> Position | None:
    for ra, dec in (("RA_OBJ", "DEC_OBJ"), ("RA", "DEC"), ("OBJCTRA", "OBJCTDEC")):
        if ra in stated and dec in stated:
            return parse_position(str(stated[ra]), str(stated[dec]))
    return None
