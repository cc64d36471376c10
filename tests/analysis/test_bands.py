import numpy as np
import pytest
from made_stars import from_the_ground, within_errors

import blazhko
from blazhko.simulation.pulsator import Cycle, Pulsator


def test_bands_share_the_modulation_and_keep_their_level_and_shape():
    looks = {"g": (0.4, 0.7, 0.5), "r": (0.28, 0.62, 0.2), "i": (0.2, 0.55, 0.0)}
    parts = []
    for seed, (amplitude, steepness, level) in enumerate(looks.values()):
        star = Pulsator(1.83, amplitude, steepness, Cycle(41, 0.15))
        # One call with the same ends for each band, so that their Blazhko cycles line up.
        time = from_the_ground(star, seed, 120)[0]
        mag = 15 + level - 2.5 * np.log10(star.flux(np.append(time, [2454999, 2457500]))[:-2])
        parts.append((time, mag + np.random.default_rng(seed).normal(0, 0.015, time.size)))
    (time, mag), band = np.hstack(parts), np.repeat(list(looks), 120)
    result = blazhko.analyze(time, mag, np.full(time.size, 0.015), band=band)
    row = result.summary
    assert (row["band"], row["variable_type"]) == ("g", "RRab")
    within_errors(row, f0=1.83, am_period=41, am_depth=0.15)
    assert row["mean_amplitude"] == pytest.approx(0.4, rel=0.07)
    assert row["mean_mag"] == pytest.approx(parts[0][1].mean(), abs=0.05)
    assert np.std(mag - result.predict(time, band)) < 0.02


def test_five_sdss_bands_give_the_published_period(shared):
    row = blazhko.analyze(blazhko.read(shared / "data/other/1013184.csv", band="all")).summary
    within_errors(row, period=0.6143183)
    assert row["period_err"] < 2e-5 and row["variable_type"] == "RRab"
