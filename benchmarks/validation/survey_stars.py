"""Real stars of ground-based surveys against their catalogs, beside the plain methods."""

import time
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from markdown_table import markdown

from blazhko.api import analyze
from blazhko.errors import InputError
from blazhko.lightcurve import LightCurve
from blazhko.reading.reader import read
from validation.common import Job, Rng, log_uniform, period_at_limit, real_data, seed_of
from validation.plain_methods import astropy_frequencies, evaluate, fourier_series, side_peak_period

AS_OBSERVED, ALL_BANDS, ADDED, AT_LIMIT = "as observed", "all bands", "modulation added", "at `depth_limit`"
IN_I = "as observed, ASAS in I"
RR_LYRAE, IMPOSTORS = ["RRab", "RRc"], ["binary", "cepheid", "delta_scuti"]
# A frequency is right within this, in cycles a day.
TOLERANCE = 0.0005
# Added modulations for each quiet star. This many leave the share recovered uncertain by about 1%.
DRAWS = 20


@cache
def catalog() -> pd.DataFrame:
    stars = pd.read_csv(f"{real_data()}/surveys/truth.csv")
    return stars.assign(folder="surveys/" + stars.survey)


@cache
def asas_i() -> pd.DataFrame:
    return pd.read_csv(f"{real_data()}/asas_i/truth.csv").assign(survey="asas_i", folder="asas_i")


def jobs(fraction: float) -> list[Job]:
    if not real_data():
        print("Skipping the survey stars: BLAZHKO_TEST_DATA does not name their folder.")
        return []
    stars = catalog()
    quiet = stars[stars.survey.str.startswith("ogle") & (stars.side_peak == "quiet")]
    members = {
        AS_OBSERVED: list(stars.index),
        IN_I: list(asas_i().index),
        ALL_BANDS: list(stars.index[stars.survey == "sdss"]),
        ADDED: [draw * len(stars) + number for draw in range(DRAWS) for number in quiet.index],
        AT_LIMIT: list(quiet.index),
    }
    return [(study, number) for study, every in members.items() for number in every[:: round(1 / fraction)]]


def run_one(study: str, number: int) -> dict[str, Any]:
    stars = asas_i() if study == IN_I else catalog()
    star, rng = stars.iloc[number % len(stars)], np.random.default_rng(seed_of(study, number))
    row = {"study": study, **star.drop("file").add_prefix("true_"), "file": star.file, "modulation": None}
    row |= {"number": number, "is_held_out": bool(number % len(stars) % 2)}
    row |= dict.fromkeys(["one_term", "three_terms", "plain_period"], np.nan)
    band = "all" if study == ALL_BANDS else "g" if star.survey == "sdss" else None
    try:
        curve = read(f"{real_data()}/{star.folder}/{star.file}", band=band)
        if study in (ADDED, AT_LIMIT):
            curve, row["added_period"] = _with_modulation(curve, 1 / star.period, rng, study == AT_LIMIT)
        start = time.process_time()
        row |= analyze(curve).summary | {"seconds": time.process_time() - start}
    except InputError as error:
        return row | {"status": error.status}
    if study in (AS_OBSERVED, IN_I, ADDED):
        row["one_term"], row["three_terms"] = astropy_frequencies(curve)
        row["plain_period"] = side_peak_period(curve, row["three_terms"])
    return row


def _with_modulation(curve: LightCurve, f0: float, rng: Rng, at_limit: bool) -> tuple[LightCurve, float]:
    """Of the star's own mean shape, so that its real noise stays."""
    if at_limit:
        period, depth, swing = (
            period_at_limit(rng, float(np.ptp(curve.time))),
            analyze(curve).summary["depth_limit"],
            0.0,
        )
    else:
        period, depth = log_uniform(rng, 15, 200), log_uniform(rng, 0.08, 0.3)
        swing = depth * rng.uniform(0.3, 1)
    shape, phase = fourier_series(curve, f0), 2 * np.pi * f0 * curve.time
    shape[0] = 0
    angle = 2 * np.pi * (curve.time / period + rng.random())
    shifted = phase + swing * np.sin(angle + 2 * np.pi * rng.random())
    change = (1 + np.nan_to_num(depth) * np.sin(angle)) * evaluate(shape, shifted) - evaluate(shape, phase)
    return replace(curve, mag=curve.mag + change), period


