"""The spectrum of the residuals in each segment, and their test against white noise."""

import numpy as np

from blazhko.analysis.fitting.problem import Problem
from blazhko.analysis.residuals.whiteness import (
    autocorrelations,
    excess_correlation,
    null_residuals,
    portmanteau_p,
)
from blazhko.arrays import VALUE_BITS, Floats, shortened
from blazhko.settings import Settings
from blazhko.spectra.density import GappedGrid
from blazhko.spectra.fourier import FourierGrid
from blazhko.stages.records import Setup, to_data, to_plan
from blazhko.star import Star
from blazhko.storage.schemas import COLUMNS
from blazhko.storage.tables import Table, Tables

# Years of nightly data resolve some 100,000 frequencies, nearly all of them noise or aliases.
MOST_OFF_GRID_ROWS = 2000
# Five digits.
OFF_GRID_BITS = 16


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    lightcurve, stored, choices = tables["lightcurve"], tables["model"].meta, settings.spectrum
    data = to_data(lightcurve, Setup.of(tables["model"]))
    problem = Problem(data, to_plan(stored["plan"]))
    used = tables["fit"]["used"]
    residual, root = tables["fit"]["residual"][used], np.sqrt(data.weights[used])
    segment, index = lightcurve["segment"][used], lightcurve["grid_index"][used]
    members = {number: np.flatnonzero(segment == number) for number in np.unique(segment[segment >= 0])}
    grids = {
        number: GappedGrid(index[points], lightcurve.meta["segment_steps"][number])
        for number, points in members.items()
    }

    correlations, null_densities = [], {number: list[Floats]() for number in grids}
    for batch in null_residuals(problem, choices.n_null, choices.seed):
        correlations.append(autocorrelations(batch))
        batch *= np.sqrt(stored["sigma2"]) / root
        for number, grid in grids.items():
            null_densities[number].append(
                grid.coarse_density(batch[:, members[number]], choices.bandwidth)[1]
            )
    observed, null = autocorrelations((root * residual)[None]), np.vstack(correlations)
    meta = {
        "whiteness_p": portmanteau_p(observed, null),
        "whiteness_excess": excess_correlation(observed, null),
    }

    parts = [
        {
            "segment": number,
            **_on_grid(grid, residual[members[number]], null_densities[number], choices.bandwidth),
        }
        for number, grid in grids.items()
    ] or [
        {
            "segment": -1,
            **_off_grid(data.time[used], residual, stored["settings"]["prewhiten"]["max_frequency"]),
        }
    ]
    columns = {
        key: np.concatenate(
            [np.broadcast_to(part.get(key, np.nan), np.shape(part["frequency"])) for part in parts]
        )
        for key in COLUMNS["spectrum"]
    }
    return {"spectrum": Table("spectrum", columns, meta)}


def _on_grid(grid: GappedGrid, residual: Floats, null: list[Floats], bandwidth: float) -> dict[str, Floats]:
    periodogram = grid.periodogram(residual)
    coarse = grid.coarse_density(residual, bandwidth)[0]
    # The "weibull" rule makes a further sample fall outside the band with the stated probability.
    low, high = np.quantile(np.vstack(null), [0.025, 0.975], axis=0, method="weibull")
    return {
        "frequency": grid.frequency,
        "window": grid.window,
        "periodogram": periodogram,
        "periodogram_smooth": grid.smooth(periodogram, bandwidth),
        "density_raw": grid.density(periodogram),
        "density": grid.density(periodogram, bandwidth),
        "null_low": np.interp(grid.frequency, coarse, low),
        "null_high": np.interp(grid.frequency, coarse, high),
    }


def _off_grid(time: Floats, residual: Floats, highest: float) -> dict[str, Floats]:
    """Each row is the highest peak in its band of frequencies, with the window's highest value there."""
    grid = FourierGrid(time, highest, oversampling=1)
    window, periodogram = (np.abs(grid.transform(values)) ** 2 for values in (np.ones(time.size), residual))
    width = -(-grid.frequency.size // MOST_OFF_GRID_ROWS)
    starts = np.arange(0, grid.frequency.size, width)
    tops = starts + np.pad(periodogram, (0, -periodogram.size % width)).reshape(-1, width).argmax(axis=1)
    return {
        "frequency": shortened(grid.frequency[tops], VALUE_BITS),
        "window": shortened(np.maximum.reduceat(window, starts), OFF_GRID_BITS),
        "periodogram": shortened(periodogram[tops], OFF_GRID_BITS),
    }
