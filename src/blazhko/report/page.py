"""The survey as one HTML page that needs no network."""

from collections import Counter
from collections.abc import Container
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
from bokeh.embed import json_item
from bokeh.resources import Resources
from jinja2 import Environment

from blazhko._version import __version__
from blazhko.plots.colours import VERDICT_COLOURS
from blazhko.report.figures import incidence_plot, population_plots
from blazhko.report.glossary import GLOSSARY
from blazhko.report.incidence import incidence
from blazhko.report.marks import COLUMNS, MARKS, SAME_PERIOD, Marks, verdict_of
from blazhko.report.table import AT_FIRST, describe_columns, star_table
from blazhko.star import Star
from blazhko.storage.tables import Table

_SCRIPTS = ("catalog.js", "filter.js", "marks.js", "page.js")


def render_report(catalog: Table, with_sheets: Container[str], marks: Marks, marks_path: str) -> str:
    """`with_sheets` has the folders of the stars whose sheets are up to date."""
    columns, shares = describe_columns(catalog), incidence(catalog)
    data = {
        "columns": columns,
        "values": [_plain(catalog[column["name"]]) for column in columns],
        "verdicts": [verdict_of(row) for row in catalog.rows()],
        "sheets": [_link(Star(name).folder, with_sheets) for name in catalog["star"]],
        "glossary": GLOSSARY,
        "marks": {"words": MARKS, "columns": COLUMNS, "rows": [*marks.values()], "samePeriod": SAME_PERIOD},
        "plots": json_item(population_plots(catalog)),
        "table": json_item(star_table(columns, _text("cells.css"))),
        "incidence": json_item(incidence_plot(shares)) if shares else None,
    }
    environment = Environment(autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.from_string(_text("page.html")).render(
        data=data,
        n_stars=len(catalog),
        n_failed=sum(status != "ok" for status in catalog["status"]),
        verdicts=Counter(catalog["modulation"]),
        colours=VERDICT_COLOURS,
        at_first=AT_FIRST,
        shares=shares,
        unlisted=sorted(marks.keys() - set(catalog["star"])),
        marks_path=marks_path,
        version=__version__,
        style=_text("page.css") + _text("cells.css"),
        bokeh=Resources("inline", components=["bokeh", "bokeh-widgets", "bokeh-tables"]).render_js(),
        scripts=map(_text, _SCRIPTS),
    )


def _text(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def _link(folder: str, with_sheets: Container[str]) -> str | None:
    return f"stars/{quote(folder)}/sheet.png" if folder in with_sheets else None


def _plain(values: Any) -> list[Any]:
    """For JSON, with None for every empty cell."""
    if isinstance(values, np.ndarray) and values.dtype == float:
        return np.where(np.isfinite(values), values, None).tolist()  # type: ignore[call-overload]
    return [None if value == "" else value for value in np.array(values, object).tolist()]
