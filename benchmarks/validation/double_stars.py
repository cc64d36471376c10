"""Stars made in flux with two modulations, and irregular ones with one: is the second period right?"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from markdown_table import markdown

from blazhko.api import analyze
from blazhko.lightcurve import LightCurve
from blazhko.simulation.ground import survey
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import kepler
from validation.common import Job, Rng, count, log_uniform, seed_of, share_of
from validation.ground_stars import in_campaign
from validation.space_stars import any_star, with_faults


def in_dense_survey(star: Pulsator, rng: Rng) -> LightCurve:
    return survey(star, rng, 600, 0.015)


def in_kepler_year(star: Pulsator, rng: Rng) -> LightCurve:
    return with_faults(rng, kepler(372, rng)).look_at(star)


# The number of stars, their sampling, by how much the first's cycles vary, and the ratios of the periods.
STUDIES: dict[str, tuple[int, Callable[[Pulsator, Rng], LightCurve], float, tuple[float, float] | None]] = {
    "a point a night, periods 6 to 15% apart": (60, in_dense_survey, 0.0, (1.06, 1.15)),
    "a campaign": (100, in_campaign, 0.0, (1.15, 2.5)),
    "a year of Kepler, cycles vary by 4%": (60, in_kepler_year, 0.04, (1.15, 2.5)),
    "the same with one modulation": (100, in_kepler_year, 0.04, None),
}


def jobs(fraction: float) -> list[Job]:
    return share_of({study: size for study, (size, *_) in STUDIES.items()}, fraction)


def _cycle(rng: Rng, period: float, depth: float, jitter: float = 0.0) -> Cycle:
    return Cycle(period, depth, depth * rng.uniform(0.2, 1), rng.uniform(-0.5, 0.5), jitter)


def run_one(study: str, number: int) -> dict[str, Any]:
    _, sampling, jitter, ratios = STUDIES[study]
    rng = np.random.default_rng(seed_of(study, number))
    first, second = _cycle(rng, log_uniform(rng, 15, 45), log_uniform(rng, 0.1, 0.3), jitter), None
    if ratios:
        period = first.period * log_uniform(rng, *ratios) ** rng.choice([-1, 1])
        second = _cycle(rng, period, first.depth * rng.uniform(0.3, 0.6))
    row = analyze(sampling(replace(any_star(rng), cycle=first, second_cycle=second), rng)).summary
    truths = {"true_period": first.period, "true_period_2": second.period if second else np.nan}
    return {"study": study, "number": number, **row, **truths}


def tables(stars: pd.DataFrame) -> str:
    table = []
    for study, rows in stars.groupby("study", sort=False):
        is_first_right = (rows.modulation_period / rows.true_period - 1).abs() < 0.05
        second = rows.am_period_2.fillna(rows.pm_period_2).astype(float)
        is_right = (second / rows.true_period_2 - 1).abs() < 0.05
        figures = {"first right": is_first_right, "second right": is_right}
        figures["second wrong"] = second.notna() & ~is_right
        table.append({"stars": study, "N": len(rows), **{key: count(hits) for key, hits in figures.items()}})
    return markdown(table)
