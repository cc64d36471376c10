"""The paper's simulations, for its Figures 1 to 4."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from blazhko.arrays import Floats
from blazhko.model.benko import ParametricCurves
from blazhko.model.curves import Curves
from blazhko.model.design import carriers
from blazhko.model.estimator import fit
from blazhko.paper.results import Results
from blazhko.spectra.density import GappedGrid

Config = dict[str, Any]
# The standard deviation of the Gaussian kernel of R's ksmooth, for a bandwidth of 1.
KSMOOTH_SIGMA = 0.3706506

# Trend, cos 1, sin 1, cos 2, sin 2.
SCENARIOS: dict[str, Callable[[Floats], Floats]] = {
    "sinusoidal": lambda t: np.array(
        [
            wave(rate * np.pi * t)
            for wave, rate in ((np.sin, 2), (np.cos, 9), (np.sin, 6), (np.cos, 4), (np.sin, 7))
        ]
    ),
    "polynomial": lambda t: np.array(
        [
            polyval(t, terms)
            for terms in (
                [0, 0.2, -5, 5.5],
                [0, 0, -5, 4],
                [-0.5, -0.5, 2.5, -0.5],
                [0, -1, 1, 1.3],
                [0.5, 0, 2, -3],
            )
        ]
    ),
}


def kernel_sigma(bandwidth: float) -> float:
    """From the paper's h, in angular frequency, to a standard deviation in cycles a day."""
    return KSMOOTH_SIGMA * bandwidth / (2 * np.pi)


def stacked(curves: Curves | ParametricCurves, suffix: str = "") -> Floats:
    """Trend, cos 1, sin 1, … as rows, or with the suffix `_err` their errors."""
    waves = np.stack([getattr(curves, f"cos{suffix}"), getattr(curves, f"sin{suffix}")], axis=1)
    return np.vstack([getattr(curves, f"trend{suffix}"), waves.reshape(-1, curves.time.size)])


def aic_curve(config: Config) -> Results:
    rng = np.random.default_rng(config["seed"])
    t = np.sort(rng.uniform(0, 55, config["n_points"]))
    truth = _signal(t, [0.1], np.array([-0.05 * t, -0.0002 * t + 0.0003 * t**2, 1 - 0.0005 * t]))
    y = truth + rng.normal(size=t.size)
    taus = np.linspace(0, config["max_tau"], config["n_tau"])
    fits = [fit(t, y, [0.1], n_splines=config["n_splines"], tau=tau) for tau in taus]
    aic = np.array([each.aic for each in fits])
    shown = [0, int(aic.argmin()), len(taus) - 1]
    results = Results({"time": t, "y": y, "truth": truth, "tau": taus, "aic": aic, "shown": shown})
    results.arrays["fits"] = [fits[i].predict(t) for i in shown]
    results.report(
        "Figure 1: tau of lowest AIC", 30, float(taus[shown[1]]), "our own sample, so another optimum"
    )
    return results


def monte_carlo(config: Config) -> Results:
    rng, results = np.random.default_rng(config["seed"]), Results()
    for name, weights in SCENARIOS.items():
        model = config[name]
        t = np.sort(rng.uniform(0, 1, config["n_points"]))
        truth = np.vstack([_signal(t, model["frequencies"], weights(t)), weights(t)])
        estimates = []
        for _ in range(config["replications"]):
            result = fit(t, truth[0] + rng.normal(0, np.sqrt(config["variance"]), t.size), **model)
            estimates.append(np.vstack([result.predict(t), stacked(result.curves())]))
        low, high = np.quantile(estimates, [0.025, 0.975], axis=0)
        parts = {"time": t, "truth": truth, "mean": np.mean(estimates, axis=0), "low": low, "high": high}
        results.arrays |= {f"{name}_{key}": values for key, values in parts.items()}
        inside = (low <= truth) & (truth <= high)
        note = "share of times and of the six curves at which the 95% quantile band holds the truth"
        results.report(f"Figure 2: coverage of the bands, {name}", "", float(inside.mean()), note)
    return results


def blazhko_star(config: Config) -> Results:
    rng, frequencies = np.random.default_rng(config["seed"]), 2.0 * np.arange(1, 5)
    # The five-minute design of Benkő et al. (2011), as far as the paper's sample reaches.
    t = np.sort(rng.choice(np.arange(11, 19982) / 288, config["n_points"], replace=False))
    sizes, phases = np.array([0.401, 0.171, 0.133, 0.097]), np.radians([5.490, 144.040, 285.250, 81.290])
    carrier = np.append(0.01, np.column_stack([sizes * np.sin(phases), sizes * np.cos(phases)]))
    weights = np.outer(carrier, 1 + 1.2 * np.sin(2 * np.pi * 0.05 * t + np.radians(270)))
    truth = np.vstack([_signal(t, frequencies, weights), weights])
    results, inside = Results(), []
    for _ in range(config["replications"]):
        y = truth[0] + rng.normal(0, np.sqrt(config["variance"]), t.size)
        result = fit(t, y, frequencies, n_splines=config["n_splines"], tau=config["tau"])
        curves = result.curves()
        value = np.vstack([result.predict(t), stacked(curves)])
        error = np.vstack([result.standard_error(t), stacked(curves, "_err")])
        inside.append(np.abs(value - truth) <= 1.96 * error)
        results.arrays = results.arrays or {"time": t, "y": y, "truth": truth, "value": value, "error": error}
    note = f"mean over {len(inside)} samples; the parametric 95% bands leave out the smoothing bias"
    results.report(
        "Figure 3: coverage of the band, light curve", 0.95, float(np.mean(inside, axis=0)[0].mean()), note
    )
    results.report(
        "Figure 3: coverage of the bands, trend and amplitudes",
        0.95,
        float(np.mean(inside, axis=0)[1:].mean()),
        note,
    )
    return results


def ar2_spectrum(config: Config) -> Results:
    rng, (phi1, phi2), variance, step = np.random.default_rng(config["seed"]), (1.318, -0.634), 289.2, 0.33
    n_blocks, block, warm_up = 50, 10, 200
    series = rng.normal(0, np.sqrt(variance), (warm_up + n_blocks * block, config["replications"]))
    for i in range(2, len(series)):
        series[i] += phi1 * series[i - 1] + phi2 * series[i - 2]
    index = (block * np.sort(rng.choice(n_blocks, 30, replace=False))[:, None] + np.arange(block)).ravel()
    grid = GappedGrid(index, step, n_blocks * block)
    periodogram = grid.periodogram(series[warm_up + index].T).mean(axis=0)
    turn = np.exp(-2j * np.pi * grid.frequency * step)
    truth = variance / (2 * np.pi * np.abs(1 - phi1 * turn - phi2 * turn**2) ** 2)
    raw, smooth = grid.density(periodogram), grid.density(periodogram, kernel_sigma(config["bandwidth"]))
    results = Results({"frequency": grid.frequency, "truth": truth, "raw": raw, "smooth": smooth})
    error = float(np.abs(smooth - truth).sum() / truth.sum())
    results.report(
        "Figure 4: relative error of the smoothed density",
        "",
        error,
        "summed absolute error over summed truth",
    )
    return results


def _signal(time: Floats, frequencies: Any, weights: Floats) -> Floats:
    return (weights * carriers(time, np.asarray(frequencies, float))).sum(axis=0)
