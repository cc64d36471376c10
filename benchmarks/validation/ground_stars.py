"""Stars made in flux and seen from the ground: in campaigns, in surveys, and in a handful of points."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from markdown_table import markdown

from blazhko.api import analyze
from blazhko.lightcurve import LightCurve
from blazhko.simulation.ground import MEAN_MAG, START, campaign, network, survey
from blazhko.simulation.joined import LIFETIME, with_tess
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import tess
from validation.common import Job, Rng, count, covered, log_uniform, seed_of, share_of
from validation.space_stars import any_star

Sampling = Callable[[Pulsator, Rng], LightCurve]
# An amplitude curve stays in the star's range if it leaves it by less than this share of the mean.
RANGE_MARGIN = 0.1


def in_campaign(star: Pulsator, rng: Rng) -> LightCurve:
    return campaign(star, rng, int(rng.integers(40, 100)), int(rng.integers(150, 220)))


def in_short_campaign(star: Pulsator, rng: Rng) -> LightCurve:
    return campaign(star, rng, int(rng.integers(12, 25)), 100, are_named=False)


def in_network(star: Pulsator, rng: Rng) -> LightCurve:
    return network(star, rng, int(rng.integers(120, 160)))


def in_survey(star: Pulsator, rng: Rng) -> LightCurve:
    return survey(star, rng, int(rng.integers(150, 400)), log_uniform(rng, 0.01, 0.05))


def in_thin_survey(star: Pulsator, rng: Rng) -> LightCurve:
    return survey(star, rng, int(rng.integers(40, 80)), 0.03, exposures=4, nightly_error=0.03)


def in_survey_and_tess(star: Pulsator, rng: Rng) -> LightCurve:
    exposures = int(rng.choice([1, 3]))
    nights = survey(star, rng, int(rng.integers(60, 700)), 0.02, exposures, nightly_error=0.01)
    return _with_sectors(star, nights, rng.uniform(0, 2000), rng)


def in_campaign_and_tess(star: Pulsator, rng: Rng) -> LightCurve:
    return _with_sectors(
        star, campaign(star, rng, int(rng.integers(10, 80)), 150), rng.uniform(-100, 500), rng
    )


def _with_sectors(star: Pulsator, ground: LightCurve, days_on: float, rng: Rng) -> LightCurve:
    schedule = tess(range(int(rng.integers(1, 4))), rng, rng.choice([1 / 48, 1 / 144]))
    return with_tess(star, ground, schedule, START + days_on, log_uniform(rng, 3e-4, 3e-3), rng)


def in_ten_days(star: Pulsator, rng: Rng) -> LightCurve:
    time, errors = START + np.sort(rng.uniform(0, 10, 60)), np.full(60, 0.02)
    return LightCurve(time, rng.normal(MEAN_MAG - 2.5 * np.log10(star.flux(time)), errors), errors, None, {})


# The number of stars, their sampling, and by how much their cycles vary: None for steady stars.
STUDIES: dict[str, tuple[int, Sampling, float | None]] = {
    "steady, campaign": (50, in_campaign, None),
    "steady, a network": (200, in_network, None),
    "steady, 12 to 24 runs of unnamed observers": (200, in_short_campaign, None),
    "steady, a point a night": (200, in_survey, None),
    "steady, four points a night with a shared error": (200, in_thin_survey, None),
    "steady, 60 points in 10 d": (400, in_ten_days, None),
    "steady, a survey joined with TESS": (100, in_survey_and_tess, None),
    "steady, a campaign joined with TESS": (100, in_campaign_and_tess, None),
    "modulated, campaign": (50, in_campaign, 0.0),
    "modulated, campaign, cycles vary by 4%": (200, in_campaign, 0.04),
    "modulated, a network": (100, in_network, 0.0),
    "modulated, a point a night": (100, in_survey, 0.0),
    "modulated, a point a night, cycles vary by 1%": (100, in_survey, 0.01),
    "modulated, a survey joined with TESS": (100, in_survey_and_tess, 0.0),
    "modulated, a campaign joined with TESS": (100, in_campaign_and_tess, 0.0),
}


def jobs(fraction: float) -> list[Job]:
    return share_of({study: size for study, (size, *_) in STUDIES.items()}, fraction)


def make(study: str, number: int) -> tuple[Pulsator, LightCurve]:
    _, sampling, jitter = STUDIES[study]
    star = any_star(rng := np.random.default_rng(seed_of(study, number)))
    if "joined" in study:
        star = replace(star, lifetime=LIFETIME)
    if jitter is not None:
        period, depth = log_uniform(rng, 12, 55), log_uniform(rng, 0.1, 0.35)
        cycle = Cycle(period, depth, depth * rng.uniform(0.2, 1), rng.uniform(-0.5, 0.5), jitter)
        star = replace(star, cycle=cycle)
    return star, sampling(star, rng)


def run_one(study: str, number: int) -> dict[str, Any]:
    star, curve = make(study, number)
    result = analyze(curve)
    row = {"study": study, "number": number, **result.summary, "true_f0": star.f0, "true_period": np.nan}
    if star.cycle:
        row |= {"true_period": star.cycle.period, "true_depth": star.cycle.depth}
    if row["status"] == "ok":
        lowest, highest = _range_of_first_harmonic(star, curve)
        amplitude, margin = result.curves.query("harmonic == 1").amplitude, RANGE_MARGIN * star.amplitude
        if "joined" in study:
            # The model has the chunks' mean scale, and so the light of TESS's neighbours in it.
            amplitude *= result.chunks.scale[~result.chunks.chunk.str.startswith("S")].mean()
        row["is_in_range"] = amplitude.between(lowest - margin, highest + margin).all()
    return row


def _range_of_first_harmonic(star: Pulsator, curve: LightCurve) -> tuple[float, float]:
    """From the true light curve, over each pulsation cycle of the span."""
    phase = np.arange(32) / 32
    time = curve.time[0] + (np.arange(int(np.ptp(curve.time) * star.f0))[:, None] + phase) / star.f0
    # The run of cycles follows from the first and the last time.
    mag = -2.5 * np.log10(star.flux(np.append(time, curve.time[-1]))[:-1]).reshape(time.shape)
    amplitude = 2 * np.abs(mag @ np.exp(2j * np.pi * phase)) / phase.size
    return float(amplitude.min()), float(amplitude.max())


def tables(stars: pd.DataFrame) -> str:
    steady, modulated = [], []
    for study, rows in stars.groupby("study", sort=False):
        found = rows[rows.modulation == "blazhko"]
        row = {"stars": study, "N": len(rows), "`blazhko`": count(rows.modulation == "blazhko")}
        row["`unresolved`"] = count(rows.modulation == "unresolved")
        row["amplitude curve in range"] = count(rows.is_in_range.eq(True))
        row["false mode"] = count(rows.n_modes > 0)
        if str(study).startswith("steady"):
            chances = rows.modulation_p.dropna()
            row["tested"] = len(chances)
            steady.append(row | {f"p < {level:g}": count(chances < level) for level in (0.1, 0.01, 0.001)})
            continue
        row["right period"] = count((rows.modulation_period / rows.true_period - 1).abs() < 0.1)
        row["period covered"] = covered(found, "modulation_period", "true_period")
        modulated.append(row | {"depth covered": covered(found, "am_depth", "true_depth")})
    return "\n".join(markdown(rows) for rows in (steady, modulated) if rows)
