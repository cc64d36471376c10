"""Stars made in flux with a second modulation, a further mode or red noise: is it taken for what it is?"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from markdown_table import markdown
from scipy.ndimage import gaussian_filter1d

from blazhko.api import analyze
from blazhko.lightcurve import LightCurve
from blazhko.simulation.ground import survey
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import Faults, kepler, observe, tess
from validation.common import Job, Rng, count, log_uniform, seed_of, share_of
from validation.ground_stars import in_campaign
from validation.space_stars import any_star, with_faults


def in_dense_survey(star: Pulsator, rng: Rng) -> LightCurve:
    return survey(star, rng, 600, 0.015)


def in_kepler_year(star: Pulsator, rng: Rng) -> LightCurve:
    return with_faults(rng, kepler(372, rng)).look_at(star)


def in_tess(star: Pulsator, rng: Rng) -> LightCurve:
    return with_faults(rng, tess([1, 2, 3], rng)).look_at(star)


# The number of stars, their sampling, by how much the first's cycles vary, and the ratios of the periods.
STUDIES: dict[str, tuple[int, Callable[[Pulsator, Rng], LightCurve], float, tuple[float, float] | None]] = {
    "a point a night, periods 6 to 15% apart": (60, in_dense_survey, 0.0, (1.06, 1.15)),
    "a campaign": (100, in_campaign, 0.0, (1.15, 2.5)),
    "a year of Kepler, cycles vary by 4%": (60, in_kepler_year, 0.04, (1.15, 2.5)),
    "the same with one modulation": (100, in_kepler_year, 0.04, None),
}
# Steady stars with a mode or a neighbour's wave: their number and their sampling.
WITH_MODE = {
    "a mode, a point a night": (100, in_dense_survey),
    "a mode, three TESS sectors": (40, in_tess),
    "a mode, a campaign": (200, in_campaign),
    "period doubling, a point a night": (100, in_dense_survey),
    "a neighbour, a point a night": (200, in_dense_survey),
    "a neighbour, a campaign": (100, in_campaign),
    "a neighbour close to f0, a point a night": (100, in_dense_survey),
}
# Whether the star is an RRc, and the mode's frequency over f0: the second overtone, period doubling, and
# the families of 0.61 and 0.68.
FAMILIES = ((False, 1.67, 1.72), (False, 1.49, 1.51), (True, 1.56, 1.67), (True, 0.67, 0.70))
RED_NOISE = "red noise, one TESS sector"


def jobs(fraction: float) -> list[Job]:
    sizes = {study: each[0] for studies in (STUDIES, WITH_MODE) for study, each in studies.items()}
    return share_of({**sizes, RED_NOISE: 100}, fraction)


def _in_red_noise(rng: Rng) -> dict[str, Any]:
    """A bright steady star, under 3 to 15 mmag of noise that is smooth over one to four hours."""
    cadence, star = rng.choice([2, 10, 30]) / 1440, any_star(rng)
    curve = observe(star, tess([1], rng, cadence), Faults(), 3e-4, rng)
    red = gaussian_filter1d(rng.normal(size=curve.time.size), rng.uniform(1, 4) / 24 / cadence)
    result = analyze(replace(curve, mag=curve.mag + rng.uniform(0.003, 0.015) * red / red.std()))
    first = result.curves.query("harmonic == 1 and not in_gap")
    off = first.amplitude - first.amplitude.median()
    scatter = {
        "curve_off": off.abs().max(),
        "off_over_error": np.sqrt(np.mean((off / first.amplitude_err) ** 2)),
    }
    around = result.summary["max_epoch"] + np.linspace(-0.1, 0.1, 4001)
    cycle = -2.5 * np.log10(star.flux(np.arange(8000) / 8000 / star.f0, cadence))
    truths = {
        "true_max_epoch": around[star.flux(around, cadence).argmax()],
        "true_total_amplitude": np.ptp(cycle),
        "true_rise_time": (cycle.argmin() - cycle.argmax()) / cycle.size % 1,
    }
    return {**result.summary, **scatter, **truths}


def _with_mode(rng: Rng) -> Pulsator:
    star, (is_rrc, low, high) = any_star(rng), FAMILIES[rng.integers(len(FAMILIES))]
    if is_rrc:
        star = Pulsator(rng.uniform(2.6, 3.8), rng.uniform(0.1, 0.22), rng.uniform(0.12, 0.3), seed=star.seed)
    return replace(star, modes=((star.f0 * rng.uniform(low, high), rng.uniform(0.003, 0.02)),))


def _with_doubling(rng: Rng) -> Pulsator:
    star, size = any_star(rng), rng.uniform(0.005, 0.025)
    shares = {0.5: rng.uniform(0.1, 0.5), 1.5: 1, 2.5: rng.uniform(0.2, 0.7)}
    return replace(star, modes=tuple((order * star.f0, size * share) for order, share in shares.items()))


def _with_neighbour(rng: Rng, is_close: bool) -> Pulsator:
    """Within a third of a cycle a day of f0, a wave is itself a side peak."""
    star = any_star(rng)
    while (abs((frequency := log_uniform(rng, 0.05, 12)) - star.f0) < 1 / 3) != is_close:
        pass
    return replace(star, modes=((frequency, log_uniform(rng, 0.005, 0.04)),))


def _cycle(rng: Rng, period: float, depth: float, jitter: float = 0.0) -> Cycle:
    return Cycle(period, depth, depth * rng.uniform(0.2, 1), rng.uniform(-0.5, 0.5), jitter)


def run_one(study: str, number: int) -> dict[str, Any]:
    rng = np.random.default_rng(seed_of(study, number))
    if study == RED_NOISE:
        return {"study": study, "number": number, **_in_red_noise(rng)}
    if study in WITH_MODE:
        if "neighbour" in study:
            star = _with_neighbour(rng, "close" in study)
        else:
            star = _with_doubling(rng) if "doubling" in study else _with_mode(rng)
        return {"study": study, "number": number, **analyze(WITH_MODE[study][1](star, rng)).summary}
    _, sampling, jitter, ratios = STUDIES[study]
    first, second = _cycle(rng, log_uniform(rng, 15, 45), log_uniform(rng, 0.1, 0.3), jitter), None
    if ratios:
        period = first.period * log_uniform(rng, *ratios) ** rng.choice([-1, 1])
        second = _cycle(rng, period, first.depth * rng.uniform(0.3, 0.6))
    row = analyze(sampling(replace(any_star(rng), cycle=first, second_cycle=second), rng)).summary
    truths = {"true_period": first.period, "true_period_2": second.period if second else np.nan}
    return {"study": study, "number": number, **row, **truths}


def tables(stars: pd.DataFrame) -> str:
    table, steady, red = [], [], []
    for study, rows in stars.groupby("study", sort=False):
        words = {f"`{word}`": count(rows.modulation == word) for word in ("blazhko", "unresolved")}
        if study == RED_NOISE:
            of_curves = {
                "false mode or doubling": count((rows.n_modes > 0) | rows.period_doubling.eq(True)),
                "curve off by over 0.03 mag": count(rows.curve_off > 0.03),
                "its scatter over its error, median": f"{rows.off_over_error.median():.1f}",
            }
            for key in ("max_epoch", "total_amplitude", "rise_time"):
                misses = (rows[key] - rows[f"true_{key}"]).abs()
                of_curves[f"`{key}` covered"] = count(misses < 2 * rows[f"{key}_err"])
            red.append({"steady stars with": study, "N": len(rows), **words, **of_curves})
            continue
        if study in WITH_MODE:
            lone = count(rows["flags"].str.contains("lone_side_peak"))
            steady.append({"steady stars with": study, "N": len(rows), **words, "`lone_side_peak`": lone})
            continue
        is_first_right = (rows.modulation_period / rows.true_period - 1).abs() < 0.05
        second = rows.am_period_2.fillna(rows.pm_period_2).astype(float)
        is_right = (second / rows.true_period_2 - 1).abs() < 0.05
        figures = {"first right": is_first_right, "second right": is_right}
        figures["second wrong"] = second.notna() & ~is_right
        table.append({"stars": study, "N": len(rows), **{key: count(hits) for key, hits in figures.items()}})
    return "\n".join(markdown(rows) for rows in (table, steady, red) if rows)
