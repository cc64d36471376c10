"""Which stars and bands a file holds, found with as little reading as its format allows."""

from dataclasses import dataclass, field
from pathlib import Path

from blazhko.errors import InputError
from blazhko.reading.columns.names import band_of
from blazhko.reading.columns.roles import assign_roles
from blazhko.reading.columns.stars import find_stars, one_star
from blazhko.reading.formats.decoding import open_bytes
from blazhko.reading.formats.keywords import describe
from blazhko.reading.formats.opening import FITS, open_table
from blazhko.reading.formats.surveys.known import recognise
from blazhko.reading.raw_table import Header, RawTable
from blazhko.settings.read import ReadSettings


@dataclass(frozen=True)
class Contents:
    """`stars` are those of a long table, and `catalog` the kind of their names. Others have a `target`."""

    target: str | None = None
    stars: list[str] = field(default_factory=list)
    catalog: str | None = None
    bands: frozenset[str] = frozenset()


def contents_of(path: Path, settings: ReadSettings) -> Contents:
    """Raises InputError for a file that is no table."""
    if target := _mission_target(path):
        return Contents(target)
    table = open_table(path)
    stars = find_stars(table, settings)
    if stars and len(stars.rows) > 1:
        return Contents(None, list(stars.rows), stars.catalog, _described(table, settings)[1])
    header, bands = _described(one_star(table, stars, settings), settings)
    return Contents(header.target, bands=bands)


def _mission_target(path: Path) -> str | None:
    """From the first header of a Kepler, K2 or TESS file."""
    try:
        with open_bytes(path) as file:
            if file.read(len(FITS)) != FITS:
                return None
            from astropy.io import fits

            file.seek(0)
            header = describe(Header(), dict(fits.Header.fromfile(file)))
    # Opening it whole will name the cause.
    except (OSError, ValueError, EOFError):
        return None
    return header.target if header.mission else None


def _described(table: RawTable, settings: ReadSettings) -> tuple[Header, frozenset[str]]:
    """The header and the bands. What a setting must settle is left for the star's own row to report."""
    try:
        layout = recognise(table, settings)
        table = layout.table if layout else table
        column = assign_roles(table, settings, layout).band
    except InputError:
        return table.header, frozenset(filter(None, map(band_of, table.names)))
    bands = [table.header.band] if column is None else table.texts(column).tolist()
    return table.header, frozenset(filter(None, bands))
