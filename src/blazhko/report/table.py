"""The report's table, as a Bokeh model. page.js fills it with the numbers of the rows to show."""

from html import escape
from typing import Any

from bokeh.models import ColumnDataSource
from bokeh.models.widgets import DataTable, HTMLTemplateFormatter, TableColumn

from blazhko.storage.tables import Table

# The columns shown at first, with widths in pixels that fit beside the sheet on a laptop.
AT_FIRST = {
    "star": 172,
    "mark": 74,
    "variable_type": 44,
    "modulation": 90,
    "period": 104,
    "am_period": 92,
    "am_depth": 84,
    "flags": 116,
}
_SHORT_TITLES = {"variable_type": "type"}
_WIDTH = 115


def describe_columns(catalog: Table) -> list[dict[str, Any]]:
    """In the table's order. An error stands in its value's cell, so it is not `in_table` by itself."""
    layout = catalog.layout
    # The flags come last, where their width pushes nothing out of sight.
    order = sorted(dict.fromkeys([*AT_FIRST, *layout]), key=lambda name: name == "flags")
    return [
        {
            "name": name,
            "type": layout[name].dtype,
            "unit": layout[name].unit,
            "description": layout[name].description.replace("`", ""),
            "in_table": layout[name].dtype != "float64" or not name.endswith("_err"),
            "has_error": layout[name].dtype == "float64" and f"{name}_err" in layout,
        }
        for name in order
    ]


def star_table(columns: list[dict[str, Any]], stylesheet: str) -> DataTable:
    # Bokeh's type stubs lack `multi_selectable`.
    return DataTable(  # type: ignore[call-arg]
        source=ColumnDataSource({"row": []}, name="rows"),
        columns=[_table_column(place, column) for place, column in enumerate(columns) if column["in_table"]],
        # The page sorts, since its keys must know the order, and since empty cells belong at the end.
        sortable=False,
        reorderable=False,
        multi_selectable=False,
        index_position=None,
        row_height=22,
        sizing_mode="stretch_both",
        stylesheets=[stylesheet],
    )


def _table_column(place: int, column: dict[str, Any]) -> TableColumn:
    name, unit = column["name"], f" ({column['unit']})" if column["unit"] else ""
    hint = escape(f"{name}: {column['description']}")
    # A CSS variable reaches into Bokeh's shadow DOM, so the arrow moves without a new header.
    title = (
        f'<span data-sort="{place}" title="{hint}" style="--arrow: var(--arrow-{place})">'
        f"{escape(_SHORT_TITLES.get(name, name) + unit)}</span>"
    )
    return TableColumn(
        field="row",
        name=f"column-{place}",
        title=title,
        formatter=HTMLTemplateFormatter(template=f"<%= report.cell({place}, value) %>"),
        width=AT_FIRST.get(name, _WIDTH),
        visible=name in AT_FIRST,
        sortable=False,
    )
