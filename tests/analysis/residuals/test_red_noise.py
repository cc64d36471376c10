"""Errors in red noise, against the truth of steady stars."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import blazhko
from blazhko.simulation.pulsator import Pulsator
from blazhko.simulation.spacecraft import Faults, observe, tess

CADENCE = 1 / 48


def steady_star(seed, memory):
    """With 3 mmag of noise in which each point keeps the share `memory` of the one before."""
    rng = np.random.default_rng(seed)
    star = Pulsator(rng.uniform(1.5, 2.3), seed=seed)
    curve = observe(star, tess([1], rng, CADENCE), Faults(), 3e-4, rng)
    noise = lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(0, 0.003, curve.time.size))
    cycle = -2.5 * np.log10(star.flux(np.arange(2000) / 2000 / star.f0, CADENCE))
    return blazhko.analyze(replace(curve, mag=curve.mag + noise)), cycle


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


@pytest.mark.parametrize("memory", [0, 0.9])
def test_the_errors_of_the_first_harmonic_match_its_misses(memory):
    misses = {"curves": [], "oc": [], "frequencies": []}
    for seed in range(30):
        result, cycle = steady_star(seed, memory)
        truth = 2 * abs(np.fft.rfft(cycle)[1]) / cycle.size
        tables = result.curves.query("harmonic == 1"), result.oc.dropna(), result.frequencies[:1]
        for name, table in zip(misses, tables, strict=True):
            misses[name].append(rms((table.amplitude - truth) / table.amplitude_err))
    assert {name: rms(each) for name, each in misses.items()} == pytest.approx(
        dict.fromkeys(misses, 1), abs=0.5
    )


@pytest.mark.parametrize("seed", range(6))
def test_no_harmonic_is_kept_for_the_red_noise_that_it_folds_into(seed):
    result, cycle = steady_star(seed, 0.97)
    row = result.summary
    assert row["n_harmonics"] < 16
    assert abs(row["total_amplitude"] - np.ptp(cycle)) < 3 * row["total_amplitude_err"] < 0.005


def test_a_stored_result_gives_the_errors_of_its_tables(tmp_path):
    result = steady_star(0, 0.9)[0]
    result.save(tmp_path)
    stored = blazhko.load(tmp_path)
    time = stored.fit.time.to_numpy()
    assert_allclose(stored.standard_error(time), result.standard_error(time))
    # The table's errors also hold those of the trend.
    assert np.median(stored.standard_error(time) / stored.fit.model_err) == pytest.approx(0.95, abs=0.05)
