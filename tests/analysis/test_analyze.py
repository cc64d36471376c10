from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import blazhko
from blazhko.paper.v783 import held_out_mse
from blazhko.simulation.ideal import Modulation, Truth, simulate

STAR = Truth(n_harmonics=6, span=200)


def analyze(seed=0, config=None, **changes):
    star = simulate(replace(STAR, **changes), seed)
    return blazhko.analyze(star.curve, config=config), star


def within_errors(row, **truths):
    for key, truth in truths.items():
        assert abs(row[key] - truth) < 4 * row[f"{key}_err"], key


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


@pytest.mark.parametrize("beat", [0, 0.004, 0.03])
def test_folded_harmonics_give_a_flag_and_no_modulation(beat):
    row = analyze(f0=(1 / STAR.cadence + beat) / 25, n_harmonics=28, decay=0.8, span=120)[0].summary
    assert row["modulation"] == "none" and "folded_harmonics" in row["flags"]
    assert row["residual_rms"] < 0.0011


def test_a_folded_harmonic_does_not_take_over_a_side_peak():
    changes = {
        "f0": (1 / STAR.cadence + 1 / 37) / 27,
        "n_harmonics": 18,
        "modulations": (Modulation(37, 0.15, 0.1),),
    }
    result, star = analyze(**changes)
    within_errors(result.summary, am_period=37, am_depth=0.15)
    first = result.curves.query("harmonic == 1")
    assert (
        np.median(np.abs(first.amplitude - np.interp(first.time, star.curve.time, star.amplitudes[0]))) < 1e-3
    )


def test_extra_frequencies_are_found_and_named():
    f0, mode = STAR.f0, STAR.f0 / 0.69
    kinds = {
        1.5 * f0: "half_integer",
        f0 / 0.74: "overtone",
        mode: "independent",
        mode + f0: "combination",
        0.3352: "artefact",
    }
    result = analyze(extras=tuple(zip(kinds, [0.003, 0.002, 0.004, 0.001, 0.0005], strict=True)))[0]
    extra = result.frequencies.query("harmonic == 0").sort_values("frequency")
    assert extra.kind.tolist() == [kinds[frequency] for frequency in sorted(kinds)]
    assert (np.abs(extra.frequency - sorted(kinds)) < 4 * extra.frequency_err).all()
    assert_allclose(extra.snr_threshold, 1.201 * np.sqrt(1.05 * np.log(len(result.fit)) + 7.184))
    assert result.summary["period_doubling"] and result.summary["n_modes"] == 2
    capped = analyze(config={"prewhiten": {"max_extra": 1}}, extras=((mode, 0.004), (5.9, 0.002)))[0].summary
    assert (capped["n_extra"], capped["flags"]) == (1, "extras_at_limit")


def test_whiteness_allows_for_what_the_fit_removes():
    tight = {"select": {"n_harmonics": 8, "knot_spacing": 2, "tau": 0.01}}
    results = [analyze(seed, tight, span=40)[0] for seed in range(20)]
    assert sum(result.summary["whiteness_p"] <= 0.05 for result in results) <= 3
    outside = [
        ((s := result.spectrum).density < s.null_low) | (s.density > s.null_high) for result in results
    ]
    assert np.mean(np.concatenate(outside)) == pytest.approx(0.05, abs=0.02)
    assert analyze(0, tight, span=40, ar1=0.3)[0].summary["whiteness_p"] == 0.01


def test_a_pinned_model_is_the_papers_estimator():
    pinned = {"select": {"n_harmonics": 6, "n_splines": 9, "tau": 0.5}}
    curve = simulate(replace(STAR, span=50), 0).curve
    result = blazhko.analyze(curve, f0=STAR.f0, config=pinned)
    direct = blazhko.fit(curve.time, curve.mag, STAR.f0 * np.arange(1, 7), n_splines=9, tau=0.5)
    assert_allclose(result.fit.model, direct.predict(curve.time), atol=1e-9, rtol=0)
    assert_allclose(result.fit.model_err, direct.standard_error(curve.time), rtol=1e-5)
    assert result.summary["edf"] == pytest.approx(direct.edf)


