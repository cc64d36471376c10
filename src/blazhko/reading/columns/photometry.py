"""From a table's columns to one file's times, brightnesses and labels."""

from dataclasses import replace

import numpy as np

from blazhko.arrays import Bools, Floats, Texts
from blazhko.errors import InputError
from blazhko.quantities import to_relative_flux
from blazhko.reading.cleaning.quality import without_flagged
from blazhko.reading.columns.mixed_stars import check_one_star
from blazhko.reading.columns.names import Name, band_of
from blazhko.reading.columns.roles import Roles, assign_roles
from blazhko.reading.formats.surveys.known import recognise
from blazhko.reading.formats.surveys.layout import Layout
from blazhko.reading.joining.bands import ALL
from blazhko.reading.points import Points
from blazhko.reading.raw_table import Header, RawTable
from blazhko.reading.sky import row_directions, typical_position
from blazhko.reading.time.days import read_times
from blazhko.reading.time.precision import check_days, rounding_of
from blazhko.settings.read import ReadSettings

# Bad nights make a few limits. Above this share of the rows, the star itself is near the limit.
MANY_LIMITS = 0.1


def extract(table: RawTable, settings: ReadSettings) -> list[Points]:
    """One part, or one for each band of a table that has a column for each."""
    if not table.n_rows:
        raise InputError("the table has no rows", "no_data")
    if layout := recognise(table, settings):
        return [_with_survey(_points(layout.table, settings, layout), layout, settings)]
    if bands := _band_columns(table, settings):
        return [_points(table, replace(settings, band=band), None) for band in bands]
    return [_points(table, settings, None)]


def _band_columns(table: RawTable, settings: ReadSettings) -> list[str]:
    if settings.band != ALL or settings.mag_column or settings.flux_column or settings.band_column:
        return []
    names = [Name.of(name) for name in table.names]
    if any(name.rank("band") is not None or name.rank("mag") == 0 for name in names):
        return []
    bands = [band for i, name in enumerate(table.names) if table.is_numeric(i) and (band := band_of(name))]
    return bands if len(bands) > 1 else []


def _points(table: RawTable, settings: ReadSettings, layout: Layout | None) -> Points:
    roles = assign_roles(table, settings, layout)
    quality = roles.quality if roles.quality is not None and table.is_numeric(roles.quality) else None
    if quality is None and isinstance(settings.quality_mask, int) and settings.quality_mask:
        raise InputError("read.quality_mask is a bit mask, but no column has quality flags", "ambiguous")
    times, time_notes = read_times(table, roles.time, settings)
    value, error = _brightness(table, roles)
    if times.zero is None and not Name.of(table.names[roles.time]).has_time_unit:
        check_days(times.days, value, table.describe(roles.time))
    header = replace(
        _header(table, roles),
        time_zero=times.zero,
        barycentric=times.barycentric,
        time_rounding=table.header.time_rounding or rounding_of(times.days),
    )
    chunk = None if header.chunk is None else np.full(value.size, header.chunk)
    points = Points(
        times.days,
        value,
        error,
        roles.kind == "flux",
        chunk if roles.chunk is None else table.texts(roles.chunk),
        None if roles.band is None else table.texts(roles.band),
        header=header,
        notes=(*table.notes, _account(table, roles), *time_notes),
        flags=table.flags,
    )
    if not settings.same_star and settings.star_column != "none":
        check_one_star(table, roles, points)
    if header.flux_origin == "pdcsap_flux":
        points = points.noted("The flux is PDCSAP, whose corrections can distort a pulsation.", "pdcsap_flux")
    if header.is_flux_edited and header.flux_origin == "sap_flux":
        points = points.noted("CROWDSAP was not applied: the flux has been changed since it was read.")
    if quality is None:
        return points
    by_name = {"sapquality": "Kepler", "catflags": "ZTF"}.get(Name.of(table.names[quality]).bare)
    return without_flagged(points, table.numbers(quality), header.mission or by_name, settings.quality_mask)


def _account(table: RawTable, roles: Roles) -> str:
    used = {
        "Time": roles.time,
        "flux" if roles.kind == "flux" else "magnitude": roles.value,
        "error": roles.error,
        "band": roles.band,
        "chunk": roles.chunk,
    }
    listed = (f"{role} from {table.describe(column)}" for role, column in used.items() if column is not None)
    return ", ".join(listed) + "."


def _brightness(table: RawTable, roles: Roles) -> tuple[Floats, Floats | None]:
    """Magnitudes or flux, and their errors."""
    factor = Name.of(table.names[roles.value]).factor
    value, error = table.numbers(roles.value) * factor, None
    if roles.error is not None:
        # An error without a unit of its own has that of the brightness.
        label = table.names[roles.error]
        is_stated = Name.of(label).factor != 1 or label.endswith(("mag]", "mag)"))
        error = table.numbers(roles.error) * (Name.of(label).factor if is_stated else factor)
    return to_relative_flux(value) if roles.kind == "flux" and factor != 1 else value, error


def _header(table: RawTable, roles: Roles) -> Header:
    """The header as it holds for the chosen column. Only untouched SAP flux has the neighbours' light."""
    header, name, is_flux = table.header, Name.of(table.names[roles.value]), roles.kind == "flux"
    origins = {"sapflux": "sap_flux", "pdcsapflux": "pdcsap_flux", "flux": header.flux_origin}
    origin = origins.get(name.bare) if is_flux else None
    is_edited = header.is_flux_edited and name.bare == "flux"
    directions = None if header.position else row_directions(table)
    return replace(
        header,
        flux_origin=origin,
        is_flux_edited=is_edited,
        crowding=header.crowding if origin == "sap_flux" and not is_edited else None,
        relative=is_flux or header.relative,
        band=header.band or band_of(table.names[roles.value]),
        position=header.position if directions is None else typical_position(directions),
    )


def _with_survey(points: Points, layout: Layout, settings: ReadSettings) -> Points:
    points = replace(points, flags=points.flags + layout.flags).noted(f"Read as {points.header.survey} data.")
    if not points.is_flux:
        points = _blanked(points, layout.limits, "Dropped {} limits and points without a measurement.")
        if layout.limits is not None and (share := layout.limits.mean()) > MANY_LIMITS:
            note = f"{share:.0%} of the rows are limits, so the star's minima may be missing."
            points = points.noted(note, "many_limits")
    if settings.quality_mask not in ("none", 0):
        for cause, rows in layout.rejected.items():
            points = _blanked(points, rows, f"Dropped {{}} points for {cause}.")
    if points.band is not None and layout.band_names and str(settings.band) not in layout.band_names:
        points = replace(points, band=_renamed(points.band, layout.band_names))
    return points


def _blanked(points: Points, rows: Bools | None, note: str) -> Points:
    if rows is None or not (lost := rows & np.isfinite(points.value)).any():
        return points
    return replace(points, value=np.where(lost, np.nan, points.value)).noted(note.format(lost.sum()))


def _renamed(labels: Texts, names: dict[str, str]) -> Texts:
    distinct, places = np.unique(labels, return_inverse=True)
    return np.array([names.get(label.removesuffix(".0"), label) for label in distinct.tolist()], str)[places]
