"""V783 Cyg: the paper's selection and fit beside the model of Benkő (2018), for Figures 5 and 6."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from blazhko.api import analyze
from blazhko.arrays import Floats
from blazhko.model.benko import fit_benko2018
from blazhko.model.estimator import fit
from blazhko.paper.results import Results
from blazhko.paper.simulations import Config, kernel_sigma, stacked
from blazhko.reading.reader import read
from blazhko.spectra.density import GappedGrid

N_FOLDS = 10


def held_out_mse(time: Floats, mag: Floats, fitter: Callable[[Floats, Floats], Any]) -> float:
    """The fold is the row number modulo 10, and the two end points are never held out."""
    rows, errors = np.arange(time.size), []
    for fold in range(N_FOLDS):
        out = (rows % N_FOLDS == fold) & (rows > 0) & (rows < rows[-1])
        errors.append(fitter(time[~out], mag[~out]).predict(time[out]) - mag[out])
    return float(np.mean(np.concatenate(errors) ** 2))


def application(config: Config, path: Path) -> Results:
    curve, f0, n_harmonics = read(path), 1 / config["period"], config["n_harmonics"]
    t, y, results = curve.time, curve.mag, Results()
    # The paper's model has the extra frequencies as published; pre-whitening finds them anew below.
    extras = [f0 * j + config["extra_offset"] for j in config["extra_orders"]]
    grids = {key: config[key] for key in ("n_harmonics", "n_splines_grid", "tau_groups")}
    settings = {
        "select": {"criterion": "paper", "extra_frequencies": extras, **grids},
        "prewhiten": {"max_extra": 0},
    }
    selected = analyze(curve, f0=f0, config=settings)
    candidates = selected.selection
    winner = candidates[candidates.selected].iloc[0]
    frequencies = np.append(f0 * np.arange(1, n_harmonics + 1), extras)

    def splines(time: Floats, mag: Floats) -> Any:
        return fit(time, mag, frequencies, n_splines=winner.n_splines, tau=winner.tau)

    def parametric(time: Floats, mag: Floats) -> Any:
        return fit_benko2018(time, mag, f0, config["modulation_frequency"], n_harmonics=n_harmonics)

    ours, theirs = splines(t, y), parametric(t, y)
    starts = np.cumsum([0, *(group["curves"] for group in config["tau_groups"])])[:-1]
    results.report("V783 Cyg: candidates tried", 3072, len(candidates))
    results.report("V783 Cyg: selected J", 33, winner.n_splines)
    results.report(
        "V783 Cyg: selected tau",
        "0 0.1 0.1 0 10",
        " ".join(f"{tau:g}" for tau in winner.tau[starts]),
        "one for each group",
    )
    results.report("V783 Cyg: MSE, spline model", 1.38e-6, ours.mse, "mag^2; printed as 0.000001")
    results.report("V783 Cyg: MSE, Benko 2018", 8.01e-6, theirs.mse, "mag^2; printed as 0.000008")
    results.report(
        "V783 Cyg: ratio of the MSEs", 0.125, ours.mse / theirs.mse, "the paper divides the rounded values"
    )
    results.report("V783 Cyg: parameters, spline model", 1287, ours.n_parameters)
    results.report("V783 Cyg: parameters, Benko 2018", 93, theirs.n_parameters)
    results.report("V783 Cyg: effective parameters, spline model", "", ours.edf)
    found = analyze(curve, f0=f0, config={"select": {"n_harmonics": n_harmonics}}).frequencies
    strongest = found[found.harmonic == 0].nlargest(4, "amplitude").sort_values("frequency")
    for j, published, peak in zip(
        range(11, 15), (18.3254, 19.9365, 21.5476, 23.1587), strongest.itertuples(), strict=False
    ):
        results.report(
            f"V783 Cyg: extra frequency f'{j}",
            published,
            peak.frequency,
            f"1/d; by pre-whitening; {peak.label}",
        )
    for name, fitter in (
        ("spline model", splines),
        ("Benko 2018", parametric),
        ("automatic analysis", analyze),
    ):
        results.report(f"V783 Cyg: held-out MSE, {name}", "", held_out_mse(t, y, fitter), "mag^2; ten folds")

    grid = GappedGrid(selected.lightcurve.grid_index.to_numpy(), selected.summary["cadence"])
    fine = np.linspace(t[0], t[-1], 400)
    curves, other = ours.curves(fine), theirs.curves(fine)
    fits = np.array([ours.predict(t), theirs.predict(t)])
    results.arrays = {
        "time": t,
        "mag": y,
        "fits": fits,
        "frequency": grid.frequency,
        "densities": grid.density(grid.periodogram(y - fits), kernel_sigma(config["bandwidth"])),
        "curve_time": fine,
        "curves": stacked(curves),
        "errors": stacked(curves, "_err"),
        "parametric_curves": stacked(other),
        "extra_orders": config["extra_orders"],
    }
    return results
