"""The survey as one HTML page that needs no network."""

from collections.abc import Container
from pathlib import Path
from typing import Any
from urllib.parse import quote
from uuid import uuid4

from bokeh.embed import json_item
from bokeh.resources import Resources
from jinja2 import DictLoader, Environment

from blazhko._version import __version__
from blazhko.plots.headline import REMARKS
from blazhko.report.columns import ReportColumns
from blazhko.report.figures import TYPE_COLOURS, VERDICT_MARKERS, incidence_plot, population_tabs
from blazhko.report.glossary import GLOSSARY
from blazhko.report.incidence import Census, incidence
from blazhko.report.marks import SAME_PERIOD, Marks, SavedMarks, export_prefix, verdict_of
from blazhko.report.marks_table import COLUMNS, MARKS
from blazhko.report.scripts import page_scripts
from blazhko.report.tabulator import tabulator_script, tabulator_style
from blazhko.settings.survey import SurveySettings
from blazhko.star import Star
from blazhko.storage.tables import Table

_TEMPLATES = ("page.html", "incidence.html", "help.html")


def render_report(
    catalog: Table,
    with_sheets: Container[str],
    marks: SavedMarks | Marks,
    marks_path: str = SurveySettings.marks,
) -> str:
    """`with_sheets` has the folders of the stars whose sheets are up to date.

    `marks_path` is for marks as `read_marks` gives them, which do not know their file.
    """
    if not isinstance(marks, SavedMarks):
        marks = SavedMarks.of(marks, Path(marks_path))
    columns, shares = ReportColumns(catalog), incidence(catalog)
    data = {
        "columns": columns.describe(),
        "verdicts": [verdict_of(row) for row in catalog.rows()],
        "sheets": [_link(Star(name).folder, with_sheets) for name in catalog["star"]],
        "glossary": GLOSSARY,
        "marks": _marks_data(marks),
        "plots": {
            "tabs": population_tabs(columns),
            "colours": TYPE_COLOURS,
            "markers": {verdict: marker._asdict() for verdict, marker in VERDICT_MARKERS.items()},
        },
        "incidence": json_item(incidence_plot(shares)) if shares else None,
    }
    environment = Environment(autoescape=True, loader=DictLoader({name: _text(name) for name in _TEMPLATES}))
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("page.html").render(
        data=data,
        n_stars=len(catalog),
        shares=shares,
        sample=Census.of(catalog),
        remarks=REMARKS,
        unlisted=sorted(marks.for_catalog.keys() - set(catalog["star"])),
        marks_warnings=marks.warnings(),
        marks_folder=f"{marks.path.parent}/",
        version=__version__,
        style=tabulator_style() + _text("page.css"),
        bokeh=Resources("inline", components=["bokeh"]).render_js(),
        scripts=[tabulator_script(), *page_scripts()],
    )


def _marks_data(marks: SavedMarks) -> dict[str, Any]:
    return {
        "words": MARKS,
        "columns": COLUMNS,
        "samePeriod": SAME_PERIOD,
        "exportPrefix": export_prefix(marks.path),
        # By `report`, a tab sees that another has opened a newer one.
        "saved": {"report": uuid4().hex, "rows": [row for rows in marks.rows.values() for row in rows]},
    }


def _text(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def _link(folder: str, with_sheets: Container[str]) -> str | None:
    return f"stars/{quote(folder)}/sheet.png" if folder in with_sheets else None
