"""Simulated stars for the tests of the analysis."""

from dataclasses import replace

import numpy as np

import blazhko
from blazhko.simulation.ground import survey
from blazhko.simulation.ideal import Truth, simulate
from blazhko.simulation.spacecraft import ORDINARY_FAULTS, observe

STAR = Truth(n_harmonics=6, span=200)


def analyze(seed=0, config=None, **changes):
    star = simulate(replace(STAR, **changes), seed)
    return blazhko.analyze(star.curve, config=config), star


def within_errors(row, **truths):
    for key, truth in truths.items():
        assert abs(row[key] - truth) < 4 * row[f"{key}_err"], key


def from_space(star, schedule, faults=ORDINARY_FAULTS, seed=0, noise=0.001):
    """`schedule` makes the times from a random generator."""
    rng = np.random.default_rng(seed)
    return observe(star, schedule(rng), faults, noise, rng)


def from_the_ground(star, seed=0, n_nights=300, noise=0.02, exposures=1, nightly_error=0.0):
    curve = survey(star, np.random.default_rng(seed), n_nights, noise, exposures, nightly_error)
    return curve.time, curve.mag, curve.mag_err
