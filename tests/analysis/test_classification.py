from dataclasses import replace

import numpy as np
import pytest
from made_stars import from_the_ground

import blazhko
from blazhko.analysis.classification import Shape, classify
from blazhko.simulation.ground import campaign
from blazhko.simulation.pulsator import Pulsator

RRAB, RRC = Shape(0.57, 0.3, 0.45, 2.4, 0.01), Shape(0.32, 0.22, 0.15, 3.1, 0.01)


@pytest.mark.parametrize(
    ("shape", "modes", "variable_type", "looks_like"),
    [
        (RRAB, [], "RRab", None),
        (RRC, [], "RRc", None),
        (RRAB, [(1 / 0.57 / 0.74, 0.003)], "RRab", None),
        (replace(RRC, period=0.36), [(0.744 / 0.36, 0.1), (1.744 / 0.36, 0.04)], "RRd", None),
        (replace(RRAB, period=0.48), [(1 / 0.48 / 0.744, 0.1)], "RRd", None),
        (replace(RRAB, period=0.84), [(1 / 0.84 / 0.805, 0.06)], "other", "two overtones"),
        (replace(RRAB, period=5.4), [], "other", "longer period"),
        (replace(RRAB, period=0.08), [], "other", "δ Scuti"),
        (replace(RRC, period=0.17, phi21=4.7), [], "other", "binary of 0.34 d"),
    ],
)
def test_types(shape, modes, variable_type, looks_like):
    kind = classify(shape, modes, has_unequal_minima=False)
    assert kind.variable_type == variable_type
    assert looks_like in kind.looks_like if looks_like else kind.looks_like is None
    assert kind.rules_out_blazhko == (variable_type in ("RRd", "other"))


def test_a_star_that_is_merely_atypical_keeps_its_verdict():
    time = from_the_ground(Pulsator())[0]
    mag = 0.2 * (1 + 0.3 * np.sin(time / 5)) * np.sin(2 * np.pi * 1.6 * time)
    row = blazhko.analyze(time, mag + np.random.default_rng(0).normal(0, 0.01, time.size)).summary
    assert (row["variable_type"], row["modulation"]) == ("other", "blazhko")


def test_a_binary_with_unequal_minima_is_told_by_them():
    time = from_the_ground(Pulsator())[0]
    angle = 2 * np.pi * time / 0.7
    mag = 0.2 * np.cos(2 * angle) + 0.04 * np.cos(angle) + np.random.default_rng(0).normal(0, 0.02, time.size)
    row = blazhko.analyze(time, mag).summary
    assert row["variable_type"] == "other" and "unequal minima" in row["looks_like"]
    assert row["period"] == pytest.approx(0.35, rel=1e-4)


@pytest.mark.parametrize("seed", [41, 60, 72])
def test_the_offsets_of_a_few_nights_are_no_unequal_minima(seed):
    """In these draws, the offsets happen to go with the parity of the cycle."""
    curve = campaign(Pulsator(3.1, 0.1, 0.2), np.random.default_rng(seed), 14, 100, are_named=False)
    assert blazhko.analyze(curve).summary["variable_type"] == "RRc"
