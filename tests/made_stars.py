"""Simulated stars for the tests of the analysis."""

from dataclasses import replace

import numpy as np

import blazhko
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
    """Seven seasons. The exposures of one night lie ten minutes apart, and share `nightly_error`."""
    rng = np.random.default_rng(seed)
    nights = np.sort(rng.choice(np.flatnonzero(np.arange(2400) % 365.25 < 220), n_nights, replace=False))
    visits = 2455000.3 + nights + rng.uniform(-0.15, 0.15, n_nights)
    time = (visits[:, None] + np.arange(exposures) / 144).ravel()
    errors = rng.normal(0, noise, time.size) + np.repeat(rng.normal(0, nightly_error, n_nights), exposures)
    return time, 15 - 2.5 * np.log10(star.flux(time)) + errors, np.full(time.size, noise)
