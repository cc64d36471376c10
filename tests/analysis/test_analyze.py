from dataclasses import replace

import numpy as np
import pytest
from made_stars import STAR
from numpy.testing import assert_allclose

import blazhko
from blazhko.simulation.ideal import Modulation, simulate


def test_a_pinned_model_is_the_papers_estimator():
    pinned = {"select": {"n_harmonics": 6, "n_splines": 9, "tau": 0.5}}
    curve = simulate(replace(STAR, span=50), 0).curve
    result = blazhko.analyze(curve, f0=STAR.f0, config=pinned)
    direct = blazhko.fit(curve.time, curve.mag, STAR.f0 * np.arange(1, 7), n_splines=9, tau=0.5)
    assert_allclose(result.fit.model, direct.predict(curve.time), atol=1e-9, rtol=0)
    assert_allclose(result.fit.model_err, direct.standard_error(curve.time), rtol=1e-5)
    assert result.summary["edf"] == pytest.approx(direct.edf)


def test_the_order_of_points_the_time_origin_and_a_wild_stamp_change_nothing():
    curve = simulate(replace(STAR, span=60, modulations=(Modulation(15, 0.1),)), 0).curve
    plain = blazhko.analyze(curve.time, curve.mag).summary
    moved = blazhko.analyze(
        np.append(curve.time[::-1] + 2454833, [0, 9e9]), np.append(curve.mag[::-1] + 3, [17, 17])
    ).summary
    for key in ("f0", "am_period", "am_depth", "edf", "baseline", "n_points"):
        assert moved[key] == pytest.approx(plain[key], rel=1e-5)


def test_a_time_window_and_data_without_noise():
    curve = simulate(replace(STAR, noise=0), 0).curve
    row = blazhko.analyze(curve.time, curve.mag, t_min=150, t_max=190).summary
    assert 38 < row["baseline"] <= 40 and (row["modulation"], row["n_extra"]) == ("none", 0)
    with pytest.raises(blazhko.InputError, match="the times run from 131"):
        blazhko.analyze(curve.time, curve.mag, t_min=2454833)
