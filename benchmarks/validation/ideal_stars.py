"""Sums of harmonics in white noise, with steps in magnitude: the estimator and its errors alone."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from markdown_table import markdown

from blazhko.api import analyze
from blazhko.simulation.ideal import Modulation, Truth, simulate
from validation.common import Job, Rng, count, covered, log_uniform, seed_of, share_of


def plain(rng: Rng, span: float | None = None) -> Truth:
    """f0 is drawn freely, so that harmonics fold onto each other as often as they do in the sky."""
    return Truth(
        f0=rng.uniform(1.4, 2.3),
        amplitude=rng.uniform(0.15, 0.35),
        decay=rng.uniform(0.55, 0.7),
        span=span or rng.choice([366, 550, 730, 1459], p=[0.55, 0.25, 0.12, 0.08]),
        outliers=0.001,
    )


def modulated(rng: Rng, span: float | None = None, depths: tuple[float, float] = (0.01, 0.4)) -> Truth:
    star, depth = plain(rng, span), log_uniform(rng, *depths)
    part = Modulation(
        log_uniform(rng, 5, star.span / 3), depth, depth * rng.uniform(0, 1), rng.uniform(-0.5, 0.5)
    )
    return replace(star, modulations=(part,), unalike=rng.uniform(0, 0.3))


def double(rng: Rng) -> Truth:
    star = modulated(rng, 550, (0.05, 0.3))
    first = replace(star.modulations[0], period=log_uniform(rng, 15, 50))
    second = Modulation(
        first.period * rng.uniform(1.3, 1.8) ** rng.choice([-1, 1]), first.depth * rng.uniform(0.2, 0.6)
    )
    return replace(star, modulations=(first, second), steps=0.03)


def slow(rng: Rng, low: float, high: float) -> Truth:
    star = modulated(rng, 366, (0.02, 0.3))
    return replace(
        star, modulations=(replace(star.modulations[0], period=366 / rng.uniform(low, high)),), steps=0.03
    )


def resonant(rng: Rng) -> Truth:
    star = replace(plain(rng, 366), n_harmonics=30, decay=0.75)
    return replace(star, f0=(1 / star.cadence + rng.uniform(-0.1, 0.1)) / rng.integers(22, 31))


STUDIES: dict[str, tuple[int, Callable[[Rng], Truth]]] = {
    "modulated": (100, modulated),
    "modulated, 3% steps": (100, lambda rng: replace(modulated(rng), steps=0.03)),
    "depth 0.1 to 1%": (20, lambda rng: modulated(rng, 366, (0.001, 0.01))),
    "noise 10 mmag": (20, lambda rng: replace(modulated(rng, 366), noise=0.01)),
    "noise 50 mmag": (20, lambda rng: replace(modulated(rng, 366), noise=0.05)),
    "span 90 d": (20, lambda rng: modulated(rng, 90)),
    "2 to 3 cycles, 3% steps": (20, lambda rng: slow(rng, 2.05, 3)),
    "0.5 to 1.8 cycles, 3% steps": (20, lambda rng: slow(rng, 0.5, 1.8)),
    "double, 3% steps": (20, double),
    "stable": (60, plain),
    "stable, steps up to 5%": (60, lambda rng: replace(plain(rng), steps=rng.uniform(0.01, 0.05))),
    "stable, folded harmonics": (20, resonant),
    "stable, AR(1) noise of 0.3": (20, lambda rng: replace(plain(rng, 366), ar1=0.3)),
    "steady period change": (20, lambda rng: replace(plain(rng, 366), drift=log_uniform(rng, 0.02, 1))),
    "random-walk phase": (20, lambda rng: replace(plain(rng, 366), wander=log_uniform(rng, 3e-4, 1e-2))),
}


def jobs(fraction: float) -> list[Job]:
    return share_of({study: size for study, (size, _) in STUDIES.items()}, fraction)


def run_one(study: str, number: int) -> dict[str, Any]:
    seed = seed_of(study, number)
    truth = STUDIES[study][1](np.random.default_rng(seed))
    star = simulate(truth, seed)
    result = analyze(star.curve)
    row = {"study": study, "number": number, **result.summary, "true_f0": truth.f0, "span": truth.span}
    for suffix, part in zip(("", "_2"), truth.modulations, strict=False):
        row |= {
            f"true_period{suffix}": part.period,
            f"true_depth{suffix}": part.depth,
            f"true_swing{suffix}": part.swing,
        }
    if truth.steps:
        row["scale_error"] = np.log(result.chunks.scale / star.scales).std(ddof=0)
    return row


def tables(stars: pd.DataFrame) -> str:
    def close(rows: pd.DataFrame, suffix: str = "") -> pd.Series:
        period = (rows[f"am_period{suffix}"] / rows[f"true_period{suffix}"] - 1).abs() < 0.02
        return period & ((rows[f"am_depth{suffix}"] / rows[f"true_depth{suffix}"] - 1).abs() < 0.15)

    injected, controls = [], []
    for study, rows in stars.groupby("study", sort=False):
        found = rows[rows.modulation == "blazhko"]
        common = {"stars": study, "N": len(rows), "`blazhko`": count(rows.modulation == "blazhko")}
        common["`unresolved`"] = count(rows.modulation == "unresolved")
        white = {"not white at 5%": count(rows.whiteness_p <= 0.05)}
        if rows.true_period.isna().all():
            controls.append(common | {"extra frequency": count(rows.n_extra > 0)} | white)
            continue
        is_double = rows.true_period_2.notna().any()
        figures = {
            "recovered": count(close(rows) & (close(rows, "_2") if is_double else True)),
            "period covered": covered(found, "am_period", "true_period"),
            "depth covered": covered(found, "am_depth", "true_depth"),
            "false second period": ""
            if is_double
            else count(rows.am_period_2.notna() | rows.pm_period_2.notna()),
        }
        injected.append(common | figures | white)
    errors = stars.dropna(subset="scale_error").groupby("study", sort=False).scale_error
    scales = [
        {
            "stars": study,
            "median error of the quarters' scales": f"{rms.median():.3%}",
            "worst": f"{rms.max():.3%}",
        }
        for study, rms in errors
    ]
    main_sample = stars[stars.study.str.startswith("modulated")]
    by_period = [
        {
            "modulation period": f"{low} to {high} d",
            "N": len(rows := main_sample[main_sample.true_period.between(low, high)]),
            "recovered": count(close(rows)),
            "`knots_at_limit`": count(rows["flags"].str.contains("knots_at_limit")),
            "not white at 5%": count(rows.whiteness_p <= 0.05),
            "false mode": count(rows.n_modes > 0),
            "median error of the scales": f"{rows.scale_error.median():.2%}",
        }
        for low, high in ((5, 10), (10, 30), (30, 100), (100, 500))
    ]
    return "\n".join(markdown(rows) for rows in (injected, controls, by_period, scales) if rows)
