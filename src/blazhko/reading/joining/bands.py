"""Sort the points of a star's files by band, and keep the bands that are asked for."""

from dataclasses import replace

import numpy as np

from blazhko.errors import InputError
from blazhko.reading.points import Points

ALL = "all"
# How many bands a message lists.
_LISTED = 12


def by_band(parts: list[Points], wanted: str | int | None) -> dict[str | None, list[Points]]:
    """The parts of each band that is kept. The one key is None if no file names its band."""
    parts = _with_stated_bands(parts)
    bands = sorted(
        {band for part in parts if part.band is not None for band in np.unique(part.band).tolist()}
    )
    if not bands:
        stated = next((part.header.band for part in parts if part.header.band), None)
        if wanted not in (None, ALL) and not stated and not any(part.header.mission for part in parts):
            note = f"No band is named, so it is taken to be {wanted}, as read.band has it."
            return {str(wanted): [part.noted(note) for part in parts]}
        if wanted not in (None, ALL, stated):
            # One setting serves all the sources of a survey.
            note = f"read.band {wanted} has nothing to choose from: the one band is {stated or 'not named'}."
            parts = [part.noted(note) for part in parts]
        return {stated: parts}
    if wanted != ALL or len(bands) == 1:
        chosen = bands[0] if wanted == ALL else choose(bands, wanted)
        note = f"Kept band {chosen} and left {{}} points of other bands."
        return {
            chosen: [part if part.band is None else part.take(part.band == chosen, note) for part in parts]
        }
    groups: dict[str | None, list[Points]] = {}
    for part in parts:
        # Nothing says that a file without a band is in one of the others', so it gets one of its own.
        labels = np.full(part.time.size, part.name) if part.band is None else part.band
        for band in np.unique(labels).tolist():
            groups.setdefault(band, []).append(replace(part, band=labels).take(labels == band))
    return groups


def _with_stated_bands(parts: list[Points]) -> list[Points]:
    """A band that a header states becomes a label where there is another to tell it from."""
    stated = {part.header.band for part in parts if part.band is None} - {None}
    if len(stated) < 2 and all(part.band is None for part in parts):
        return parts
    return [
        replace(part, band=np.full(part.time.size, part.header.band))
        if part.band is None and part.header.band
        else part
        for part in parts
    ]


def spelled_as_in(bands: list[str], wanted: str | int) -> str | None:
    if str(wanted) in bands:
        return str(wanted)
    # Case tells Sloan r from Cousins R, so it is ignored only if that leaves no doubt.
    alike = [band for band in bands if band.casefold().rstrip(".") in (str(wanted).casefold(), f"z{wanted}")]
    return alike[0] if len(alike) == 1 else None


def choose(bands: list[str], wanted: str | int | None) -> str:
    listed = ", ".join(bands[:_LISTED])
    if wanted is None and len(bands) > 1:
        raise InputError(
            f"there are {len(bands)} bands ({listed}); choose one with read.band, or set it to all",
            "ambiguous",
        )
    if (found := bands[0] if wanted is None else spelled_as_in(bands, wanted)) is None:
        raise InputError(f"there is no band {wanted!r}; read.band can be {listed} or all", "ambiguous")
    return found
