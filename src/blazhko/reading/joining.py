"""Join the files of one star into one light curve, in one band and one time system."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from blazhko.errors import InputError
from blazhko.instruments import TIME_ZEROS
from blazhko.lightcurve import LightCurve
from blazhko.reading.cleaning import clean, take
from blazhko.reading.photometry import Photometry
from blazhko.reading.raw_table import check_rows

# In days: the longest exposure of the space missions, and the rounding of a printed time.
LONGEST_EXPOSURE, SAME_TIME = 0.025, 1e-5


@contextmanager
def about(name: str) -> Iterator[None]:
    """Put the file's name before the message of an InputError."""
    try:
        yield
    except InputError as error:
        message = " ".join(str(error).split())
        raise InputError(f"{name}: {message}" if name else message, error.status) from None


def join(parts: list[Photometry], band: str | int | None, checksums: dict[str, str]) -> LightCurve:
    with about(parts[0].name + (f" and {len(parts) - 1} more" if len(parts) > 1 else "")):
        check_rows(sum(part.time.size for part in parts))
        _check_one_star(parts)
        parts = _one_band(parts, band)
        zero = _common_zero(parts)
    fluxes = np.concatenate([part.value[part.value > 0] for part in parts if part.is_flux] or [np.empty(0)])
    cleaned = []
    for part in parts:
        with about(part.name):
            part = clean(part, float(np.median(fluxes)) if fluxes.size else None)
        if part.time_zero is not None and zero is not None and part.time_zero != zero:
            note = f"Converted its times from {_system(part.time_zero)} to JD, by the offset alone."
            part = replace(part, time=part.time + (part.time_zero - zero), notes=[*part.notes, note])
        cleaned.append(part)
    parts = _without_overlaps(cleaned)
    notes = [f"{part.name}: {note}" if part.name else note for part in parts for note in part.notes]
    parts = [part for part in parts if part.time.size]
    if not parts:
        with about(cleaned[0].name):
            raise InputError("no point has a usable time and brightness", "no_data")

    time = np.concatenate([part.time for part in parts])
    order = np.argsort(time, kind="stable")
    errors = [part.error for part in parts if part.error is not None]
    if 0 < len(errors) < len(parts):
        notes.append("Ignored the errors: not every file has them.")
    chunk = None
    if len(parts) > 1 or parts[0].chunk is not None:
        labels = [np.full(part.time.size, part.name) if part.chunk is None else part.chunk for part in parts]
        chunk = np.concatenate(labels)[order]
    missions = {part.mission for part in parts}
    notes.append(f"Time system: {_system(zero)}.")
    meta = {
        "time_system": _system(zero),
        "time_zero": zero,
        "mission": missions.pop() if len(missions) == 1 else None,
        "inputs": checksums,
        "notes": notes,
    }
    mag = np.concatenate([part.value for part in parts])[order]
    return LightCurve(
        time[order], mag, np.concatenate(errors)[order] if len(errors) == len(parts) else None, chunk, meta
    )


def _system(zero: float | None) -> str:
    if zero is None:
        return "unknown"
    return next((name for name, value in TIME_ZEROS.items() if value == zero), f"JD − {zero:.10g}")


def _check_one_star(parts: list[Photometry]) -> None:
    seen: dict[str, str] = {}
    for target in filter(None, (part.target for part in parts)):
        if (other := seen.setdefault(target.split()[0], target)) != target:
            raise InputError(f"the files are of different stars, {other} and {target}", "ambiguous")


def _one_band(parts: list[Photometry], band: str | int | None) -> list[Photometry]:
    bands = sorted(
        {label for part in parts if part.band is not None for label in np.unique(part.band).tolist()}
    )
    if band is None and len(bands) > 1:
        raise InputError(
            f"there are {len(bands)} bands ({', '.join(bands[:12])}); choose one with read.band", "ambiguous"
        )
    if band is None or not bands:
        return parts
    # Case tells Sloan r from Cousins R, so it is ignored only if that leaves no doubt.
    alike = [label for label in bands if label.casefold() in (str(band).casefold(), f"z{band}")]
    if str(band) not in bands and len(alike) != 1:
        raise InputError(f"there is no band {band!r}; read.band can be {', '.join(bands[:12])}", "ambiguous")
    chosen = str(band) if str(band) in bands else alike[0]
    note = f"Kept band {chosen} and left {{}} points of other bands."
    return [part if part.band is None else take(part, part.band == chosen, note) for part in parts]


def _common_zero(parts: list[Photometry]) -> float | None:
    zeros = {part.time_zero for part in parts}
    if None not in zeros:
        return zeros.pop() if len(zeros) == 1 else TIME_ZEROS["JD"]
    middles = [np.nanmedian(part.time) for part in parts if np.isfinite(part.time).any()]
    if len(zeros) > 1 or (middles and np.ptp(middles) > 20_000):
        silent = next(part.name for part in parts if part.time_zero is None)
        raise InputError(
            f"{silent} states no time system, and the other files' may differ; "
            "set read.time_system, or name its time column BKJD, BTJD or MJD",
            "ambiguous",
        )
    return None


def _without_overlaps(parts: list[Photometry]) -> list[Photometry]:
    """Where files cover the same exposure, the one with the shorter cadence, or else the first, has it."""
    cadences = [float(np.median(np.diff(part.time))) if part.time.size > 1 else np.inf for part in parts]
    parts, kept = list(parts), np.array([-np.inf, np.inf])
    for place in sorted(range(len(parts)), key=lambda place: np.round(np.log(cadences[place]))):
        time = parts[place].time
        following = np.searchsorted(kept, time)
        distance = np.minimum(kept[following] - time, time - kept[following - 1])
        reach = 0.45 * cadences[place] if cadences[place] < LONGEST_EXPOSURE else SAME_TIME
        parts[place] = take(
            parts[place], distance > reach, "Dropped {} points that another file also covers."
        )
        kept = np.sort(np.concatenate([kept, parts[place].time]), kind="stable")
    return parts
