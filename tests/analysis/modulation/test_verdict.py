"""Each line of the verdict, on findings that are made up."""

from dataclasses import replace

import numpy as np
import pytest

from blazhko.analysis.classification import Kind
from blazhko.analysis.modulation.result import Evidence, Findings, Measured, Oscillation, Sinusoid, SlowChange
from blazhko.analysis.modulation.verdict import judge
from blazhko.settings.analysis import ModulationSettings

QUIET = Findings(0.0, 400.0, 200, Measured(0, 1e-6), best_left=Evidence(1 / 12, 0.4), depth_limit=0.05)
DEEP_CHANGE = SlowChange(1e-9, amplitude=Measured(0.3, 0.01))
ADDED_LIGHT = replace(DEEP_CHANGE, explicable=0.4)


def sinusoid(period, depth=0.1, swing=0.05, explicable=0.0):
    amplitude, phase = (Oscillation(size, 0.001, 0.0, 0.01) if size else None for size in (depth, swing))
    frequency = Measured(1 / period, 1e-5)
    return Sinusoid(Evidence(1 / period, 1e-8), frequency, 400 / period, amplitude, phase, explicable)


def verdict(*sinusoids, kind=None, settings=None, **changes):
    found = replace(QUIET, sinusoids=list(sinusoids), **changes)
    return judge(found, kind or Kind("RRab"), settings or ModulationSettings())


@pytest.mark.parametrize(
    ("result", "word", "reason"),
    [
        (verdict(sinusoid(40)), "blazhko", "10.0% in amplitude and 0.05 rad in phase every 40 d"),
        (verdict(sinusoid(250)), "unresolved", "cover 1.6 of the 2 cycles"),
        (verdict(sinusoid(160)), "blazhko", "2.5 observed cycles"),
        (verdict(sinusoid(160, depth=0)), "unresolved", "cover 2.5 of the 3 cycles"),
        (verdict(sinusoid(40), kind=Kind("other", rules_out_blazhko=True)), "unresolved", "no RR Lyrae"),
        (verdict(sinusoid(89.7), settings=ModulationSettings(min_period=90)), "unresolved", "min_period"),
        (verdict(sinusoid(40, swing=0, explicable=0.2)), "none", "the instrument adds light"),
        (verdict(sinusoid(40, explicable=0.2)), "blazhko", "every 40 d"),
        (verdict(slow_change=SlowChange(1e-9, phase=Measured(0.3, 0.01))), "unresolved", "0.3 rad in phase"),
        (verdict(slow_change=SlowChange(0.01, phase=Measured(0.3, 0.1))), "none", "a depth of 0.05"),
        (verdict(sinusoid(250, 0.3), sinusoid(14, 0.01, 0)), "unresolved", "every 250 d"),
        (verdict(sinusoid(14, 0.01, 0), slow_change=DEEP_CHANGE), "unresolved", "slow change of 30.0%"),
        (verdict(sinusoid(14, 0.05, 0), slow_change=DEEP_CHANGE), "blazhko", "every 14 d"),
        (verdict(sinusoid(14, 0.01, 0), slow_change=ADDED_LIGHT), "blazhko", "every 14 d"),
        (verdict(depth_limit=np.nan), "none", "could not have shown"),
        (verdict(best_left=Evidence(), n_nights=6), "none", "No period could be tested, with 6 nights"),
    ],
)
def test_the_word_and_its_reason(result, word, reason):
    assert result.word == word and reason in result.reason
    assert bool(result.periods) == (word == "blazhko")


def test_the_strongest_comes_first_and_its_harmonic_is_no_period():
    result = verdict(sinusoid(17, 0.03), sinusoid(20, 0.05), sinusoid(40, 0.2))
    assert [each.period.value for each in result.periods] == pytest.approx([40, 17])


def test_a_period_is_no_harmonic_of_a_far_slower_change():
    result = verdict(sinusoid(300, 0.3), sinusoid(15, 0.2))
    assert result.word == "blazhko" and result.periods[0].period.value == pytest.approx(15)


def test_a_second_period_must_repeat_as_the_first_must():
    result = verdict(sinusoid(23, 0.2), sinusoid(250, 0.05))
    assert [each.period.value for each in result.periods] == pytest.approx([23])
    assert "every 250 d" in result.reason and "cover 1.6 of the 2 cycles" in result.reason


def test_the_beat_of_two_periods_is_no_third():
    beats = [sinusoid(1 / (1 / 17 + sign / 45), 0.02) for sign in (1, -1)]
    result = verdict(sinusoid(45, 0.2), sinusoid(17, 0.1), *beats, sinusoid(33, 0.01))
    assert [each.period.value for each in result.periods] == pytest.approx([45, 17, 33])


def test_a_sharp_period_is_no_harmonic_of_an_uncertain_one():
    uncertain = replace(sinusoid(86, 0.2), frequency=Measured(1 / 86, 4e-4))
    assert [each.period.value for each in verdict(uncertain, sinusoid(31)).periods] == pytest.approx([86, 31])
