"""Tables whose rows say which star they belong to."""

import re
from dataclasses import dataclass

import numpy as np

from blazhko.arrays import Floats, Ints
from blazhko.errors import InputError
from blazhko.reading.columns.roles import find_column
from blazhko.reading.formats.cells import MISSING
from blazhko.reading.points import places_by_label
from blazhko.reading.raw_table import RawTable, key_of
from blazhko.reading.sky import MAX_SEPARATION, neighbourhoods, row_directions, typical_position
from blazhko.settings.read import ReadSettings

_STAR_KEYS = (
    *("star", "starname", "starid", "object", "objectname", "objectid", "objname", "objid", "target"),
    *("targetname", "targetid", "sourceid", "sourcename", "inputid", "asassnid", "asasid", "ogleid"),
    *("kic", "kicid", "kepid", "keplerid", "epic", "epicid", "tic", "ticid"),
)
# These may also name a frame or a run, so each name must have the rows of a light curve.
_VAGUE_KEYS = ("name", "id")
# Fewer rows than this are no light curve.
_MIN_ROWS = 10
# ZTF, PTF and Catalina number a star anew in each field and filter, so its position must tell.
_DETECTION_KEYS = ("oid", "masterid")
# In arcseconds: those surveys' positions of one star agree better, and they resolve no closer pairs.
SAME_STAR_RADIUS = 3.0
# A name of the General Catalogue of Variable Stars. A star has only one, beside any number of others.
_GCVS_NAME = re.compile(r"([A-Z]{1,2}|V\d{3,4}) [A-Z]{3}")
# Of an AAVSO file's rows: a rarer name that is not from that catalog is an observer's spelling.
_ALIAS_SHARE = 0.1


class SeveralStarsError(InputError):
    """The files or rows name different objects. The reader adds the way out."""

    def __init__(self, message: str) -> None:
        super().__init__(message, "ambiguous")


class StarNotHereError(InputError):
    """A long table has no row of the star that was asked for."""


@dataclass(frozen=True)
class StarRows:
    """Each star's rows, by name. `catalog` is the kind of name, or None if it holds in this file only."""

    rows: dict[str, Ints]
    catalog: str | None = None


def find_stars(table: RawTable, settings: ReadSettings) -> StarRows | None:
    """None if no column names stars."""
    if settings.star_column == "none":
        return None
    if settings.star_column is not None:
        return StarRows(_named_rows(table, find_column(table, settings.star_column, "star")))
    # Only in VizieR's Gaia tables is a source a star, and not the survey that a row came from.
    keys = (*_STAR_KEYS, "source") if table.has("timeg") else _STAR_KEYS
    if (column := table.find(*keys)) is not None and _is_free(table, column, settings):
        rows, key = _named_rows(table, column), key_of(table.names[column])
        if table.has("hquncertainty"):
            rows = _without_aliases(rows)
        if _mean_length(rows) >= 2:
            return StarRows(rows, key if key.endswith("id") or key in ("kic", "epic", "tic") else "star")
    directions = row_directions(table)
    if (column := table.find(*_DETECTION_KEYS)) is not None and directions is not None:
        return StarRows(_by_position(_named_rows(table, column), directions))
    for column in (table.find(key) for key in _VAGUE_KEYS):
        if column is not None and _is_free(table, column, settings):
            rows = _named_rows(table, column)
            if _mean_length(rows) >= _MIN_ROWS:
                return StarRows(rows if directions is None else _by_position(rows, directions))
    return None if directions is None else _unnamed_stars(directions)


def one_star(table: RawTable, stars: StarRows | None, settings: ReadSettings) -> RawTable:
    """The rows of the star that the settings choose, or of the only one."""
    if stars is None or not stars.rows or (settings.star is None and settings.same_star):
        return table
    names = list(stars.rows)
    listed = ", ".join(names[:5]) + (", …" if len(names) > 5 else "")
    if settings.star is None:
        if len(names) > 1:
            raise SeveralStarsError(
                f"its rows are of {len(names)} stars ({listed}); choose one with read.star"
            )
        name = names[0]
    else:
        name = _chosen(stars, settings.star, listed)
        table = table.only(stars.rows[name])
    is_named = stars.catalog is not None and table.header.target is None
    return table.stating(target=f"{stars.catalog} {name}") if is_named else table


