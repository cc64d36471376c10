"""Which star each row of a table belongs to."""

import math
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from numpy.typing import NDArray

from blazhko.errors import InputError
from blazhko.reading.columns.names import (
    DETECTION_KEYS,
    MIN_ROWS,
    OTHER_STAR_KEYS,
    STAR_KEYS,
    VAGUE_KEYS,
    Name,
)
from blazhko.reading.columns.roles import BAND_LABEL, find_column
from blazhko.reading.formats.cells import is_rounded_number, parse_number
from blazhko.reading.formats.nested import first_cells
from blazhko.reading.formats.stored_columns import holds_arrays, is_plain_numbers, to_strings
from blazhko.reading.formats.surveys.brokers import is_alerts
from blazhko.reading.points import places_by_label
from blazhko.reading.raw_table import RawTable, key_of
from blazhko.reading.sky import (
    MAX_SEPARATION,
    neighbourhoods,
    position_columns,
    row_directions,
    typical_position,
)
from blazhko.reading.time.dates import is_date
from blazhko.settings.read import ReadSettings

# In arcseconds: ZTF, PTF and Catalina place one star better than this, and resolve no closer pair.
SAME_STAR_RADIUS = 3.0
# A name of the General Catalogue of Variable Stars. A star has only one, beside any number of others.
_GCVS_NAME = re.compile(r"([A-Z]{1,2}|V\d{3,4}) [A-Z]{3}")
# Of an AAVSO file's rows: a rarer name that is not from that catalog is an observer's spelling.
_ALIAS_SHARE = 0.1
_DITTO_MARKS = ('"', "''", "〃", "”", "“", "„")
# The stars' positions are taken from about this many rows, and one more of each.
_PLACED_ROWS = 500_000
_BLOCK_ROWS = 2**18
# A column with more different cells than this, and few rows for each, is given up before it fills the memory.
_MANY_NAMES = 200_000


@dataclass(frozen=True)
class Stars:
    """`of_row` has each row's place among the `names`, or -1 if it has no name.

    `catalog` is the kind of name, or None if the names hold in this table only.
    """

    names: list[str]
    of_row: NDArray[np.int32]
    catalog: str | None = None

    def renamed(self, names: list[str]) -> "Stars":
        """Stars that get one name become one, and those that get "" are nameless. The names are sorted."""
        places = {name: place for place, name in enumerate(sorted(set(names) - {""}))}
        new_places = np.array([*(places.get(name, -1) for name in names), -1], np.int32)
        return replace(self, names=list(places), of_row=new_places[self.of_row])

    def counts(self) -> NDArray[np.int64]:
        """Each star's number of rows, and last that of the rows without a name."""
        counts = np.zeros(len(self.names) + 1, np.int64)
        np.add.at(counts, self.of_row, 1)
        return counts


def find_stars(table: RawTable, settings: ReadSettings, is_nested: bool) -> Stars | None:
    """None if nothing tells of stars. A nested table's row is a light curve, so a name need not repeat."""
    stars = None if settings.star_column == "none" else _by_any_column(table, settings, is_nested)
    return stars and _within_hosts(stars, table, settings)


def _by_any_column(table: RawTable, settings: ReadSettings, is_nested: bool) -> Stars | None:
    if settings.star_column is not None:
        return _named(table, find_column(table, settings.star_column, "star"), 1, is_nested)

    def named(keys: tuple[str, ...], min_rows: int) -> tuple[str, Stars | None]:
        for key in keys:
            if (column := table.find(key)) is not None and _is_free(table, column, settings):
                stars = _named(table, column, 1 if is_nested else min_rows, is_nested)
                if stars and not _are_measurements(stars, key, table):
                    return key, stars
        return "", None

    further = tuple(filter(OTHER_STAR_KEYS.fullmatch, map(key_of, table.names)))
    # A source is a star in VizieR's Gaia tables, and elsewhere the survey that a row came from.
    key, stars = named((*STAR_KEYS, *["source"] * table.has("timeg"), *["oid"] * is_alerts(table)), 2)
    if stars and len(stars.names) == 1 and key.startswith(("object", "target")):
        # The one object may be the field, such as a cluster.
        other_key, others = named(
            tuple(each for each in (*STAR_KEYS, "id", *further) if each != key), MIN_ROWS
        )
        if others and len(others.names) > 1:
            return replace(others, catalog=_catalog(other_key) if other_key in STAR_KEYS else None)
    if stars:
        stars = _without_aliases(stars) if table.has("hquncertainty") else stars
        return replace(stars, catalog=_catalog(key))
    if (is_nested or position_columns(table)) and (stars := named(DETECTION_KEYS, 1)[1]):
        return _by_position(stars, table)
    key, stars = named(VAGUE_KEYS, MIN_ROWS)
    if stars:
        # Catalina's ID numbers a star anew in each field.
        return _by_position(stars, table) if key == "id" and table.has("blend") else stars
    if stars := named(further, MIN_ROWS)[1]:
        return stars
    return _numbered_rows(table) if is_nested else _first_words(table, settings) or _unnamed_stars(table)


