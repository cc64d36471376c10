"""What the header of a Kepler, K2 or TESS product states."""

from typing import Any

from blazhko.reading.raw_table import RawTable

_CHUNKS = {"QUARTER": "Q", "CAMPAIGN": "C", "SECTOR": "S"}


def describe_mission(table: RawTable, header: dict[str, Any]) -> None:
    """Take the mission, the chunk and the star from a FITS header or from lightkurve's copy of one."""
    stated = {key: value for key, value in header.items() if isinstance(value, int | str) and value != ""}
    missions = {"CAMPAIGN": "K2", "QUARTER": "Kepler", "SECTOR": "TESS"}
    named = str(stated.get("MISSION", stated.get("TELESCOP")))
    table.mission = next(
        (missions[key] for key in missions if key in stated), named if named in missions.values() else None
    )
    table.chunk = next((f"{prefix}{stated[key]}" for key, prefix in _CHUNKS.items() if key in stated), None)
    if table.chunk and stated.get("OBSMODE") == "short cadence":
        table.chunk += " short"
    if "KEPLERID" in stated:
        table.target = f"{'EPIC' if table.mission == 'K2' else 'KIC'} {stated['KEPLERID']}"
    elif "TICID" in stated:
        table.target = f"TIC {stated['TICID']}"
