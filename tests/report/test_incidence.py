import runpy

import numpy as np
import pytest
from astropy.stats import binom_conf_interval
from project import ROOT

from blazhko.report.incidence import incidence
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
        rrab("blazhko", 0.2, am_depth=0.4),
        rrab("none", None),
        rrab("blazhko", 0.01, am_depth=0.4, mark="rejected"),
        rrab("blazhko", 0.01, am_depth=0.4, variable_type="RRc"),
        {"status": "no_data"},
    ]
    (row,) = incidence(Table.from_rows("catalog", counted + left_out), [0.001, 0.1])
    assert (row.depth, row.n_stars, row.n_modulated, row.n_unresolved, row.share) == (0.1, 5, 1, 1, 0.2)
    assert [row.low, row.high] == pytest.approx(binom_conf_interval(1, 5, 0.95, "wilson"))


def test_the_interval_holds_the_truth_where_a_plain_count_falls_short():
    """Half of the stars are modulated, and half of those by 0.1 or more."""
    rng, holds, plain = np.random.default_rng(0), [], []
    for _ in range(200):
        limits, depths = 10 ** rng.uniform(-2, 0, (2, 100))
        is_found = (rng.random(100) < 0.5) & (depths > limits)
        stars = [
            rrab("blazhko", limit, am_depth=depth) if found else rrab("none", limit)
            for limit, depth, found in zip(limits, depths, is_found, strict=True)
        ]
        (row,) = incidence(Table.from_rows("catalog", stars), [0.1])
        holds.append(row.low < 0.25 < row.high)
        plain.append(np.mean(is_found & (depths >= 0.1)))
    assert 0.91 < np.mean(holds) < 0.99
    assert np.mean(plain) < 0.2


@pytest.mark.slow
def test_the_share_of_a_simulated_population_is_recovered_from_its_light_curves(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    catalog, true_depths = runpy.run_path(str(ROOT / "benchmarks/incidence.py"))["simulated_survey"](60)
    rows = incidence(catalog, [0.05, 0.1, 0.2])
    assert [row.n_stars >= 10 for row in rows] == [True] * 3
    for row in rows:
        assert row.low < np.mean(true_depths >= row.depth) < row.high
        # A star whose depth is near the border may be measured on the other side of it.
        truly = np.sum(true_depths[catalog["depth_limit"] <= row.depth] >= row.depth)
        assert abs(row.n_modulated - truly) <= 2