def _chosen(stars: StarRows, wanted: str | int, listed: str) -> str:
    if str(wanted) in stars.rows:
        return str(wanted)
    # YAML reads 007 as 7.
    alike = [name for name in stars.rows if name.lstrip("0").casefold() == str(wanted).casefold()]
    if len(alike) != 1:
        raise StarNotHereError(f"no row is of the star {wanted!r}; read.star can be {listed}", "no_data")
    return alike[0]


def _is_free(table: RawTable, column: int, settings: ReadSettings) -> bool:
    """Whether the column is neither given another role nor one of measurements."""
    given = [value for key, value in vars(settings).items() if key.endswith("_column") and value]
    if any(value == column + 1 or key_of(str(value)) == key_of(table.names[column]) for value in given):
        return False
    values = table.preview[column]
    return not table.is_numeric(column) or bool(np.all(values[np.isfinite(values)] % 1 == 0))


def _named_rows(table: RawTable, column: int) -> dict[str, Ints]:
    """A row without a name belongs to the one above it, as in a table typed by hand."""
    labels = table.texts(column)
    distinct = np.unique(labels).tolist()
    is_named = ~np.isin(labels, [label for label in distinct if label.lower() in MISSING])
    if not is_named.any():
        return {}
    source = np.maximum.accumulate(np.where(is_named, np.arange(labels.size), np.argmax(is_named)))
    return places_by_label(labels[source])


def _mean_length(rows: dict[str, Ints]) -> float:
    return sum(map(len, rows.values())) / max(len(rows), 1)


def _without_aliases(rows: dict[str, Ints]) -> dict[str, Ints]:
    """The AAVSO keeps the name that each observer used."""
    spellings: dict[str, list[Ints]] = {}
    for name, places in rows.items():
        spellings.setdefault(re.sub(r"^V0(?=\d{3} )", "V", " ".join(name.upper().split())), []).append(places)
    rows = {name: np.sort(np.concatenate(places)) for name, places in spellings.items()}
    n_rows = sum(map(len, rows.values()))
    stars = [name for name in rows if _GCVS_NAME.fullmatch(name)] or [
        name for name, places in rows.items() if places.size >= _ALIAS_SHARE * n_rows
    ]
    return {stars[0]: np.arange(n_rows)} if len(stars) == 1 else rows


def _by_position(rows: dict[str, Ints], directions: Floats) -> dict[str, Ints]:
    """Detections at one place are one star, under the first of their names."""
    if len(rows) < 2:
        return rows
    is_known = np.isfinite(directions.sum(axis=1))
    known = [directions[places[is_known[places]]] for places in rows.values()]
    centres = np.array([np.median(own, axis=0) if own.size else np.zeros(3) for own in known])
    groups: dict[int, list[str]] = {}
    for name, group in zip(rows, neighbourhoods(centres, SAME_STAR_RADIUS).tolist(), strict=True):
        groups.setdefault(group, []).append(name)
    return {own[0]: np.sort(np.concatenate([rows[name] for name in own])) for own in groups.values()}


def _unnamed_stars(directions: Floats) -> StarRows | None:
    """Where only the positions tell stars apart, as in ATLAS files put end to end, they are the names."""
    known = np.flatnonzero(np.isfinite(directions.sum(axis=1)))
    rows = {}
    for places in places_by_label(neighbourhoods(directions[known], MAX_SEPARATION).astype(str)).values():
        if places.size >= _MIN_ROWS and (position := typical_position(directions[known[places]])):
            rows["{:.3f}{:+.3f}".format(*position)] = known[places]
    return StarRows(dict(sorted(rows.items()))) if len(rows) > 1 else None
