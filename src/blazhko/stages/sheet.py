"""Draw a star's sheet from its stored tables."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from blazhko.analysis.folding import up_to_nyquist
from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.plots.headline import Row
from blazhko.plots.panels import draw_panel
from blazhko.plots.sheet.page import draw_failure, draw_sheet
from blazhko.plots.sheet.view import StarView
from blazhko.plots.style import save_compact, styled
from blazhko.spectra.fourier import FourierGrid
from blazhko.stages.graph import SHEET_TABLES
from blazhko.stages.records import Setup, to_data
from blazhko.stages.stored_model import StoredModel
from blazhko.storage.stamps import Stamp
from blazhko.storage.tables import Tables, read_table

SPECTRUM_POINTS = 1000
# Earlier formats lack these.
LATER_TABLES = ("modulation_spectrum", "maxima")


def write_sheet(folder: Path, tables: Tables | None = None, stamp: Stamp | None = None) -> None:
    """Without `tables`, they are read from the folder. Only the workflow gives a `stamp`."""
    tables = tables or {name: read_table(folder / f"{name}.parquet") for name in SHEET_TABLES}
    with styled():
        save_compact(sheet_of(tables), folder / "sheet.png", stamp)


def sheet_of(tables: Tables) -> Figure:
    row = _row(tables)
    with styled():
        return draw_sheet(_view(tables)) if row["status"] == "ok" else draw_failure(row, tables["lightcurve"])


def panel_of(tables: Tables, name: str, width: float | None, title: str | None) -> Figure:
    if (row := _row(tables))["status"] != "ok":
        raise InputError(f"there is no panel {name}: {row['reason']}", row["status"])
    with styled():
        return draw_panel(_view(tables), name, width, title)


def _row(tables: Tables) -> Row:
    if missing := [name for name in SHEET_TABLES if name not in {*tables, *LATER_TABLES}]:
        raise InputError(f"there is no sheet without {missing[0]}.parquet", "missing_file")
    return tables["summary"].rows()[0]


def _view(tables: Tables) -> StarView:
    stored = StoredModel.of(tables["model"])
    is_continuous = to_data(tables["lightcurve"], Setup.of(tables["model"])).is_continuous
    zoom = _three_cycles(tables["fit"]["time"], stored) if is_continuous else None
    return StarView(tables, stored.model, is_continuous, zoom, _amplitude_spectrum(tables))


def _three_cycles(time: Floats, stored: StoredModel) -> tuple[Floats, Floats]:
    """The model where the points are densest, nearest the middle."""
    period = 1 / stored.plan.f0
    counts = np.searchsorted(time, time + 3 * period) - np.arange(time.size)
    densest = np.flatnonzero(counts >= counts.max() - counts.max() // 20)
    fine = time[densest[densest.size // 2]] + np.linspace(0, 3 * period, 600)
    return fine, stored.predict(fine)


def _amplitude_spectrum(tables: Tables) -> tuple[Floats, Floats]:
    """The highest value in each of as many bins as a plot can show."""
    fit, cadence = tables["fit"], tables["lightcurve"].meta["cadence"]
    highest = up_to_nyquist(fit.meta["settings"]["prewhiten"]["max_frequency"], cadence)
    grid = FourierGrid(fit["time"], highest)
    amplitude = grid.amplitude(fit["residual"], fit["used"].astype(float))
    starts = np.arange(0, amplitude.size, max(1, amplitude.size // SPECTRUM_POINTS))
    return grid.frequency[starts], np.maximum.reduceat(amplitude, starts)