def test_a_modulation_too_quick_for_the_knots_is_flagged():
    row = analyze(modulations=(Modulation(4, 0.1),), span=40)[0].summary
    assert "knots_at_limit" in row["flags"] and row["am_period"] == pytest.approx(4, rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_the_period_from_nightly_samples(seed):
    rng = np.random.default_rng(seed)
    t = rng.choice(1500, 70, replace=False) + rng.uniform(-0.12, 0.12, 70)
    f0 = rng.uniform(1.3, 3.5)
    mag = sum(
        0.3 * 0.55**k * np.sin(2 * np.pi * (k + 1) * f0 * t + 2.4 * k) for k in range(1 if seed % 2 else 6)
    )
    row = blazhko.analyze(t, mag + rng.normal(0, 0.02, t.size)).summary
    assert row["f0"] == pytest.approx(f0, abs=1e-4) and row["flags"] == "no_grid"
    assert blazhko.analyze(t, rng.normal(0, 0.1, t.size)).summary["status"] == "no_pulsation"
    assert (
        blazhko.analyze(t, np.sin(t / 90) + rng.normal(0, 0.02, t.size)).summary["status"] == "no_pulsation"
    )


def test_an_alias_that_the_data_cannot_rule_out_is_reported():
    rng = np.random.default_rng(0)
    t = rng.choice(400, 150, replace=False) + rng.normal(0, 1e-4, 150)
    row = blazhko.analyze(t, 0.3 * np.sin(2 * np.pi * 1.63 * t) + rng.normal(0, 0.02, t.size)).summary
    assert "ambiguous_period" in row["flags"]
    assert abs(row["f0_alias"] % 1 - 0.5) == pytest.approx(0.13, abs=1e-3)


def test_a_wrong_given_period_is_no_fit():
    result = blazhko.analyze(simulate(STAR, 0).curve, period=2 / STAR.f0)
    assert result.summary["status"] == "no_pulsation" and "given f0" in result.summary["reason"]
    with pytest.raises(blazhko.InputError, match="no model"):
        result.predict([1.0])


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


def test_v783_cyg_held_out_error(shared):
    curve = blazhko.read(shared / "data/paper/V783.txt")
    assert held_out_mse(curve.time, curve.mag, blazhko.analyze) < 2.7e-6


def test_v783_cyg_with_15_harmonics_gives_the_papers_extra_frequencies(shared):
    result = blazhko.analyze(
        blazhko.read(shared / "data/paper/V783.txt"), config={"select": {"n_harmonics": 15}}
    )
    strongest = result.frequencies.query("harmonic == 0").nlargest(4, "amplitude")
    assert_allclose(strongest.frequency, [23.1587, 21.5476, 19.9365, 18.3254], atol=1e-3)
    assert strongest.label.tolist() == [f"alias of {k} f0" for k in range(16, 20)]


@pytest.mark.parametrize("depth", [0, 0.02])
def test_a_star_injected_into_real_kepler_trends(shared, depth):
    quiet = blazhko.read(shared / "data/kepler/kplr011442793*")
    t, scale = quiet.time, np.array([1, 1.04, 0.97])[np.unique(quiet.chunk, return_inverse=True)[1]]
    pulsation = sum(0.28 * 0.6**k * np.sin(2 * np.pi * (k + 1) * 1.83 * t + 2.4 * k) for k in range(12))
    mag = quiet.mag + scale * pulsation * (1 + depth * np.sin(2 * np.pi * t / 41))
    row = blazhko.analyze(t, mag, quiet.mag_err, chunk=quiet.chunk).summary
    assert (row["modulation"], row["n_modes"]) == ("blazhko" if depth else "none", 0)
    if depth:
        assert [row["am_period"], row["am_depth"]] == pytest.approx([41, depth], rel=0.005)
