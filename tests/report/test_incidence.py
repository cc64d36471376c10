import runpy
from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from astropy.stats import binom_conf_interval
from project import ROOT

from blazhko.report.incidence import Census, incidence, write_incidence
from blazhko.storage.tables import Table


def rrab(modulation, depth_limit, **columns):
    return {"variable_type": "RRab", "modulation": modulation, "depth_limit": depth_limit, **columns}


def test_only_rrab_stars_count_that_would_have_shown_the_depth():
    counted = [
        rrab("blazhko", 0.1, am_depth=0.1),
        rrab("blazhko", 0.01, am_depth=0.05),
        rrab("blazhko", 0.01, pm_amplitude=0.3),
        rrab("unresolved", 0.01, amplitude_change=0.2),
        rrab("none", 0.05, mark="doubtful"),
    ]
    left_out = [
        rrab("none", 0.2),
        rrab("none", None),
        rrab("blazhko", 0.01, am_depth=0.4, mark="rejected"),
        rrab("blazhko", 0.01, am_depth=0.4, variable_type="RRc"),
        {"status": "no_data"},
    ]
    (row,) = incidence(Table.from_rows("catalog", counted + left_out), [0.001, 0.1])
    assert (row.depth, row.n_stars, row.n_modulated, row.n_unresolved) == (0.1, 5, 1, 1)
    expected = pytest.approx((0.2, *binom_conf_interval(1, 5, 0.95, "wilson")))
    assert astuple(row.direct) == expected
    # With no deeper modulation beyond these stars, the two ways to count agree.
    assert astuple(row.share) == expected
    assert Census.of(Table.from_rows("catalog", counted + left_out)) == Census(
        n_rrab=8, n_rejected=1, n_untested=1, n_tested=6, n_blazhko=3, n_unresolved=1, n_counted=2
    )


def test_each_modulation_counts_among_the_stars_that_reach_its_own_depth():
    stars = [rrab("blazhko", 0.2, am_depth=0.4), rrab("blazhko", 0.02, am_depth=0.1), rrab("none", 0.02)]
    stars += [rrab("none", 0.3), rrab("blazhko", 0.3, am_depth=0.25)]
    (row,) = incidence(Table.from_rows("catalog", stars), [0.05])
    assert row.share.value == pytest.approx(1 - (1 - 1 / 5) * (1 - 1 / 2))
    assert (row.among, row.n_found) == ((5, 2), 3)


def test_the_counts_that_the_page_gives_make_the_share_even_with_ties():
    rng = np.random.default_rng(0)
    limits, depths = rng.choice([0.01, 0.05, 0.1, 0.2], (2, 80))
    stars = [rrab("blazhko", limit, am_depth=depth) for limit, depth in zip(limits, depths, strict=True)]
    rows = incidence(Table.from_rows("catalog", stars + [rrab("none", limit) for limit in limits]))
    assert len({row.among for row in rows}) == 5
    for row in rows:
        assert row.share.value == pytest.approx(1 - np.prod(1 - 1 / np.array(row.among)))


def test_the_file_has_the_numbers_or_only_its_header(tmp_path):
    stars = [rrab("blazhko", 0.3, am_depth=0.4), *[rrab("none", 0.3)] * 3]
    write_incidence(Table.from_rows("catalog", stars), tmp_path / "incidence.csv")
    written = pd.read_csv(tmp_path / "incidence.csv")
    interval = binom_conf_interval(1, 4, 0.95, "wilson")
    assert written.depth.tolist() == [0.3, 0.5]
    assert written.iloc[0].tolist() == pytest.approx([0.3, 0.25, *interval, 1, 4, 4, 4, 1, 0, 1, 4], abs=1e-5)
    write_incidence(Table.from_rows("catalog", [rrab("none", None)]), tmp_path / "incidence.csv")
    assert pd.read_csv(tmp_path / "incidence.csv").shape == (0, 12)


@pytest.mark.parametrize(
    ("star", "share"), [(rrab("none", 0.01), 0), (rrab("blazhko", 0.01, am_depth=0.3), 1)]
)
def test_a_survey_of_one_kind_of_star_has_a_wide_interval(star, share):
    (row,) = incidence(Table.from_rows("catalog", [star] * 3), [0.1])
    assert astuple(row.share) == pytest.approx((share, *binom_conf_interval(3 * share, 3, 0.95, "wilson")))


def test_the_interval_holds_the_truth_though_a_modulation_raises_its_stars_limit():
    """Half of the stars are modulated, and three quarters of those by 0.03 or more."""
    rng, rows = np.random.default_rng(0), []
    for _ in range(150):
        depths = 10 ** rng.uniform(-2, 0, 100) * (rng.random(100) < 0.5)
        limits = np.hypot(10 ** rng.uniform(-2.5, -0.5, 100), 0.1 * depths)
        stars = [
            rrab("blazhko", limit, am_depth=depth) if depth > 0.8 * limit else rrab("none", limit)
            for limit, depth in zip(limits, depths, strict=True)
        ]
        rows += incidence(Table.from_rows("catalog", stars), [10**-1.5])
    assert np.mean([row.share.value for row in rows]) == pytest.approx(0.375, abs=0.015)
    assert np.mean([row.share.low < 0.375 < row.share.high for row in rows]) > 0.92
    assert np.mean([row.direct.value for row in rows]) < 0.3


@pytest.mark.slow
def test_the_share_of_a_simulated_population_is_recovered_from_its_light_curves():
    catalog, true_depths = runpy.run_path(str(ROOT / "benchmarks/incidence.py"))["simulated_survey"](60)
    rows = incidence(catalog, [0.05, 0.1, 0.2])
    assert [row.n_stars >= 10 for row in rows] == [True] * 3
    for row in rows:
        truth = np.mean(true_depths >= row.depth)
        assert row.share.low < truth < row.share.high
        assert row.share.value == pytest.approx(truth, abs=0.08)
