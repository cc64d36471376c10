"""Stars made in flux, under a spacecraft's faults: simulated ones, and those of real files."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from markdown_table import markdown

from blazhko.api import analyze
from blazhko.lightcurve import LightCurve
from blazhko.reading.reader import read
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import ORDINARY_FAULTS, Schedule, inject, kepler, observe, tess
from validation.common import (
    Job,
    Rng,
    count,
    covered,
    log_uniform,
    period_at_limit,
    real_data,
    seed_of,
    share_of,
)

# Constant stars, whose files hold a spacecraft's real faults. The first two have transits as well.
HOSTS = (
    "kepler/kplr011442793*",
    "kepler/kplr010666592*llc.fits",
    "other/ktwo211719918*",
    "other/hlsp_qlp*",
    "other/hlsp_tess-spoc*",
)
BLENDED_SHARE = 0.15


@dataclass(frozen=True)
class Scene:
    """A star, and a way of observing it that has the same faults and noise each time."""

    star: Pulsator
    look_at: Callable[[Pulsator], LightCurve]
    setting: str
    is_blended: bool = False


def any_star(rng: Rng) -> Pulsator:
    f0, amplitude, steepness = rng.uniform(1.4, 2.3), rng.uniform(0.12, 0.35), rng.uniform(0.5, 0.78)
    return Pulsator(f0, amplitude, steepness, seed=int(rng.integers(2**31)))


def any_schedule(rng: Rng, fewest_sectors: int) -> Schedule:
    if rng.random() < 0.5:
        return kepler(rng.choice([186, 372, 745, 1459], p=[0.3, 0.5, 0.12, 0.08]), rng)
    return tess(range(1, 1 + rng.integers(fewest_sectors, 7)), rng, rng.choice([1 / 48, 1 / 144]))


def with_faults(rng: Rng, schedule: Schedule, blended_share: float = BLENDED_SHARE) -> Scene:
    faults, noise, seed = ORDINARY_FAULTS, log_uniform(rng, 3e-4, 3e-3), rng.integers(2**31)
    if is_blended := rng.random() < blended_share:
        transit = log_uniform(rng, 1, 8), log_uniform(rng, 0.002, 0.03), rng.uniform(0.08, 0.2)
        faults = replace(faults, transit=transit)

    def look_at(star: Pulsator) -> LightCurve:
        return observe(star, schedule, faults, noise, np.random.default_rng(seed))

    return Scene(any_star(rng), look_at, schedule.mission, is_blended)


def stable(rng: Rng) -> Scene:
    return with_faults(rng, any_schedule(rng, 1))


def in_real_file(rng: Rng) -> Scene:
    name, added_share, crowding = HOSTS[rng.integers(len(HOSTS))], rng.random(), rng.uniform(0, 0.2)
    host = read(f"{real_data()}/{name}", crowding=False)
    return Scene(any_star(rng), lambda star: inject(star, host, added_share, crowding), name)


def modulated(rng: Rng, jitter: float) -> Scene:
    schedule = any_schedule(rng, 2)
    scene, depth = with_faults(rng, schedule), log_uniform(rng, 0.02, 0.4)
    period = log_uniform(rng, 7, float(np.ptp(schedule.time)) / 3)
    cycle = Cycle(period, depth, depth * rng.uniform(0.2, 1), rng.uniform(-0.5, 0.5), jitter)
    return replace(scene, star=replace(scene.star, cycle=cycle))


def half_modulated(rng: Rng) -> Scene:
    return modulated(rng, 0.03) if rng.random() < 0.5 else stable(rng)


def far_sectors(rng: Rng) -> Scene:
    run = np.arange(rng.integers(1, 3))
    sectors = [1 + 27 * visit + int(i) for visit in range(rng.integers(2, 4)) for i in run]
    return with_faults(rng, tess(sectors, rng))


def modulated_in_far_sectors(rng: Rng) -> Scene:
    scene, period, depth = far_sectors(rng), log_uniform(rng, 12, 80), log_uniform(rng, 0.03, 0.4)
    cycle = Cycle(period, depth, depth * rng.uniform(0.2, 1), rng.uniform(-0.5, 0.5), 0.02)
    return replace(scene, star=replace(scene.star, cycle=cycle))


def as_it_is(scene: Scene, rng: Rng) -> Pulsator:
    return scene.star


def _with_wave(scene: Scene, frequency: float) -> Pulsator:
    """At twice the threshold, for the noise that the analysis finds there without the wave."""
    result = analyze(scene.look_at(scene.star))
    fit = result.fit[result.fit.used]
    nearby = frequency + np.linspace(-0.3, 0.3, 120)
    sums = [fit.residual.to_numpy() @ np.exp(2j * np.pi * f * fit.time.to_numpy()) for f in nearby]
    noise = 2 * np.mean(np.abs(sums)) / len(fit)
    return replace(scene.star, modes=((frequency, 2 * result.frequencies.snr_threshold[0] * noise),))


def with_mode(scene: Scene, rng: Rng) -> Pulsator:
    ratios = np.array([rng.uniform(0.56, 0.64), rng.uniform(0.69, 0.8)])
    return _with_wave(scene, scene.star.f0 / ratios[rng.integers(2)])


def with_doubling(scene: Scene, rng: Rng) -> Pulsator:
    return _with_wave(scene, 1.5 * scene.star.f0)


def at_depth_limit(scene: Scene, rng: Rng) -> Pulsator:
    row = analyze(scene.look_at(scene.star)).summary
    period = period_at_limit(rng, row["baseline"])
    return replace(scene.star, cycle=Cycle(period, row["depth_limit"]))


Study = tuple[int, Callable[[Rng], Scene], Callable[[Scene, Rng], Pulsator]]
STUDIES: dict[str, Study] = {
    "stable": (100, stable, as_it_is),
    "stable, in real files": (100, in_real_file, as_it_is),
    "stable, sectors two years apart": (100, far_sectors, as_it_is),
    "modulated, regular": (50, lambda rng: modulated(rng, 0), as_it_is),
    "modulated, cycles vary by 4%": (50, lambda rng: modulated(rng, 0.04), as_it_is),
    "modulated, sectors two years apart, cycles vary by 2%": (200, modulated_in_far_sectors, as_it_is),
    "a mode at twice the threshold": (40, half_modulated, with_mode),
    "period doubling at twice the threshold": (40, half_modulated, with_doubling),
    "a modulation at `depth_limit`": (60, stable, at_depth_limit),
}


def jobs(fraction: float) -> list[Job]:
    sizes = {study: size for study, (size, *_) in STUDIES.items()}
    if not real_data():
        print("Skipping the stars in real files: BLAZHKO_TEST_DATA does not name their folder.")
        del sizes["stable, in real files"]
    return share_of(sizes, fraction)


def make(study: str, number: int) -> tuple[Scene, Pulsator]:
    _, make_scene, make_star = STUDIES[study]
    rng = np.random.default_rng(seed_of(study, number))
    scene = make_scene(rng)
    return scene, make_star(scene, rng)


def run_one(study: str, number: int) -> dict[str, Any]:
    scene, star = make(study, number)
    result = analyze(scene.look_at(star))
    row = {"study": study, "number": number, "setting": scene.setting, "is_blended": scene.is_blended}
    row |= {**result.summary, "true_f0": star.f0, "true_period": np.nan}
    if star.cycle:
        row |= {"true_period": star.cycle.period, "true_depth": star.cycle.depth}
    for frequency, _ in star.modes:
        peaks = result.frequencies
        kinds = peaks.kind[(peaks.frequency - frequency).abs() * result.summary["baseline"] < 1]
        row["wave_found"] = kinds.isin(["independent", "overtone", "half_integer"]).any()
    return row


def tables(stars: pd.DataFrame) -> str:
    stars = stars.assign(
        is_blazhko=stars.modulation == "blazhko",
        has_mode=(stars.n_modes > 0) | (stars.period_doubling == True),  # noqa: E712 (it may be empty)
    )
    by_kind: dict[str, list[dict[str, Any]]] = {"stable": [], "modulated": [], "faint": []}
    for study, rows in stars.groupby("study", sort=False):
        kind = str(study).split(",")[0]
        figures = {"stable": _stable_figures, "modulated": _modulated_figures}.get(kind, _faint_figures)(rows)
        by_kind.get(kind, by_kind["faint"]).append({"stars": study, "N": len(rows), **figures})
    return "\n".join(markdown(rows) for rows in by_kind.values() if rows)


def _stable_figures(rows: pd.DataFrame) -> dict[str, str]:
    is_right = (rows.f0 - rows.true_f0).abs() * rows.baseline < 0.1
    is_blend = rows["flags"].str.contains("blend")
    return {
        "`none`": count(rows.modulation == "none"),
        "`blazhko`": count(rows.is_blazhko),
        "mode or doubling": count(rows.has_mode),
        "right f0": count(is_right),
        "wrong f0, no flag": count(~is_right & rows.f0_alias.isna()),
        "added blends flagged": count(is_blend[rows.is_blended]),
    }


def _modulated_figures(rows: pd.DataFrame) -> dict[str, str]:
    period_is_close = (rows.am_period / rows.true_period - 1).abs() < 0.1
    depth_is_close = (rows.am_depth / rows.true_depth - 1).abs() < 0.3
    return {
        "`blazhko`": count(rows.is_blazhko),
        "recovered": count(period_is_close & depth_is_close),
        "period covered": covered(rows[rows.am_period.notna()], "am_period", "true_period"),
        "depth covered": covered(rows[rows.am_period.notna()], "am_depth", "true_depth"),
        "false second period": count(rows.am_period_2.notna() | rows.pm_period_2.notna()),
        "mode or doubling": count(rows.has_mode),
    }


def _faint_figures(rows: pd.DataFrame) -> dict[str, str]:
    if "wave_found" in rows and rows.wave_found.notna().all():
        return {"found": count(rows.wave_found.astype(bool))}
    return {"found": count((1 / rows.am_period - 1 / rows.true_period).abs() * rows.baseline < 1)}
