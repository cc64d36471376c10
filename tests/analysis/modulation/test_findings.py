import numpy as np
import pytest
from made_stars import STAR, analyze, from_space, within_errors
from numpy.testing import assert_allclose

import blazhko
from blazhko.simulation.ideal import Modulation
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import Faults, kepler


def test_a_modulated_star_with_steps_and_outliers():
    result, star = analyze(modulations=(Modulation(31, 0.1, 0.06, lag=0.2),), steps=0.03, outliers=0.002)
    row, chunks = result.summary, result.chunks
    assert (row["modulation"], row["n_harmonics"], row["flags"]) == ("blazhko", 6, "")
    within_errors(row, f0=STAR.f0, am_period=31, pm_period=31, am_depth=0.1, pm_amplitude=0.06, am_pm_lag=0.2)
    within_errors(row, r21=0.68 / 2**0.3, r31=0.68**2 / 3**0.3, phi21=2.4, phi31=4.8)
    assert row["am_depth_err"] < 2e-4 and np.isnan(row["am_period_2"])
    assert np.std(chunks.scale / star.scales) < 0.002 and np.std(chunks.offset - star.offsets) < 0.001
    assert (result.fit.used == (result.fit.residual.abs() < 0.006)).all() and row["n_outliers"] > 5
    assert row["residual_rms"] == pytest.approx(0.001, rel=0.06)
    assert_allclose(
        result.predict(result.fit.time, steps=False),
        result.fit.mag_corrected - result.fit.residual,
        atol=0.004,
    )
    # The O−C is greatest a fifth of a cycle after the amplitude.
    latest = result.modulation.set_index("quantity").t_max["amplitude"] + 0.2 * 31
    expected = 0.06 / (2 * np.pi * STAR.f0) * np.cos(2 * np.pi * (result.oc.time - latest) / 31)
    assert np.nanstd(result.oc.oc - expected) < 2e-4


def test_amplitude_and_phase_have_their_own_periods():
    row = analyze(modulations=(Modulation(17, 0.05), Modulation(41, 0.02), Modulation(27, 0, 0.04)))[
        0
    ].summary
    within_errors(row, am_period=17, am_period_2=41, am_depth_2=0.02, pm_period=27, pm_amplitude=0.04)
    assert np.isnan([row["pm_period_2"], row["am_pm_lag"]]).all()


def test_a_slow_modulation_survives_the_steps_and_is_flagged():
    row = analyze(modulations=(Modulation(93, 0.01),), span=370, steps=0.05)[0].summary
    within_errors(row, am_period=93, am_depth=0.01)
    assert row["flags"] == "near_quarter"


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"steps": 0.05}, "none"),
        ({"drift": 0.2}, "unresolved"),
        ({"wander": 0.003}, "unresolved"),
        ({"modulations": (Modulation(150, 0.1, 0.1),)}, "unresolved"),
        ({"modulations": (Modulation(30, 0, 0.02),)}, "blazhko"),
    ],
)
def test_verdicts(changes, verdict):
    row = analyze(**changes)[0].summary
    assert (row["modulation"], row["n_modes"]) == (verdict, 0)


def test_a_modulation_too_quick_for_the_knots_is_in_the_model():
    row = analyze(modulations=(Modulation(4, 0.1),), span=40)[0].summary
    assert row["residual_rms"] < 0.00105 and row["am_period"] == pytest.approx(4, rel=1e-3)


def test_a_steady_change_of_period_is_measured():
    time, rate = np.arange(0, 300, 0.0204), 2e-8
    cycles = time / 0.55 - rate * (time - 150) ** 2 / (2 * 0.55**2)
    mag = 0.3 * np.sin(2 * np.pi * cycles) + np.random.default_rng(0).normal(0, 3e-4, time.size)
    row = blazhko.analyze(time, mag).summary
    within_errors(row, period_change_rate=rate)
    assert row["period_change_rate_err"] < 0.3 * rate


def test_a_change_without_a_period_has_its_size():
    row = analyze(modulations=(Modulation(200, 0.1),))[0].summary
    assert row["modulation"] == "unresolved" and row["phase_change"] < 0.002
    assert row["amplitude_change"] == pytest.approx(0.1, rel=0.1)


def test_varying_cycles_widen_the_error_of_the_period():
    def row(jitter):
        star = Pulsator(cycle=Cycle(20, 0.1, jitter=jitter), steepness=0.4)
        return blazhko.analyze(from_space(star, lambda rng: kepler(186, rng), Faults())).summary

    regular, varying = row(0), row(0.04)
    assert varying["am_period_err"] > 10 * regular["am_period_err"]
    within_errors(varying, am_period=20)


def test_the_quarters_scales_take_nothing_of_a_slow_modulation_that_changes_the_shape():
    star = Pulsator(cycle=Cycle(600, 0.35, 0.15))
    result = blazhko.analyze(from_space(star, lambda rng: kepler(1459, rng), noise=3e-4))
    row = result.summary
    assert [row["am_period"], row["am_depth"]] == pytest.approx([600, 0.35], rel=0.05)
    assert np.isnan(row["am_period_2"]) and result.chunks.scale.between(0.85, 1.15).all()
