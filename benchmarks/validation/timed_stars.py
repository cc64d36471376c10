"""Timing: simulated stars with a known O−C, and a few nights at a time of real observers' stars."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from markdown_table import markdown

from blazhko.analysis.sampling import DENSE_NIGHT, night_numbers
from blazhko.api import analyze
from blazhko.instruments import YEAR
from blazhko.lightcurve import LightCurve
from blazhko.reading.reader import read
from blazhko.simulation.ground import START, survey
from blazhko.simulation.lateness import Lateness, companion, random_walk, steady_change
from blazhko.simulation.pulsator import Pulsator
from validation.common import Job, Rng, count, covered, log_uniform, real_data, seed_of, share_of
from validation.space_stars import any_star

SIMULATED = {"constant": 100, "steady change": 50, "orbit": 50, "phase walks": 200, "period walks": 100}
KINDS = ("constant", "period_change", "orbit", "irregular")
# The catalogs' periods. RR Lyr's wanders by up to the tolerance, in cycles a day.
OBSERVED, TOLERANCE = {"rr_leo": 0.452402, "rr_cet": 0.553028, "rr_lyr": 0.5668}, 0.0005
NIGHTS = {f"{size} nights {how}": (size, how) for how in ("in a row", "at random") for size in (5, 10, 20)}


def jobs(fraction: float) -> list[Job]:
    return share_of(SIMULATED | (dict.fromkeys(NIGHTS, 24) if real_data() else {}), fraction)


def run_one(study: str, number: int) -> dict[str, Any]:
    rng = np.random.default_rng(seed_of(study, number))
    row = _simulated(study, rng) if study in SIMULATED else _some_nights(study, number, rng)
    return {"study": study, "number": number, **row}


def make(study: str, rng: Rng) -> tuple[Pulsator, LightCurve, dict[str, float]]:
    star = any_star(rng)
    lateness, truth = _cause(study, 1 / star.f0, rng)
    star = replace(star, lateness=lateness)
    return star, survey(star, rng, int(rng.integers(200, 600)), log_uniform(rng, 0.007, 0.03)), truth


def _cause(study: str, period: float, rng: Rng) -> tuple[Lateness | None, dict[str, float]]:
    if study == "steady change":
        rate = rng.choice([-1, 1]) * log_uniform(rng, 1, 30) / (1e6 * YEAR)
        return steady_change(rate, period, START), {"true_rate": rate}
    if study == "orbit":
        orbit, asini, eccentricity = log_uniform(rng, 600, 1800), rng.uniform(0.7, 2.5), rng.uniform(0, 0.6)
        truth = {"true_orbit": orbit, "true_asini": asini, "true_eccentricity": eccentricity}
        return companion(orbit, asini, eccentricity, rng), truth
    if study == "constant":
        return None, {}
    size = period * log_uniform(rng, 0.002, 0.04)
    return random_walk(size, START - 1, 3000, rng, 1 if study == "phase walks" else 2), {}


def _simulated(study: str, rng: Rng) -> dict[str, Any]:
    star, curve, truth = make(study, rng)
    result = analyze(curve)
    time, error = result.next_maxima(curve.time[-1] + YEAR, 1).iloc[0]
    around = time + np.linspace(-0.5, 0.5, 4001) / star.f0
    return (
        result.summary
        | truth
        | {"next": time, "next_err": error, "true_next": around[star.flux(around).argmax()]}
    )


@cache
def _observed(name: str) -> LightCurve:
    return read(f"{real_data()}/observers/{name}_aavso.txt.gz", band="V")


def _some_nights(study: str, number: int, rng: Rng) -> dict[str, Any]:
    (size, how), name = NIGHTS[study], list(OBSERVED)[number % len(OBSERVED)]
    curve = _observed(name)
    night = night_numbers(curve.time, 1.0)
    dense = np.flatnonzero(np.bincount(night) >= DENSE_NIGHT)
    chosen = (
        rng.choice(dense, size, False)
        if how == "at random"
        else dense[rng.integers(dense.size - size) :][:size]
    )
    kept = {key: getattr(curve, key)[np.isin(night, chosen)] for key in ("time", "mag", "mag_err", "chunk")}
    return analyze(replace(curve, **kept)).summary | {"true_f0": 1 / OBSERVED[name]}


def tables(stars: pd.DataFrame) -> str:
    simulated, orbits, observed = [], [], []
    for study, rows in stars.groupby("study", sort=False):
        row = {"stars": study, "N": len(rows)}
        if study in NIGHTS:
            observed.append(row | _periods(rows))
            continue
        row |= {f"`{kind}`": count(rows.timing == kind) for kind in KINDS}
        row["verdict not `none`"] = count(rows.modulation != "none")
        simulated.append(row | {"maximum a year on covered": covered(rows, "next", "true_next")})
        if study == "steady change":
            orbits.append(
                {"value": "`period_change_rate`", "covered": covered(rows, "period_change_rate", "true_rate")}
            )
        if study == "orbit":
            for name, truth in (("period", "orbit"), ("asini", "asini"), ("eccentricity", "eccentricity")):
                share = covered(rows[rows.timing == "orbit"], f"orbit_{name}", f"true_{truth}")
                orbits.append({"value": f"`orbit_{name}`", "covered": share})
    return "\n".join(markdown(rows) for rows in (simulated, orbits, observed) if rows)


def _periods(rows: pd.DataFrame) -> dict[str, str]:
    miss = (rows.f0 - rows.true_f0).abs()
    is_right, is_covered = miss < TOLERANCE, miss < TOLERANCE + 2 * rows.f0_err
    return {
        "right": count(is_right),
        "off, within two errors": count(is_covered & ~is_right),
        "no period": count(rows.status != "ok"),
        "wrong": count((rows.status == "ok") & ~is_covered),
    }
