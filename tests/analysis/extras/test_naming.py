import numpy as np
import pytest
from made_stars import STAR, analyze, from_space, within_errors
from numpy.testing import assert_allclose

import blazhko
from blazhko.analysis.extras.context import Context
from blazhko.analysis.extras.naming import Extra, name_frequencies
from blazhko.instruments import MISSIONS
from blazhko.simulation.ideal import Modulation
from blazhko.simulation.pulsator import Pulsator
from blazhko.simulation.spacecraft import Faults, kepler, tess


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
    assert [label.partition(":")[0] for label in extra.label[1:]] == ["f1", "fN", "3/2 f0", "fN + f0"]
    assert result.summary["period_doubling"] and result.summary["n_modes"] == 2
    capped = analyze(config={"prewhiten": {"max_extra": 1}}, extras=((mode, 0.004), (5.9, 0.002)))[0].summary
    assert (capped["n_extra"], capped["flags"]) == (1, "extras_at_limit")


def test_a_blended_transit_is_flagged_and_makes_no_mode():
    faults = Faults(transit=(3.1, 0.02, 0.15))
    row = blazhko.analyze(from_space(Pulsator(), lambda rng: kepler(90, rng), faults)).summary
    assert (row["modulation"], row["n_modes"], row["period_doubling"]) == ("none", 0, False)
    assert "blend" in row["flags"] and row["blend_period"] == pytest.approx(3.1, rel=0.005)


@pytest.mark.parametrize(("ratio", "label"), [(0.613, "0.61 family"), (1 / 0.685, "0.68 family")])
def test_the_families_of_an_overtone_star(ratio, label):
    star = Pulsator(3.1, 0.2, 0.1, modes=((3.1 / ratio, 0.003),))
    result = blazhko.analyze(from_space(star, lambda rng: tess([1], rng), Faults()))
    (found,) = result.frequencies.query("kind == 'independent'").label
    assert result.summary["variable_type"] == "RRc" and label in found


def test_a_modulation_too_faint_to_count_makes_no_mode():
    row = analyze(modulations=(Modulation(45, 0.0012, 0.0004),), span=366)[0].summary
    assert (row["modulation"], row["n_modes"]) == ("none", 0)


@pytest.mark.parametrize(
    ("offset", "amplitude", "kind"),
    [
        (0.16, 3e-5, "side_peak"),
        (-0.22, 1e-5, "side_peak"),
        (0.16, 1e-3, "independent"),
        (0.6, 1e-5, "independent"),
    ],
)
def test_only_a_faint_peak_near_a_changing_harmonic_is_its_wing(offset, amplitude, kind):
    amplitudes = np.array([0.3, 0.15, 0.08])
    context = Context(1.9, amplitudes, 0.2 * amplitudes, np.full(3, 1 / 29), 550, changes=True)
    assert name_frequencies([Extra(2 * 1.9 + offset, amplitude, True)], context)[0][0] == kind


def test_two_modulations_leave_no_mode():
    parts = Modulation(29.2, 0.12, 0.05), Modulation(16.6, 0.06)
    row = analyze(f0=1.9, amplitude=0.35, decay=0.6, n_harmonics=10, modulations=parts, span=550)[0].summary
    assert row["am_period_2"] == pytest.approx(16.6, rel=0.01)
    assert row["n_modes"] == 0


def test_what_a_spacecrafts_tone_makes_with_the_pulsation_is_no_mode():
    context = Context(1.9, np.array([0.3]), np.zeros(1), np.zeros(1), 78, True, None, MISSIONS["K2"])
    peaks = {4.078: 0.003, 4.11: 0.001, 4.078 - 1.9: 0.0005, 4.078 + 3.8: 0.0002, 3.2: 0.0004}
    names = name_frequencies([Extra(*peak, True) for peak in peaks.items()], context)
    assert [kind for kind, _ in names] == [*4 * ["artefact"], "overtone"]
    assert names[3][1] == "(thruster firings) + 2 f0"


def test_the_days_alias_of_the_modulation_frequency_is_no_mode():
    context = Context(1.45, np.array([0.3]), np.zeros(1), np.zeros(1), 200, False, modulation=0.079)
    names = name_frequencies([Extra(frequency, 0.004, True) for frequency in (1.079, 0.924, 1.12)], context)
    assert [kind for kind, _ in names] == ["side_peak", "side_peak", "independent"]