def _within_hosts(stars: Stars, table: RawTable, settings: ReadSettings) -> Stars:
    """Each cluster has its own V1. If two share a name, all names start with their cluster's."""
    column = table.find("cluster", "galaxy")
    hosts = column is not None and _is_free(table, column, settings) and _named(table, column, 1, True)
    if not hosts or len(hosts.names) < 2:
        return stars
    count, prefixes = len(hosts.names) + 1, ["", *(f"{name} " for name in hosts.names)]
    pairs, of_row = np.unique(stars.of_row * np.int64(count) + hosts.of_row + 1, return_inverse=True)
    star, host = np.divmod(pairs, count)
    if np.diff(star[(star >= 0) & (host > 0)]).all():
        return stars
    names = [prefixes[h] + stars.names[s] if s >= 0 else "" for s, h in zip(star, host, strict=True)]
    return Stars(names, of_row.astype(np.int32), stars.catalog).renamed(names)


def _catalog(key: str) -> str:
    return key if key.endswith("id") or key in ("kic", "epic", "tic") else "star"


def _first_words(table: RawTable, settings: ReadSettings) -> Stars | None:
    """Without a header, words that repeat in the first column are names, unless they are bands or dates."""
    if len(table.names) < 3 or any(table.names) or table.is_numeric(0) or not _is_free(table, 0, settings):
        return None
    stars = _named(table, 0, MIN_ROWS, is_nested=False)
    return (
        stars
        if stars and not all(BAND_LABEL.fullmatch(name) or is_date(name) for name in stars.names)
        else None
    )


def _is_free(table: RawTable, column: int, settings: ReadSettings) -> bool:
    """Whether the column is given no other role, and has one value in each cell."""
    given = [value for key, value in vars(settings).items() if key.endswith("_column") and value]
    if any(value == column + 1 or key_of(str(value)) == key_of(table.names[column]) != "" for value in given):
        return False
    return not holds_arrays(first_cells(table, column))


def _are_measurements(stars: Stars, key: str, table: RawTable) -> bool:
    """`var` may be a variance, and `target` the star's brightness, if no other column has that."""
    roles = ("mag", "flux")
    if key != "var" and any(Name.of(name).rank(role) is not None for name in table.names for role in roles):
        return False
    numbers = [parse_number(name, table.decimal) for name in stars.names]
    return 2 * sum(number is not None and number % 1 > 0 for number in numbers) > len(numbers)


def _named(table: RawTable, column: int, min_rows: int, is_nested: bool) -> Stars | None:
    """None if the column is empty, or if neither its average name nor most rows' names have `min_rows`."""
    places, pieces = defaultdict[object, int](count().__next__), [np.empty(0, np.int32)]
    for cells in table.scan(column, None):
        for start in range(0, len(cells), _BLOCK_ROWS):
            keys = _exact(cells[start : start + _BLOCK_ROWS])
            pieces.append(np.fromiter(map(places.__getitem__, keys), np.int32, len(keys)))
            if len(places) - 1 > max(table.n_rows / min_rows, _MANY_NAMES):
                return None
    written = ["" if key is None else str(key) for key in places]
    names = ["" if name in _DITTO_MARKS or is_rounded_number(name) else _as_printed(name) for name in written]
    stars = Stars(written, np.concatenate(pieces)).renamed(names)
    is_repeating = (len(written) - 1) * min_rows <= table.n_rows
    if is_repeating and not stars.names and (rounded := next(filter(is_rounded_number, written), None)):
        raise InputError(
            f"the numbers in {table.describe(column)} have lost digits, as in {rounded}, so they cannot tell "
            "stars apart; save them as text or as integers"
        )
    *counts, n_unnamed = stars.counts().tolist()
    # A survey has many faint stars with a point or two.
    in_full_curves = sum(each for each in counts if each >= min_rows)
    if not counts or (len(counts) * min_rows > table.n_rows and 2 * in_full_curves < table.n_rows):
        return None
    if is_nested or max(counts) > 1 or n_unnamed < len(counts):
        return stars
    if len(counts) == 1 and stars.of_row[0] == 0:
        # The name is the title of the whole table.
        return replace(stars, of_row=np.zeros_like(stars.of_row))
    raise InputError(
        f"{table.describe(column)} names each star in one row only, and {n_unnamed} rows have no name; "
        "write the name in every row",
        "ambiguous",
    )


