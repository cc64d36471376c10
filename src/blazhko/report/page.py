"""The survey as one HTML page that needs no network."""

import base64
import io
import math
from collections.abc import Container
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Template

from blazhko._version import __version__
from blazhko.plots.population import draw_population
from blazhko.plots.style import styled
from blazhko.star import Star
from blazhko.storage.schemas import SUMMARY
from blazhko.storage.tables import Table

_FORMATS = {
    "star": "",
    "status": "",
    "modulation": "",
    "period": ".6f",
    "mean_amplitude": ".3f",
    "am_period": ".2f",
    "am_depth": ".4f",
    "pm_period": ".2f",
    "pm_amplitude": ".4f",
    "am_period_2": ".2f",
    "period_doubling": "",
    "n_modes": "d",
    "residual_rms": ".5f",
    "whiteness_p": ".2f",
    "flags": "",
}


def render_report(catalog: Table, count: str, with_sheets: Container[str]) -> str:
    """`with_sheets` has the folders of the stars to link to."""
    with styled():
        draw_population(catalog).savefig(picture := io.BytesIO(), format="png")
    rows = [
        {
            **row,
            "sheet": _link(Star(row["star"]).folder, with_sheets),
            "cells": {name: _cell(row[name], form) for name, form in _FORMATS.items()}
            | {"flags": (row["flags"] or "").replace(",", ", ")},
        }
        for row in catalog.rows()
    ]
    template = Template(Path(__file__).with_name("page.html").read_text("utf-8"), autoescape=True)
    return template.render(
        rows=rows,
        failed=[row for row in rows if row["status"] != "ok"],
        columns=[
            {"name": name, "is_number": bool(form), **SUMMARY[name]._asdict()}
            for name, form in _FORMATS.items()
        ],
        population=base64.b64encode(picture.getvalue()).decode(),
        count=count,
        version=__version__,
    )


def _link(folder: str, with_sheets: Container[str]) -> str | None:
    return f"stars/{quote(folder)}/sheet.png" if folder in with_sheets else None


def _cell(value: Any, form: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None or (isinstance(value, float) and math.isnan(value)) else format(value, form)
