"""The star list, as typed or as a spreadsheet saves it."""

import difflib
import math
import re
import unicodedata
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from blazhko.errors import SettingsError
from blazhko.reading.formats.cells import MISSING, is_rounded_number, parse_number, parse_position
from blazhko.reading.formats.decoding import check_decoded, read_loosely
from blazhko.reading.formats.splitting import quoted, split, under_header
from blazhko.settings import SECTIONS
from blazhko.sources import SIMULATED, archive_target
from blazhko.star import Star
from blazhko.survey.inputs.config_file import parse_yaml

COLUMNS = ("star", "source", "f0", "period", "t_min", "t_max", "ra", "dec")
_ALIASES = {"tmin": "t_min", "tmax": "t_max", "f_0": "f0", "frequency": "f0"}
# Catalogs' names for a column. Beside the column itself, they are the user's own.
_STAND_INS = {
    "period": ("p", "per", "p_d", "p_days", "period_d", "period_days"),
    "ra": ("ra_deg", "radeg", "raj2000"),
    "dec": ("dec_deg", "dedeg", "decl", "dej2000", "decj2000"),
}
# A column of one of these names is surely meant as the `read` setting.
_READ_KEYS = re.compile(r"\w+_column|band|time_system|quality_mask")
# Lists may have had own columns with names like these before the settings came, so those are no slips.
_LATER_SETTINGS = (
    "modulation.period",
    "classify.type",
    "read.exclude",
    "read.reference_band",
    "prewhiten.exclude",
)
_SETTINGS = [f"{name}.{key.name}" for name, kind in SECTIONS.items() for key in fields(kind)]
# In a column's name, as in `period (h)`. The numbers would be taken for days, cycles a day or degrees.
_FOREIGN_UNIT = re.compile(r"[(\[]\s*(h|hrs?|hours?|min|s|sec|yr|rad|\w?hz)\s*[)\]]", re.IGNORECASE)
MAX_FOLDER_BYTES = 200


def read_star_list(path: Path) -> dict[int, Star]:
    """The stars by line number. A column named like a setting, such as `read.band`, sets it for each star."""
    text = read_loosely(path, "source")
    table = under_header(text, "\t;,|", _is_header)
    if is_spaced := table is None:
        table = under_header("\n".join(map(_with_tabs, text.split("\n"))), "\t", _is_header)
    if table is None:
        raise SettingsError(f"{path}: no header line with the columns star and source")
    (first, titles), rows = table
    columns = _columns(titles)
    _check_columns(columns, f"{path}, line {first}")
    _check_units(titles, columns, f"{path}, line {first}")
    own = _own_places(titles, columns)
    stars: dict[int, Star] = {}
    seen: dict[str, int] = {}
    for number, cells in rows:
        where = f"{path}, line {number}"
        if _columns(cells) == columns:
            continue
        if any(cell and not cell.startswith("#") for cell in cells[len(columns) : len(columns) + 1]) or (
            any(cells[len(columns) :]) and not cells[len(columns)]
        ):
            raise SettingsError(
                f"{where}: {len(cells)} cells under {len(columns)} columns; quote any that hold a separator"
            )
        if is_spaced and 2 < len(cells) < len(columns):
            raise SettingsError(
                f"{where}: spaces do not show which cell is empty; separate the cells with tabs"
            )
        cells += [""] * (len(columns) - len(cells))
        star = _star(dict(zip(columns, cells, strict=False)), where)
        stars[number] = replace(star, own_columns={title: cells[place] for title, place in own.items()})
        if (earlier := seen.setdefault(name_key(star.name), number)) != number:
            raise SettingsError(f"{where}: {star.name!r} repeats {stars[earlier].name!r} of line {earlier}")
    if not stars:
        raise SettingsError(f"{path}: no star is listed")
    return stars


def name_key(name: str) -> str:
    """No two stars of a list may have the same."""
    return str(archive_target(name) or name).casefold()


def _is_header(titles: list[str], line: str) -> bool:
    columns = set(_columns(titles))
    is_remark = line.startswith("#") and not columns <= {*COLUMNS, *_SETTINGS}
    return {"star", "source"} <= columns and not is_remark


def _with_tabs(line: str) -> str:
    """For a list that was aligned by hand, where a single space may be part of a name."""
    mark, rest = ("# ", line.lstrip("# ")) if line.lstrip().startswith("#") else ("", line)
    cells = re.split(r"\s{2,}|\t", rest.strip())
    if len(cells) == 1 or '"' in rest:
        cells = split(re.sub(r"(?i)\b(KIC|EPIC|TIC) (?=\d)", r"\1", rest), None)
    return mark + "\t".join(map(quoted, cells))


def _columns(cells: list[str]) -> list[str]:
    columns = [_column(cell) for cell in cells]
    for meaning, names in _STAND_INS.items():
        is_given = meaning in columns or (meaning == "period" and "f0" in columns)
        # A small p is more often a probability.
        places = [
            i for i, column in enumerate(columns) if column in names and (column != "p" or cells[i][0] == "P")
        ]
        if places and not is_given:
            columns[places[0]] = meaning
    if not {"ra", "dec"} <= set(columns):
        # Half of a position is the user's own.
        return [f"own {column}" if column in ("ra", "dec") else column for column in columns]
    return columns


def _own_places(titles: list[str], columns: list[str]) -> dict[str, int]:
    """Where the user's own columns are, by title. One that repeats gets a number."""
    places: dict[str, int] = {}
    for place, (title, column) in enumerate(zip(titles, columns, strict=True)):
        if title and column not in COLUMNS and column not in _SETTINGS:
            places[f"{title}_{place + 1}" if title in places else title] = place
    return places


