"""Real stars of ground-based surveys, each of which can mislead in its own way."""

import numpy as np
import pandas as pd
import pytest

import blazhko


@pytest.fixture
def star(shared):
    def analyzed(name):
        (path,) = (shared / "data/surveys").glob(f"*/*{name}.dat")
        return blazhko.analyze(blazhko.read(path))

    return analyzed


def test_a_cepheid_has_its_own_period(star):
    row = star("CEP-0159").summary
    assert row["period"] == pytest.approx(5.4639428, rel=1e-4) and row["modulation"] != "blazhko"
    assert row["variable_type"] == "other" and "longer period" in row["looks_like"]


@pytest.mark.parametrize(("name", "period"), [("3021146013897", 0.560458), ("3053085040490", 0.479039)])
def test_a_sparse_star_with_doubtful_errors_is_not_taken_for_noise(star, name, period):
    assert star(name).summary["period"] == pytest.approx(period, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "period"), [("003338-1529.2", 259.9), ("RRLYR-00037", 86.76), ("RRLYR-00120", 29.32)]
)
def test_the_alias_of_a_side_peak_is_no_mode(star, name, period):
    row = star(name).summary
    assert (row["modulation"], row["n_modes"]) == ("blazhko", 0)
    assert np.fmin(row["am_period"], row["pm_period"]) == pytest.approx(period, rel=0.03)


@pytest.mark.parametrize("name", ["RRLYR-13527", "3029080019102", "220715-2723.8", "3037122033671"])
def test_beats_with_the_day_the_year_or_a_mode_are_no_modulation(star, name):
    assert star(name).summary["modulation"] != "blazhko"


def test_a_double_mode_star_has_both_periods_and_their_sum(star):
    result = star("RRLYR-00052")
    row, peaks = result.summary, result.frequencies
    assert row["variable_type"] == "RRd" and row["modulation"] != "blazhko"
    assert [row["period"], row["second_period"]] == pytest.approx([0.3536819, 0.4758476], abs=2e-5)
    for frequency, label in ((1 / 0.4758476, "fF: fundamental"), (1 / 0.4758476 + 1 / 0.3536819, "fF + f0")):
        assert peaks.label[(peaks.frequency - frequency).abs().idxmin()].startswith(label)


def test_a_binary_is_named(star):
    row = star("ECL-00243").summary
    assert row["variable_type"] == "other" and "binary" in row["looks_like"]
    assert row["modulation"] != "blazhko"


@pytest.mark.parametrize("name", ["ECL-00181", "ECL-00060"])
def test_a_binarys_unequal_minima_are_no_modulation(star, name):
    row = star(name).summary
    assert "unequal minima" in row["looks_like"] and row["modulation"] != "blazhko"


def test_the_curves_show_the_modulation(star):
    result = star("RRLYR-00161")
    amplitude = result.curves.query("harmonic == 1").amplitude
    assert np.sqrt(2) * amplitude.std() / amplitude.mean() == pytest.approx(
        result.summary["am_depth"], rel=0.2
    )


def test_keplers_quarter_does_not_flag_an_ogle_star(star):
    row = star("RRLYR-00165").summary
    assert row["am_period"] == pytest.approx(93, rel=0.05) and "near_quarter" not in row["flags"]


@pytest.mark.slow
def test_a_tenth_of_the_scoreboard(shared):
    """The bounds are what some 80 stars can hold. `make validate` has the figures."""
    stars = pd.read_csv(shared / "data/surveys/truth.csv").iloc[::10]
    rows = pd.DataFrame(
        blazhko.analyze(
            blazhko.read(shared / "data/surveys" / survey / file, band="g" if survey == "sdss" else None)
        ).summary
        for survey, file in zip(stars.survey, stars.file, strict=True)
    ).set_index(stars.index)
    is_rr_lyrae, is_right = stars.type.isin(["RRab", "RRc"]), (rows.f0 - 1 / stars.period).abs() < 0.0005
    is_impostor = stars.type.isin(["binary", "cepheid", "delta_scuti"])
    assert is_right[is_rr_lyrae].mean() > 0.9
    assert (is_rr_lyrae & ~is_right & rows.f0_alias.isna() & (rows.status == "ok")).sum() <= 1
    assert (rows.variable_type == stars.type)[is_rr_lyrae & is_right].mean() > 0.9
    assert rows.variable_type[is_impostor].isin(["RRab", "RRc", "RRd"]).sum() <= 1
    assert "blazhko" not in rows.modulation[is_impostor | (stars.type == "RRd")].tolist()
    assert (rows.modulation[stars.side_peak == "modulated"] == "blazhko").mean() > 0.6


def test_a_second_mode_beside_the_days_alias_is_no_modulation(star):
    row = star("RRLYR-00250").summary
    assert (row["variable_type"], row["modulation"]) == ("RRd", "none")
    assert row["second_period"] == pytest.approx(0.5009623, abs=2e-5)


def test_a_second_mode_is_found_with_four_exposures_a_night(star):
    """The catalog has this star as an RRab, with the period of its weaker mode."""
    row = star("3029029004674").summary
    assert (row["variable_type"], row["modulation"]) == ("RRd", "none")
    assert row["second_period"] == pytest.approx(0.477472, abs=2e-5)


@pytest.mark.parametrize("name", ["CEP-0175", "3047057089104"])
def test_no_size_is_reported_that_the_sampling_cannot_give(star, name):
    row = star(name).summary
    assert row["modulation"] != "blazhko" and not row["amplitude_change"] > 0.1
    assert np.isfinite(row["depth_limit"]) or "too_short_for_modulation" in row["flags"]
