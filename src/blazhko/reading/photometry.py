"""From a table's columns to one file's times, brightnesses and labels."""

from dataclasses import dataclass, field

import numpy as np

from blazhko.arrays import Floats, Texts
from blazhko.errors import InputError
from blazhko.instruments import TIME_ZEROS
from blazhko.reading.column_names import Name
from blazhko.reading.raw_table import RawTable
from blazhko.reading.roles import assign_roles
from blazhko.settings.read import ReadSettings

# lightkurve's masks. The harder ones drop cosmic rays, which an RR Lyrae star's peak may resemble.
_KEPLER_MASKS = {"none": 0, "default": 1130799, "hard": 1664431, "hardest": 2096639}
QUALITY_MASKS = {
    "Kepler": _KEPLER_MASKS,
    "K2": _KEPLER_MASKS,
    "TESS": {"none": 0, "default": 17087, "hard": 24319, "hardest": 65535},
    "ZTF": {"none": 0, "default": 32768, "hard": 65535, "hardest": 65535},
}


@dataclass
class Photometry:
    """One file's points, with NaN for those to drop. `time_zero` is the JD of time 0, if known."""

    time: Floats
    value: Floats
    error: Floats | None = None
    is_flux: bool = False
    chunk: Texts | None = None
    band: Texts | None = None
    name: str = ""
    time_zero: float | None = None
    mission: str | None = None
    target: str | None = None
    notes: list[str] = field(default_factory=list)


def extract(table: RawTable, settings: ReadSettings) -> Photometry:
    roles = assign_roles(table, settings)
    quality = roles.quality if roles.quality is not None and table.is_numeric(roles.quality) else None
    numeric = [column for column in (roles.time, roles.value, roles.error, quality) if column is not None]
    textual = [column for column in (roles.band, roles.chunk) if column is not None]
    floats, labels = table.fetch(numeric, textual)
    numbers: dict[int | None, Floats] = dict(zip(numeric, floats, strict=True))
    texts: dict[int | None, Texts] = dict(zip(textual, labels, strict=True))
    used = {
        "Time": roles.time,
        "flux" if roles.kind == "flux" else "magnitude": roles.value,
        "error": roles.error,
    }
    used |= {"band": roles.band, "chunk": roles.chunk}
    listed = ", ".join(
        f"{role} from {table.describe(column)}" for role, column in used.items() if column is not None
    )
    notes = [*table.notes, f"{listed}."]

    time_name, value_name = Name.of(table.names[roles.time]), Name.of(table.names[roles.value])
    time, value = numbers[roles.time] / time_name.per_day, numbers[roles.value] * value_name.factor
    error = numbers.get(roles.error)
    if error is not None and roles.error is not None:
        # An error without a unit of its own has that of the brightness.
        label = table.names[roles.error]
        stated = Name.of(label).factor != 1 or label.endswith(("mag]", "mag)"))
        error = error * (Name.of(label).factor if stated else value_name.factor)
    if roles.kind == "flux" and value_name.factor != 1 and np.nanmedian(value) < 0.5:
        value = value + 1

    flag_name = "" if quality is None else Name.of(table.names[quality]).bare
    mission = table.mission
    if quality is not None:
        masks = QUALITY_MASKS.get(
            mission or {"sapquality": "Kepler", "catflags": "ZTF"}.get(flag_name, ""), {}
        )
        mask = (
            masks.get(settings.quality_mask)
            if isinstance(settings.quality_mask, str)
            else settings.quality_mask
        )
        flags = np.nan_to_num(numbers[quality]).astype(np.int64)
        if mask is None and flags.any():
            notes.append(
                "Quality flags of an unknown mission were ignored; read.quality_mask takes a bit mask."
            )
        elif mask and (flagged := flags & mask != 0).any():
            value[flagged] = np.nan
            notes.append(f"Quality mask {mask} flags {flagged.sum()} points.")

    chunk = texts.get(roles.chunk, None if table.chunk is None else np.full(time.size, table.chunk))
    zero = _time_zero(time, time_name.time_zero or table.time_zero, settings)
    if zero is None and flag_name == "sapquality":
        zero = TIME_ZEROS["BKJD"]
    is_flux = roles.kind == "flux"
    return Photometry(
        time, value, error, is_flux, chunk, texts.get(roles.band), "", zero, mission, table.target, notes
    )


def _time_zero(time: Floats, stated: float | None, settings: ReadSettings) -> float | None:
    finite = time[np.isfinite(time)]
    if not finite.size:
        raise InputError("no row has a time", "no_data")
    if 2.3e6 < np.median(finite) < 2.6e6:
        return TIME_ZEROS["JD"]
    return stated or TIME_ZEROS.get(settings.time_system or "")
