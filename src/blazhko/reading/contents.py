"""Which stars and bands a file holds, found with as little reading as its format allows."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from blazhko.errors import InputError
from blazhko.reading.columns.names import band_of
from blazhko.reading.columns.roles import assign_roles
from blazhko.reading.formats.decoding import open_bytes
from blazhko.reading.formats.keywords import describe
from blazhko.reading.formats.opening import FITS, open_table
from blazhko.reading.formats.stored_columns import to_arrays, to_labels
from blazhko.reading.formats.surveys.known import recognise
from blazhko.reading.raw_table import Header, RawTable
from blazhko.reading.star_table import StarTable
from blazhko.settings.read import ReadSettings

# The bands are looked for in this many stars, and in the whole of a column that has them.
_SAMPLED_STARS = 10


@dataclass(frozen=True)
class Contents:
    """`stars` are those that a column names, and `catalog` the kind of their names. One star has a `target`.

    `unnamed` tells of the rows that are of no star.
    """

    target: str | None = None
    stars: list[str] = field(default_factory=list)
    catalog: str | None = None
    bands: frozenset[str] = frozenset()
    unnamed: str | None = None


def contents_of(path: Path, settings: ReadSettings) -> Contents:
    """Raises InputError for a file that is no table. What one star's rows lack is left for it to report."""
    if target := _mission_target(path):
        return Contents(target)
    stars = StarTable(open_table(path, settings.star_column), settings)
    if len(stars.names) < 2:
        name = stars.name_of(None)
        header, bands = _described(stars.batch([name])(name), settings, stars.table)
        return Contents(header.target, stars.names, stars.catalog, bands, stars.unnamed)
    sample = stars.names[:: 1 + len(stars.names) // _SAMPLED_STARS]
    rows_of, bands = stars.batch(sample), frozenset[str]()
    for name in sample:
        with suppress(InputError):
            bands |= _described(rows_of(name), settings, None if bands else stars.table)[1]
        if len(bands) > 1:
            break
    return Contents(None, stars.names, stars.catalog, bands, stars.unnamed)


def _mission_target(path: Path) -> str | None:
    """From the first header of a Kepler, K2 or TESS file."""
    try:
        with open_bytes(path) as file:
            if file.read(len(FITS)) != FITS:
                return None
            from blazhko.reading.formats.fits_files import first_header

            file.seek(0)
            header = describe(Header(), first_header(file))
    # Opening it whole will name the cause.
    except (OSError, InputError):
        return None
    return header.target if header.mission else None


def _described(
    table: RawTable, settings: ReadSettings, whole: RawTable | None
) -> tuple[Header, frozenset[str]]:
    """The header and the bands of one star, with those of the `whole` table if it has the same column."""
    try:
        layout = recognise(table, settings)
        table = layout.table if layout else table
        column = assign_roles(table, settings, layout).band
    except InputError:
        return table.header, frozenset(filter(None, map(band_of, table.names)))
    bands = {table.header.band} if column is None else set(table.texts(column).tolist())
    if (
        whole
        and column is not None
        and whole.n_rows > table.n_rows
        and whole.names == table.names[: len(whole.names)]
    ):
        for cells in whole.scan(column, None) if column < len(whole.names) else []:
            if len(bands) < 2 and not to_arrays(cells[:1]):
                bands |= set(to_labels(cells).tolist()) - {""}
    return table.header, frozenset(filter(None, bands))
