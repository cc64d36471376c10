"""The columns and rows of a table that are to be printed."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from blazhko.errors import InputError
from blazhko.storage.layout import moved_results
from blazhko.storage.schemas import Column
from blazhko.storage.tables import Table

# What fits a printed page. Other tables are printed whole.
_ON_A_PAGE = {
    "catalog": "star variable_type period total_amplitude feh_phot modulation modulation_period am_depth",
    "summary": "variable_type period intensity_mean_mag total_amplitude total_amplitude_min "
    "total_amplitude_max rise_time r21 phi21 r31 phi31 feh_phot modulation modulation_period am_depth "
    "pm_amplitude side_peak_asymmetry",
    "bands": "band n_points intensity_mean_mag total_amplitude r21 phi21 r31 phi31",
    "side_peaks": "label frequency amplitude phase snr",
    "frequencies": "label kind frequency amplitude snr",
    "blazhko_cycle": "blazhko_phase total_amplitude oc r21 phi21 r31 phi31",
    "maxima": "cycle time mag oc n_points",
    "modulation": "quantity rank period size t_max false_alarm",
}


@dataclass(frozen=True)
class Excerpt:
    """`layout` has the chosen columns, each with its error. `rows` have all, with None for what is empty.

    `star` is the catalog row of the star whose table it is.
    """

    name: str
    layout: dict[str, Column]
    rows: list[dict[str, Any]]
    star: dict[str, Any]
    moved: dict[str, str]
    own_columns: list[str]
    bands: list[str]
    colours: list[list[str]]

    @classmethod
    def of(cls, table: Table, columns: Sequence[str], where: str | None, star: Table | None) -> "Excerpt":
        """Without `columns`, it has all. `where` is a condition as pandas' `query` takes it."""
        layout = {name: column for name, column in table.layout.items() if column.dtype != "list"}
        for name in columns:
            if name not in layout:
                close = difflib.get_close_matches(name, layout, n=1)
                hint = f"did you mean {close[0]!r}?" if close else "`blazhko manual columns` lists them"
                raise InputError(f"{table.name} has no column {name!r} to export; {hint}")
        names = [each for name in columns or layout for each in (name, error_of(name, layout)) if each]
        rows, summary = _filled(table), _filled(star)[0] if star else {}
        if not rows:
            reason = summary.get("shape_reason") if table.name in ("side_peaks", "blazhko_cycle") else None
            raise InputError(f"{table.name} has no rows" + (f": {reason}" if reason else ""))
        if where:
            rows = [rows[place] for place in _places(table, where)]
        if not rows:
            raise InputError(f"no row of {table.name} has {where}")
        return cls(
            table.name,
            {name: layout[name] for name in names},
            rows,
            summary,
            moved_results(table.name, table.meta),
            table.meta.get("own_columns", []),
            table.meta.get("bands", []),
            table.meta.get("colours", []),
        )

    def result(self, row: dict[str, Any], name: str) -> Any:
        """The computed value of this name, even where a column of the user's has taken the name."""
        return row.get(self.moved.get(name, name))

    @property
    def title(self) -> str:
        subject = self.name.replace("_", " ").capitalize()
        return f"{subject} of {self.star['star']}" if self.star else subject


def error_of(name: str, layout: dict[str, Column]) -> str | None:
    twin = f"{name}_err"
    return twin if twin in layout and layout[twin].dtype == layout[name].dtype == "float64" else None


def page_columns(table: Table) -> list[str]:
    """The usual columns, less those that are empty."""
    moved, rows = moved_results(table.name, table.meta), _filled(table)
    names = [moved.get(name, name) for name in _ON_A_PAGE.get(table.name, "").split()]
    return [name for name in names if any(row[name] is not None for row in rows)]


def _filled(table: Table) -> list[dict[str, Any]]:
    def is_empty(value: Any) -> bool:
        return value == "" or (isinstance(value, float) and not abs(value) < float("inf"))

    return [{key: None if is_empty(value) else value for key, value in row.items()} for row in table.rows()]


def _places(table: Table, where: str) -> list[int]:
    frame: Any = table.to_pandas()
    try:
        holds = frame.eval(where, local_dict={}, global_dict={}).astype("boolean")
    # What pandas raises depends on what was typed.
    except Exception as error:
        raise InputError(f"{where!r} is no condition on the columns of {table.name}: {error}") from None
    return list(frame.index[holds.fillna(False)])
