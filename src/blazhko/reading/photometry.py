"""From a table's columns to one file's times, brightnesses and labels."""

from dataclasses import replace

import numpy as np

from blazhko.arrays import Floats, Texts
from blazhko.errors import InputError
from blazhko.instruments import TIME_ZEROS
from blazhko.reading.column_names import Name
from blazhko.reading.points import Points
from blazhko.reading.quality import without_flagged
from blazhko.reading.raw_table import Header, RawTable
from blazhko.reading.roles import assign_roles
from blazhko.settings.read import ReadSettings


def extract(table: RawTable, settings: ReadSettings) -> Points:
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
    header = _of_brightness(table.header, value_name, roles.kind == "flux")
    zero = _time_zero(time, time_name.time_zero or header.time_zero, settings)
    if zero is None and flag_name == "sapquality":
        zero = TIME_ZEROS["BKJD"]
    barycentric = True if zero in (TIME_ZEROS["BKJD"], TIME_ZEROS["BTJD"]) else header.barycentric
    header = replace(header, time_zero=zero, barycentric=barycentric or time_name.barycentric)
    chunk = texts.get(roles.chunk, None if header.chunk is None else np.full(time.size, header.chunk))
    points = Points(
        time, value, error, header.relative, chunk, texts.get(roles.band), header=header, notes=tuple(notes)
    )
    if header.flux_origin == "pdcsap_flux":
        points = points.noted("The flux is PDCSAP, whose corrections can distort a pulsation.", "pdcsap_flux")
    if header.is_flux_edited and header.flux_origin == "sap_flux":
        points = points.noted("CROWDSAP was not applied: the flux has been changed since it was read.")
    if quality is None:
        return points
    instrument = header.mission or {"sapquality": "Kepler", "catflags": "ZTF"}.get(flag_name)
    return without_flagged(points, numbers[quality], instrument, settings.quality_mask)


def _of_brightness(header: Header, name: Name, is_flux: bool) -> Header:
    """The header as it holds for the chosen column. Only untouched SAP flux has the neighbours' light."""
    origins = {"sapflux": "sap_flux", "pdcsapflux": "pdcsap_flux", "flux": header.flux_origin}
    origin = origins.get(name.bare) if is_flux else None
    is_edited = header.is_flux_edited and name.bare == "flux"
    crowding = header.crowding if origin == "sap_flux" and not is_edited else None
    return replace(header, flux_origin=origin, is_flux_edited=is_edited, crowding=crowding, relative=is_flux)


def _time_zero(time: Floats, stated: float | None, settings: ReadSettings) -> float | None:
    finite = time[np.isfinite(time)]
    if not finite.size:
        raise InputError("no row has a time", "no_data")
    if 2.3e6 < np.median(finite) < 2.6e6:
        return TIME_ZEROS["JD"]
    return stated or TIME_ZEROS.get(settings.time_system or "")
