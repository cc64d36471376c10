"""Draw a star's sheet from its stored tables."""

from pathlib import Path

import numpy as np

from blazhko.analysis.folding import up_to_nyquist
from blazhko.arrays import Floats
from blazhko.plots.sheet import draw_failure, draw_sheet
from blazhko.plots.style import save_compact, styled
from blazhko.spectra.fourier import FourierGrid
from blazhko.stages.graph import SHEET_TABLES
from blazhko.stages.stored_model import StoredModel
from blazhko.storage.stamps import Stamp
from blazhko.storage.tables import Tables, read_table

SPECTRUM_POINTS = 4000


def write_sheet(folder: Path, tables: Tables | None = None, stamp: Stamp | None = None) -> None:
    """Without `tables`, they are read from the folder. Only the workflow gives a `stamp`."""
    tables = tables or {name: read_table(folder / f"{name}.parquet") for name in SHEET_TABLES}
    row = tables["summary"].rows()[0]
    with styled():
        if row["status"] == "ok":
            figure = draw_sheet(tables, _three_cycles(tables, row["period"]), _amplitude_spectrum(tables))
        else:
            figure = draw_failure(row, tables["lightcurve"])
        save_compact(figure, folder / "sheet.png", stamp)


def _three_cycles(tables: Tables, period: float) -> tuple[Floats, Floats]:
    """The model where the points are densest, nearest the middle."""
    time = tables["fit"]["time"]
    counts = np.searchsorted(time, time + 3 * period) - np.arange(time.size)
    densest = np.flatnonzero(counts >= counts.max() - counts.max() // 20)
    fine = time[densest[densest.size // 2]] + np.linspace(0, 3 * period, 600)
    return fine, StoredModel.of(tables["model"]).predict(fine)


def _amplitude_spectrum(tables: Tables) -> tuple[Floats, Floats]:
    """The highest value in each of as many bins as a plot can show."""
    fit, cadence = tables["fit"], tables["lightcurve"].meta["cadence"]
    highest = up_to_nyquist(fit.meta["settings"]["prewhiten"]["max_frequency"], cadence)
    grid = FourierGrid(fit["time"], highest)
    amplitude = grid.amplitude(fit["residual"], fit["used"].astype(float))
    starts = np.arange(0, amplitude.size, max(1, amplitude.size // SPECTRUM_POINTS))
    return grid.frequency[starts], np.maximum.reduceat(amplitude, starts)