def _check_units(titles: list[str], columns: list[str], where: str) -> None:
    for title, column in zip(titles, columns, strict=True):
        if column in COLUMNS[2:] and _FOREIGN_UNIT.search(title):
            raise SettingsError(
                f"{where}: the column {title!r} must be in days, cycles a day or degrees; "
                f"convert it and call it {column}"
            )


def _column(cell: str) -> str:
    name = re.sub(r"[\s-]+", "_", re.sub(r"[(\[].*", "", cell).strip().casefold())
    return _ALIASES.get(name, name)


def _check_columns(columns: list[str], where: str) -> None:
    """Other columns are the user's own, unless they look like a slip of the hand."""
    known = [*COLUMNS, *_SETTINGS]
    # Too many words are one letter from ra or dec.
    long_names = [name for name in known if name not in ("ra", "dec")]
    if "p" in columns and not {"f0", "period"} & set(columns):
        raise SettingsError(
            f"{where}: the column 'p' may be the period; call it period, or if not, anything else"
        )
    for column in filter(None, columns):
        if column in known and columns.count(column) > 1:
            raise SettingsError(f"{where}: the column {column!r} is given twice")
        close = difflib.get_close_matches(column.replace("fo", "f0"), long_names, n=3, cutoff=0.8)
        if "." not in column and (column == "classify" or (close and {*close} <= {*_LATER_SETTINGS})):
            continue
        if _READ_KEYS.fullmatch(column) and f"read.{column}" in _SETTINGS:
            close.append(f"read.{column}")
        if column not in known and (
            column.partition(".")[0] in SECTIONS or (close and close[0] not in columns)
        ):
            raise SettingsError(
                f"{where}: unknown column {column!r}" + (f"; did you mean {close[0]!r}?" if close else "")
            )


def _star(row: dict[str, str], where: str) -> Star:
    for column, cell in row.items():
        if column in COLUMNS or column in _SETTINGS:
            check_decoded(cell, where)
    name, source = unicodedata.normalize("NFC", row.get("star", "")), row.get("source", "")
    if target := archive_target(source or name):
        source = str(target)
    elif source.isdecimal():
        raise SettingsError(f"{where}: {source} is too large for a KIC number; write EPIC or TIC before it")
    elif is_rounded_number(source):
        raise SettingsError(
            f"{where}: a spreadsheet has rounded the number to {source}; write KIC, EPIC or TIC before it"
        )
    elif source.lower().startswith(SIMULATED):
        source = SIMULATED + source[len(SIMULATED) :].strip()
    name = name or (source if target else "")
    if not name or not source:
        raise SettingsError(
            f"{where}: no {'source' if name else 'star'} is given; cells are separated as in the header"
        )

    if re.search(r"[\x00-\x1f]", name + source):
        raise SettingsError(f"{where}: the name or the source holds a control character")

    f0, period, t_min, t_max = (_number(row.get(key, ""), key, where) for key in COLUMNS[2:6])
    if any(value is not None and value <= 0 for value in (f0, period)):
        raise SettingsError(f"{where}: f0 and period must be positive")
    if f0 and period and abs(f0 * period - 1) > 1e-3:
        raise SettingsError(f"{where}: f0 {f0:g} and period {period:g} disagree; give one of them")
    if t_min is not None and t_max is not None and t_min >= t_max:
        raise SettingsError(f"{where}: t_min must be below t_max")
    f0 = f0 or (1 / period if period else None)
    star = Star(name, source, f0, t_min, t_max, _overrides(row, where), *_position(row, where))
    if len(star.folder.encode()) > MAX_FOLDER_BYTES:
        raise SettingsError(f"{where}: the name is too long for a folder")
    return star


def _overrides(row: dict[str, str], where: str) -> dict[str, dict[str, Any]]:
    overrides: dict[str, dict[str, Any]] = {}
    for column, cell in row.items():
        # pandas and R fill the cells of the stars that need no correction with such words.
        if column in _SETTINGS and cell and not (column in _LATER_SETTINGS and cell.lower() in MISSING):
            section, key = column.split(".")
            if key != "star" and re.fullmatch(r"#[A-Z/0]+[!?]", cell):
                raise SettingsError(f"{where}: {column} holds a spreadsheet's error, {cell}")
            # A star's name is text, even if it reads 007 or 1e5.
            value = (
                cell if column == "read.star" else parse_yaml(re.sub(r"^(\d+),(\d+)$", r"\1.\2", cell), where)
            )
            overrides.setdefault(section, {})[key] = value
    return overrides


def _position(row: dict[str, str], where: str) -> tuple[float, float] | tuple[None, None]:
    ra, dec = row.get("ra", ""), row.get("dec", "")
    if ra.lower() in MISSING and dec.lower() in MISSING:
        return None, None
    if position := parse_position(ra, dec):
        return position
    raise SettingsError(
        f"{where}: ra {ra!r} and dec {dec!r} are no position; "
        "give both in degrees, or as 19:25:27.9 and +42:47:04"
    )


def _number(cell: str, column: str, where: str) -> float | None:
    if column.startswith("t_") and re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
        raise SettingsError(
            f"{where}: the comma in {column} {cell} could mark decimals or thousands; use a point"
        )
    value = parse_number(cell, "," if cell.rfind(",") > cell.rfind(".") and cell.count(",") == 1 else ".")
    if value is None or math.isinf(value) or cell[:1] in ("<", ">"):
        raise SettingsError(f"{where}: {column} {cell!r} is no number")
    return None if math.isnan(value) else value
