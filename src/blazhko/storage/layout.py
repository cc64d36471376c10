"""The columns of one table. Beyond the fixed ones, a catalog has its survey's bands and the user's own."""

import re
from typing import Any

from blazhko.storage.schemas import BRIGHTNESS, COLUMNS, OWN_COLUMN, Column

BAND_VALUES = tuple(BRIGHTNESS)
# The catalog's names in format 3, with their `_err` twins. A column of the star list gives way to these, and
# to no later one: a user's program may have been reading it under its own name.
_RESERVED = re.compile(
    """star|status|reason|source|flags|n_points|n_outliers|n_chunks|n_segments|baseline|cadence|epoch|f0_alias
    |n_harmonics|n_splines|knot_spacing|edf|aic|residual_rms|n_extra|n_modes|modulation|verdict_reason
    |modulation_p|n_cycles|period_doubling|whiteness_p|whiteness_excess|variable_type|looks_like|depth_limit
    |blend_period|band|mean_mag|time_system|crowding|ra|dec|mark|mark_note|mark_outdated
    |(f0|period|modulation_period|(am_period|am_depth|pm_period|pm_amplitude)(_2)?|am_pm_lag|mean_amplitude
    |r21|r31|phi21|phi31|second_period|amplitude_change|phase_change|period_change_rate)(_err)?""",
    re.VERBOSE | re.IGNORECASE,
)


def is_reserved(name: str) -> bool:
    return bool(_RESERVED.fullmatch(name))


def layout_of(name: str, meta: dict[str, Any]) -> dict[str, Column]:
    if not meta.keys() & {"bands", "own_columns"}:
        return COLUMNS[name]
    moved = moved_results(name, meta)
    results = {moved.get(key, key): column for key, column in _results(name, meta).items()}
    return results | dict.fromkeys(meta.get("own_columns", []), OWN_COLUMN)


def moved_results(name: str, meta: dict[str, Any]) -> dict[str, str]:
    """New names for the results whose own names the user's columns have. An error moves with its value."""
    results, own = _results(name, meta), {column.casefold() for column in meta.get("own_columns", [])}
    moved = {}
    for key in results:
        value, prefix = key.removesuffix("_err"), ""
        twins = [each for each in (value, f"{value}_err") if each in results and not is_reserved(each)]
        while any((prefix + each).casefold() in own for each in twins):
            prefix += "computed_"
        if prefix and key in twins:
            moved[key] = prefix + key
    return moved


def band_column(key: str, band: str) -> str:
    """
    >>> band_column("mean_mag", "V"), band_column("mean_mag_err", "V")
    ('mean_mag_V', 'mean_mag_V_err')
    """
    # A band with such a name would make that of another column.
    suffix = f"{band}_band" if band in ("min", "max", "cos") or band.endswith("err") else band
    return f"{key.removesuffix('_err')}_{suffix}" + "_err" * key.endswith("_err")


def colour_column(blue: str, red: str) -> str:
    return f"colour_{blue}_{red}"


def _results(name: str, meta: dict[str, Any]) -> dict[str, Column]:
    columns = dict(COLUMNS[name])
    for blue, red in meta.get("colours", []):
        key = colour_column(blue, red)
        columns[key] = Column("float64", "mag", f"{blue} − {red}, of the intensity means.")
        columns[f"{key}_err"] = Column("float64", "mag", f"Standard error of `{key}`.")
    for band in meta.get("bands", []):
        for key in ("n_points", *BAND_VALUES):
            column = COLUMNS["bands"][key]
            columns[band_column(key, band)] = column._replace(
                description=f"{column.description} Band {band}."
            )
    return columns