def tables(stars: pd.DataFrame) -> str:
    rows = [
        {**row, "in the held-out half": half["blazhko"]}
        for row, half in zip(_scoreboard(stars), _scoreboard(stars[stars.is_held_out]), strict=True)
    ]
    seconds = stars.seconds[stars.study == AS_OBSERVED].median()
    return markdown(rows) + f"\nThe median star takes {seconds:.2f} s.\n"


def _scoreboard(stars: pd.DataFrame) -> list[dict[str, str]]:
    seen, in_i = stars[stars.study == AS_OBSERVED], stars[stars.study == IN_I]
    # One RRab star has no period in its catalog, so none can be right or wrong.
    rr_lyrae = seen[seen.true_type.isin(RR_LYRAE) & seen.true_period.notna()]
    impostors = seen[seen.true_type.isin(IMPOSTORS)]
    is_dense = rr_lyrae.true_survey.str.contains("ogle|asas")
    right = rr_lyrae[_is_right(rr_lyrae, "f0")]
    is_silent = ~_is_right(rr_lyrae, "f0") & (rr_lyrae.status == "ok") & rr_lyrae.f0_alias.isna()
    double = seen[seen.true_type == "RRd"]
    ogle_double = double[double.true_survey.str.startswith("ogle")]
    return [
        _periods("RRab and RRc of OGLE and ASAS", rr_lyrae[is_dense]),
        _periods("RRab and RRc of Catalina and SDSS", rr_lyrae[~is_dense]),
        _row("right period", "SDSS, `read.band: all`", _is_right(stars[stars.study == ALL_BANDS], "f0")),
        _row("wrong period without a flag", "all RRab and RRc", is_silent),
        _row(
            "right `variable_type`",
            "RRab and RRc with the right period",
            right.variable_type == right.true_type,
        ),
        _row("typed as RR Lyrae", "impostors", impostors.variable_type.isin([*RR_LYRAE, "RRd"])),
        _row("`RRd`, with both periods", "RRd of OGLE", _has_both_periods(ogle_double)),
        _verdicts("impostors and RRd", pd.concat([impostors, double])),
        _verdicts("RRab with a side peak, model-labelled", seen[seen.true_side_peak == "modulated"]),
        _verdicts("RRab without one, model-labelled", seen[seen.true_side_peak == "quiet"]),
        _verdicts("Catalina's Blazhko stars", seen[seen.true_published_blazhko == "yes"]),
        _verdicts("Catalina's other RRab", seen[seen.true_published_blazhko == "no"]),
        _verdicts("published Blazhko stars of ASAS in I", in_i[in_i.true_published_blazhko == "yes"]),
        _verdicts("its other stars", in_i[in_i.true_published_blazhko == "no"]),
        _recovered("added to quiet RRab of OGLE", stars[stars.study == ADDED]),
        _recovered("added to them at `depth_limit`", stars[stars.study == AT_LIMIT]),
    ]


def _row(share: str, among: str, hits: pd.Series, beside: str = "") -> dict[str, str]:
    ours = f"{hits.sum()} of {len(hits)} ({hits.mean():.1%})" if len(hits) else ""
    return {"share": share, "among": among, "blazhko": ours, "plain methods": beside}


def _is_right(stars: pd.DataFrame, column: str) -> pd.Series:
    return (stars[column] - 1 / stars.true_period).abs() < TOLERANCE


def _periods(among: str, stars: pd.DataFrame) -> dict[str, str]:
    one, three = (_is_right(stars, column).sum() for column in ("one_term", "three_terms"))
    beside = f"one term {one}, three terms {three}"
    return _row("right period", among, _is_right(stars, "f0"), beside)


def _has_both_periods(stars: pd.DataFrame) -> pd.Series:
    found = np.sort(1 / stars[["period", "second_period"]].to_numpy(float))
    known = np.sort(1 / stars[["true_period", "true_second_period"]].to_numpy(float))
    return (stars.variable_type == "RRd") & (np.abs(found - known) < TOLERANCE).all(axis=1)


def _verdicts(among: str, stars: pd.DataFrame) -> dict[str, str]:
    return _row(
        "`blazhko`", among, stars.modulation == "blazhko", f"side peak {stars.plain_period.notna().sum()}"
    )


def _recovered(among: str, stars: pd.DataFrame) -> dict[str, str]:
    def is_close(period: pd.Series) -> pd.Series:
        return (1 / period - 1 / stars.added_period).abs() * stars.baseline < 1

    if not len(stars):
        return _row("modulation recovered", among, stars.study)
    beside = f"side peak {is_close(stars.plain_period).sum()}" if stars.plain_period.notna().any() else ""
    return _row("modulation recovered", among, is_close(stars.modulation_period), beside)
