"""Do the errors hold on real stars? A part of a light curve is set against the rest, or against the whole."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from markdown_table import markdown

from blazhko.api import analyze
from blazhko.arrays import Bools, Floats
from blazhko.lightcurve import LightCurve
from blazhko.reading.reader import read
from validation.common import Job, Rng, count, real_data, seed_of, share_of
from validation.survey_stars import RR_LYRAE, TOLERANCE, catalog

ODD_AND_EVEN, EARLY_AND_LATE = "OGLE and ASAS, odd against even nights", "OGLE and ASAS, early against late"
VALUES = ("f0", "modulation_period", "am_depth", "mean_mag", "mean_amplitude", "total_amplitude", "phi31")
V445_LYR, V783_CYG = "kepler/V445.dat", "paper/V783.txt"
DRAWS = 40


def in_a_month(days: Floats, rng: Rng) -> tuple[Bools, Floats]:
    """The points that are kept, and the errors that are added. `days` count from the first midnight."""
    return np.abs(days - rng.uniform(13.5, days[-1] - 13.5)) < 13.5, np.zeros(days.size)


def in_two_months(days: Floats, rng: Rng) -> tuple[Bools, Floats]:
    middles = np.array([rng.uniform(13.5, 75), rng.uniform(180, days[-1] - 13.5)])
    return np.abs(days - middles[:, None]).min(axis=0) < 13.5, rng.normal(0, 0.003, days.size)


def in_a_campaign(days: Floats, rng: Rng) -> tuple[Bools, Floats]:
    night = days.astype(int)
    length = rng.uniform(0.15, 0.35, night[-1] + 1) * (rng.random(night[-1] + 1) < 0.5)
    return days % 1 < length[night], rng.normal(rng.normal(0, 0.015, length.size)[night], 0.01)


def in_a_survey(days: Floats, rng: Rng) -> tuple[Bools, Floats]:
    nights = np.flatnonzero(rng.random(int(days[-1])) < 0.7)
    points = np.searchsorted(days, nights + rng.uniform(0, 0.3, nights.size))
    return np.isin(np.arange(days.size), points), rng.normal(0, 0.015, days.size)


FROM_KEPLER = {
    "V445 Lyr, 27 d": (V445_LYR, in_a_month),
    "V783 Cyg, 27 d": (V783_CYG, in_a_month),
    "V445 Lyr, twice 27 d": (V445_LYR, in_two_months),
    "V445 Lyr, as a campaign": (V445_LYR, in_a_campaign),
    "V445 Lyr, a point a night": (V445_LYR, in_a_survey),
}


def jobs(fraction: float) -> list[Job]:
    if not real_data():
        print("Skipping the parts of real stars: BLAZHKO_TEST_DATA does not name their folder.")
        return []
    sizes = dict.fromkeys([ODD_AND_EVEN, EARLY_AND_LATE], len(_well_observed()))
    return share_of(sizes | dict.fromkeys(FROM_KEPLER, DRAWS), fraction)


def run_one(study: str, number: int) -> dict[str, Any]:
    part, other = _kepler_part(study, number) if study in FROM_KEPLER else _halves(study, number)
    row = {"study": study, "number": number, "modulation": part["modulation"]}
    if study not in FROM_KEPLER and not abs(part["f0"] - other["f0"]) < 2 * TOLERANCE:
        return row
    for name in VALUES:
        difference = part[name] - other[name]
        difference = (difference + np.pi) % (2 * np.pi) - np.pi if name == "phi31" else difference
        # The whole's error is mostly that of its own unequal cycles, which the part has too.
        error = np.hypot(part[f"{name}_err"], 0 if study in FROM_KEPLER else other[f"{name}_err"])
        row[name] = difference / error
    return row


@cache
def _well_observed() -> pd.DataFrame:
    stars = catalog()
    return stars[stars.type.isin(RR_LYRAE) & stars.survey.str.match("ogle|asas")]


def _halves(study: str, number: int) -> tuple[dict[str, Any], dict[str, Any]]:
    star = _well_observed().iloc[number]
    curve = read(f"{real_data()}/{star.folder}/{star.file}")
    night = np.unique(np.floor(curve.time), return_inverse=True)[1]
    is_first = night % 2 == 0 if study == ODD_AND_EVEN else night < np.median(night)
    points = np.array([curve.time, curve.mag, curve.mag_err])
    first, second = (analyze(*points[:, half]).summary for half in (is_first, ~is_first))
    return first, second


def _kepler_part(study: str, number: int) -> tuple[dict[str, Any], dict[str, Any]]:
    (name, sampling), rng = FROM_KEPLER[study], np.random.default_rng(seed_of(study, number))
    curve, whole = _whole(name)
    is_kept, errors = sampling(curve.time - curve.time[0] + rng.random(), rng)
    return analyze(curve.time[is_kept], (curve.mag + errors)[is_kept]).summary, whole


@cache
def _whole(name: str) -> tuple[LightCurve, dict[str, Any]]:
    return (curve := read(f"{real_data()}/{name}")), analyze(curve).summary


def tables(stars: pd.DataFrame) -> str:
    rows = []
    for study, parts in stars.groupby("study", sort=False):
        row = {"parts": study, "N": len(parts), "`blazhko`": count(parts.modulation == "blazhko")}
        rows.append(row | {f"`{name}`": count(parts[name].dropna().abs() <= 2) for name in VALUES})
    return markdown(rows)
