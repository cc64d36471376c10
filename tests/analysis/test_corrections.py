"""What the user sets by hand."""

import numpy as np
import pytest
from made_stars import STAR, analyze, from_the_ground

import blazhko
from blazhko.plots.headline import main_numbers
from blazhko.simulation.ideal import Modulation
from blazhko.simulation.pulsator import Pulsator

TWO = (Modulation(29.2, 0.12, 0.05), Modulation(16.6, 0.04))


def test_the_weaker_modulation_can_be_made_the_main_one():
    result = analyze(config={"modulation": {"period": 16.6}}, modulations=TWO)[0]
    row = result.summary
    assert (row["modulation"], row["corrections"]) == ("blazhko", "modulation.period=16.6")
    assert row["modulation_period"] == pytest.approx(16.6, rel=1e-12)
    assert (row["am_depth"], row["am_period_2"]) == pytest.approx((0.04, 29.2), rel=0.03)
    peaks = result.side_peaks.set_index("label")
    assert peaks.frequency["f0 + fm"] == pytest.approx(row["f0"] + 1 / 16.6)
    assert peaks.amplitude["f0 + fm"] == pytest.approx(0.3 * 0.04 / 2, rel=0.05)
    assert "Set by hand: modulation.period=16.6" in main_numbers(row)


@pytest.mark.parametrize(("modulations", "word"), [((), "none"), (TWO[:1], "unresolved")])
def test_a_period_that_the_data_lack_makes_no_blazhko_star(modulations, word):
    result = analyze(config={"modulation": {"period": 11}}, modulations=modulations)[0]
    assert result.summary["modulation"] == word and "may be noise" in result.summary["verdict_reason"]
    assert result.plot().axes and result.plot("loop").axes


def test_a_known_period_needs_only_one_cycle():
    changes = {"modulations": (Modulation(60, 0.1, 0.05),), "span": 90}
    assert analyze(**changes)[0].summary["modulation"] == "unresolved"
    assert analyze(config={"modulation": {"period": 60}}, **changes)[0].summary["modulation"] == "blazhko"
    with pytest.raises(blazhko.InputError, match=r"modulation\.period 120 d cannot be fitted"):
        analyze(config={"modulation": {"period": 120}}, **changes)
    with pytest.raises(blazhko.SettingsError, match="min_period"):
        analyze(config={"modulation": {"period": 2}})


def test_a_type_decides_the_verdict_and_the_metallicity(shared):
    file = shared / "data/asas_i/151822-0827.7.lc"
    assert blazhko.analyze(file, band="I").summary["corrections"] is None
    row = blazhko.analyze(file, band="I", config={"classify": {"type": "RRab"}}).summary
    assert (row["variable_type"], row["corrections"]) == ("RRab", "classify.type=RRab")
    assert row["feh_phot"] == pytest.approx(-0.56, abs=0.4)
    for name, reason in (("other", "no RR Lyrae star"), ("RRd", "two radial modes")):
        row = analyze(config={"classify": {"type": name}}, modulations=TWO[:1], span=100)[0].summary
        assert (row["variable_type"], row["modulation"]) == (name, "unresolved")
        assert reason in row["verdict_reason"]


def test_an_excluded_frequency_is_not_fitted():
    extras = ((STAR.f0 / 0.74, 0.004), (4.4, 0.002))
    result = analyze(config={"prewhiten": {"exclude": 2.394}}, extras=extras)[0]
    assert result.frequencies.query("harmonic == 0").frequency.tolist() == pytest.approx([4.4], abs=1e-3)
    assert result.summary["corrections"] == "prewhiten.exclude=2.394"


def test_no_alias_takes_the_place_of_an_excluded_second_mode():
    points = from_the_ground(Pulsator(2.8, 0.2, 0.15, modes=((2.8 * 0.744, 0.08),)))
    assert blazhko.analyze(*points).summary["variable_type"] == "RRd"
    row = blazhko.analyze(*points, config={"prewhiten": {"exclude": [2.083]}}).summary
    assert (row["variable_type"], row["n_modes"]) == ("RRc", 0) and np.isnan(row["second_period"])


def test_an_excluded_span_is_left_out_wherever_it_is_named(tmp_path):
    time, mag, errors = from_the_ground(Pulsator())
    is_bad = (time > 2455400) & (time < 2455560)
    path = tmp_path / "OGLE-LMC-RRLYR-00001.dat"
    np.savetxt(path, np.transpose([time - 2450000, mag + 0.2 * is_bad, errors]), "%.5f")
    for source, spans in (
        (path, [5400, 5560]),
        (path, [[2455400, 2455500], [2455500, 2455560]]),
        (blazhko.read(path, exclude=[5400, 5560]), []),
    ):
        row = blazhko.analyze(source, config={"read": {"exclude": spans}}).summary
        assert row["n_points"] == np.sum(~is_bad) and row["residual_rms"] < 0.022
    assert row["corrections"] == f"read.exclude=[5400, 5560] ({is_bad.sum()} points)"
    with pytest.raises(blazhko.InputError, match="0 usable points"):
        blazhko.analyze(path, config={"read": {"exclude": [0, 9000]}})


@pytest.mark.parametrize("spans", [[5, 3], [1, 2, 3], [[1, 2], 3], [[1]], "300-310", 5])
def test_a_span_needs_two_ends_in_order(spans):
    with pytest.raises(blazhko.SettingsError, match=r"read\.exclude"):
        analyze(config={"read": {"exclude": spans}})
