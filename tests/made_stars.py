"""Simulated stars for the tests of the analysis."""

from dataclasses import replace

import numpy as np

import blazhko
from blazhko.simulation.ground import survey
from blazhko.simulation.ideal import Truth, simulate
from blazhko.simulation.pulsator import Cycle, Pulsator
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


def write_ogle_folder(folder):
    """Three stars as OGLE ships them. The first is modulated, the second mostly in V, the third only in I."""
    for number, counts in enumerate([{"I": 300, "V": 60}, {"I": 100, "V": 150}, {"I": 200}]):
        for seed, (band, count) in enumerate(counts.items()):
            size, level = {"I": (0.2, 5.0), "V": (0.32, 5.6)}[band]
            star = Pulsator(1.8, size, cycle=None if number else Cycle(41, 0.2, 0.1))
            time = from_the_ground(star, seed, count)[0]
            # The same ends for each band line up their Blazhko cycles.
            mag = 13 + level - 2.5 * np.log10(star.flux(np.append(time, [2454999, 2457500]))[:-2])
            points = [time - 2450000, np.random.default_rng(seed).normal(mag, 0.02), np.full(count, 0.02)]
            (folder / band).mkdir(parents=True, exist_ok=True)
            np.savetxt(folder / band / f"OGLE-LMC-RRLYR-0000{number}.dat", np.transpose(points), "%.5f")
