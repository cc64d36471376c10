"""Notice the rows of several stars in a table where no title says that it has more than one."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from blazhko.arrays import Floats, Ints
from blazhko.errors import InputError
from blazhko.limits import MIN_POINTS
from blazhko.reading.columns.names import DETECTION_KEYS, MIN_ROWS, OTHER_STAR_KEYS
from blazhko.reading.columns.roles import Roles
from blazhko.reading.joining.identity import different_periods
from blazhko.reading.points import Points, places_by_label
from blazhko.reading.raw_table import RawTable, key_of
from blazhko.reading.sky import position_columns

# Titles of numbers and names, and of the parts of the sky in each of which stars are counted anew.
_LIKE_A_NAME = re.compile(rf".*(id|name)|field|chip|tile|{OTHER_STAR_KEYS.pattern}")
# Their labels may go with the brightness.
_LIKE_A_FLAG = re.compile("flag|qual|grade|lim|detect|good|bad|valid|mask|outlier")
_YES_OR_NO = frozenset(("", "0", "1", "-1", "true", "false", "t", "f", "yes", "no", "y", "n"))
# In magnitudes. One star's light has no such gap in its range, and no RR Lyrae star such a range.
_GAP, _RANGE = 0.5, 2.0
# Each costs a periodogram.
_SEARCHED_GROUPS = 4


def check_one_star(table: RawTable, roles: Roles, points: Points) -> None:
    """The rows that share a label in any other column must be of the same star as the rest."""
    with np.errstate(divide="ignore", invalid="ignore"):
        mag = -2.5 * np.log10(points.value) if points.is_flux else points.value
    rows = np.flatnonzero(np.isfinite(points.time) & (np.abs(mag) < 90))
    if rows.size < MIN_POINTS:
        return
    if points.band is not None:
        rows = rows[max(places_by_label(points.band[rows]).values(), key=len)]
    for column in _suspects(table, roles):
        labelled = places_by_label(table.texts(column)[rows]).items()
        groups = {label: rows[own] for label, own in labelled if own.size >= MIN_ROWS}
        is_chunk = column == roles.chunk
        # Chunks have their own zero points, and their periods are compared when they are joined.
        has_one_zero = is_chunk or roles.chunk is None
        is_flag = {label.casefold() for label in groups} <= _YES_OR_NO
        sign = _by_level(groups, points.time, mag) if has_one_zero and not is_flag else None
        if sign := sign or (None if is_chunk else _by_period(groups, points.time, mag)):
            raise InputError(
                f"{table.describe(column)} seems to tell stars apart: {sign}; if so, name it in "
                "read.star_column, or in `blazhko init DIR --from FILE --star-column NAME`; if it tells "
                "bands or instruments apart, name it in read.band_column or read.chunk_column; "
                "read.same_star: true joins the rows as they are",
                "ambiguous",
            )
    if roles.chunk is None and not (table.header.mission or table.header.survey):
        _check_restarts(table, rows, points.time, mag)


def _check_restarts(table: RawTable, rows: Ints, time: Floats, mag: Floats) -> None:
    """Where files were put end to end, the times start again with each."""
    starts = 1 + np.flatnonzero(np.diff(time[rows]) < 0)
    if not 0 < starts.size < rows.size / MIN_ROWS:
        return
    groups = {f"from {table.place(own[0])}": own for own in np.split(rows, starts) if own.size >= MIN_ROWS}
    if sign := _by_level(groups, time, mag) or _by_period(groups, time, mag):
        raise InputError(
            f"its times start again, in parts that seem to be of different stars or bands: {sign}; keep them "
            "in files of their own, or name them in a column; read.same_star: true joins them as they are",
            "ambiguous",
        )


def _suspects(table: RawTable, roles: Roles) -> Iterator[int]:
    """The columns of words or whole numbers that have no role. A name or a survey vouches for most."""
    header = table.header
    if header.mission or (header.survey and (header.target or position_columns(table))):
        return
    for column, key in enumerate(map(key_of, table.names)):
        is_detection = column == roles.chunk and key in DETECTION_KEYS and not position_columns(table)
        if (column in vars(roles).values() and not is_detection) or _LIKE_A_FLAG.search(key):
            continue
        if (header.target or header.survey) and not _LIKE_A_NAME.fullmatch(key):
            continue
        if not table.is_numeric(column) or not (table.values(column) > np.floor(table.values(column))).any():
            yield column


def _by_level(groups: dict[str, Ints], time: Floats, mag: Floats) -> str | None:
    """Two that were observed in the same span of time, each within its own range of brightness."""
    ranges = {label: np.quantile(mag[own], [0.05, 0.5, 0.95]) for label, own in groups.items()}
    varying = sorted((label for label in groups if np.ptp(ranges[label])), key=lambda label: ranges[label][1])
    pairs = [(*pair, _GAP) for pair in pairwise(varying)]
    # Many stars leave no gap between them.
    pairs += [(varying[0], varying[-1], _RANGE)] if varying else []
    for bright, faint, most in pairs:
        first, second = time[groups[bright]], time[groups[faint]]
        if ranges[faint][0] - ranges[bright][2] > most and first.min() < np.median(second) < first.max():
            return f"{faint!r} is {ranges[faint][1] - ranges[bright][1]:.1f} mag fainter than {bright!r}"
    return None


def _by_period(groups: dict[str, Ints], time: Floats, mag: Floats) -> str | None:
    largest = sorted(groups, key=lambda label: -groups[label].size)[:_SEARCHED_GROUPS]
    pair = different_periods([("", label, time[groups[label]], mag[groups[label]]) for label in largest])
    return pair and " and ".join(f"{each.chunk!r} has a period of about {each.period:.4f} d" for each in pair)
