"""The report's columns: the catalog's, and a few that follow from them."""

from typing import Any

import numpy as np

from blazhko.plots.headline import shown_verdict, warnings_among
from blazhko.storage.schemas import Column
from blazhko.storage.tables import Table

# The columns shown at first, with widths in pixels that fit beside the sheet on a laptop.
_AT_FIRST = {
    "star": 152,
    "mark": 74,
    "variable_type": 44,
    "modulation": 82,
    "period": 96,
    "modulation_period": 96,
    "am_depth": 78,
    "warnings": 84,
}
_SHORT_TITLES = {"variable_type": "type", "modulation_period": "mod. period (d)"}
_DERIVED = {
    "warnings": Column("string", "", "The flags that ask for a look."),
    "longer_period": Column("float64", "d", "The longer of an RRd's two periods."),
    "period_ratio": Column("float64", "", "The shorter of an RRd's two periods over the longer."),
}


class ReportColumns:
    def __init__(self, catalog: Table) -> None:
        periods = np.array([catalog["period"], catalog["second_period"]])
        verdicts = zip(catalog["modulation"], catalog["depth_limit"], strict=True)
        derived = {
            "modulation": [
                shown_verdict({"modulation": word, "depth_limit": limit}) for word, limit in verdicts
            ],
            "warnings": [",".join(warnings_among(flags)) for flags in catalog["flags"]],
            "longer_period": periods.max(axis=0),
            "period_ratio": periods.min(axis=0) / periods.max(axis=0),
        }
        self.layout: dict[str, Column] = {}
        self.values: dict[str, Any] = {}
        for name, column in catalog.layout.items():
            # As in the catalog, no column of the user's may pass for a result.
            free_name = name
            while free_name.casefold() in {*_DERIVED, *map(str.casefold, self.layout)}:
                free_name = f"listed_{free_name}"
            self.layout[free_name], self.values[free_name] = column, catalog[name]
        self.layout |= _DERIVED
        self.values |= derived

    def stand_in(self, name: str) -> str:
        """The column itself, or its like for results that are too old to have it."""
        if name != "modulation_period":
            return name
        is_known = name in self.layout and self.layout[name].dtype == "float64"
        is_lacking = not is_known or (np.isnan(self.values[name]).all() and any(self.values["am_period"] > 0))
        return "am_period" if is_lacking else name

    def describe(self) -> list[dict[str, Any]]:
        """Those shown at first lead. An error stands in its value's cell, so it is not `in_table`."""
        widths = {self.stand_in(name): width for name, width in _AT_FIRST.items()}
        return [self._described(name, widths.get(name)) for name in dict.fromkeys([*widths, *self.layout])]

    def _described(self, name: str, width: int | None) -> dict[str, Any]:
        column = self.layout[name]
        return {
            "name": name,
            "title": _SHORT_TITLES.get(name, f"{name} ({column.unit})" if column.unit else name),
            "type": column.dtype,
            "unit": column.unit,
            "description": column.description.replace("`", ""),
            "in_table": column.dtype != "float64" or not name.endswith("_err"),
            "has_error": column.dtype == "float64" and f"{name}_err" in self.layout,
            "at_first": width is not None,
            "width": width,
            "values": _plain(self.values[name]),
        }


def _plain(values: Any) -> list[Any]:
    """For JSON, with None for every empty cell."""
    if isinstance(values, np.ndarray) and values.dtype == float:
        return np.where(np.isfinite(values), values, None).tolist()  # type: ignore[call-overload]
    return [None if value == "" else value for value in np.array(values, object).tolist()]