def _as_printed(name: str) -> str:
    """A no-break space, or an accent that is stored apart, makes no other star."""
    return unicodedata.normalize("NFC", name).replace("\xa0", " ")


def _exact(cells: np.ndarray) -> list[object]:
    """Whole numbers keep all their digits. A float that has lost some is written with an exponent."""
    if not is_plain_numbers(cells):
        return to_strings(cells).tolist()
    if cells.dtype.kind != "f":
        return np.ma.asarray(cells).tolist()
    exact_below = 2.0 ** (np.finfo(cells.dtype).nmant + 1)
    return [
        None
        if value is None or not math.isfinite(value)
        else f"{value:.4e}"
        if abs(value) >= exact_below
        else f"{value:.16g}"
        for value in np.ma.asarray(cells).tolist()
    ]


def _without_aliases(stars: Stars) -> Stars:
    """The AAVSO keeps the name that each observer used."""
    stars = stars.renamed(
        [re.sub(r"^V0(?=\d{3} )", "V", " ".join(name.upper().split())) for name in stars.names]
    )
    shares = stars.counts()[:-1] / stars.of_row.size
    true = [name for name in stars.names if _GCVS_NAME.fullmatch(name)] or [
        name for name, share in zip(stars.names, shares, strict=True) if share >= _ALIAS_SHARE
    ]
    return Stars(true, np.zeros_like(stars.of_row)) if len(true) == 1 else stars


def _by_position(stars: Stars, table: RawTable) -> Stars:
    """Detections at one place are one star, under the first of their names."""
    one_of_each = np.zeros(len(stars.names) + 1, np.int64)
    one_of_each[stars.of_row] = np.arange(table.n_rows)
    rows = np.union1d(one_of_each, np.arange(0, table.n_rows, 1 + table.n_rows // _PLACED_ROWS))
    if len(stars.names) < 2 or (directions := row_directions(table.only(rows))) is None:
        return stars
    # Tables without positions fill both columns with zeros.
    known = np.isfinite(directions.sum(axis=1)) & directions[:, 1:].any(axis=1) & (stars.of_row[rows] >= 0)
    own = {
        int(star): places for star, places in places_by_label(stars.of_row[rows][known].astype(str)).items()
    }
    directions, placed = directions[known], sorted(own)
    centres = np.array([np.median(directions[own[star]], axis=0) for star in placed])
    names, first = list(stars.names), dict[int, str]()
    for star, group in zip(placed, neighbourhoods(centres, SAME_STAR_RADIUS).tolist(), strict=True):
        names[star] = first.setdefault(group, names[star])
    return stars.renamed(names)


def _numbered_rows(table: RawTable) -> Stars | None:
    """The file's name keeps the rows of different files apart."""
    path = table.keywords.get("PATH")
    names = [f"{path.stem if path else ''} row {row + 1}".strip() for row in range(table.n_rows)]
    return Stars(names, np.arange(table.n_rows, dtype=np.int32)) if table.n_rows > 1 else None


def names_by_position(table: RawTable, stars: Stars) -> dict[str, list[str]]:
    """The names of the stars at each position, which is written as for a table that has no names."""
    found = defaultdict[str, list[str]](list)
    if placed := _unnamed_stars(table):
        for place, star in np.unique(np.column_stack([placed.of_row, stars.of_row]), axis=0):
            if min(place, star) >= 0:
                found[placed.names[place]].append(stars.names[star])
    return found


def _unnamed_stars(table: RawTable) -> Stars | None:
    """Where only the positions tell stars apart, as in ATLAS files put end to end, they are the names."""
    if (directions := row_directions(table)) is None:
        return None
    known = np.flatnonzero(np.isfinite(directions.sum(axis=1)))
    names, of_row = list[str](), np.full(table.n_rows, -1, np.int32)
    for places in places_by_label(neighbourhoods(directions[known], MAX_SEPARATION).astype(str)).values():
        if places.size >= MIN_ROWS and (position := typical_position(directions[known[places]])):
            of_row[known[places]] = len(names)
            names.append("{:.3f}{:+.3f}".format(*position))
    return Stars(names, of_row).renamed(names) if len(names) > 1 else None
