import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import blazhko
from blazhko.simulation.ground import network
from blazhko.simulation.pulsator import Cycle, Pulsator

AMPLITUDES = 0.25 * 0.55 ** np.arange(10)


def steady_star_in_red_noise(seed):
    """A sector of a bright star, with 10 mmag of noise that changes within hours."""
    rng = np.random.default_rng(seed)
    time = np.arange(0, 27, 10 / 1440)
    red = gaussian_filter1d(rng.normal(size=time.size), 14)
    star = sum(
        size * np.sin(2 * np.pi * (k + 1) * 1.76 * time + 2.4 * k) for k, size in enumerate(AMPLITUDES)
    )
    seen = np.abs(time - 13.5) > 0.5
    return time[seen], (star + 0.01 * red / red.std() + rng.normal(0, 3e-4, time.size))[seen]


@pytest.mark.parametrize("seed", range(10))
def test_the_peaks_of_red_noise_leave_the_harmonics_alone(seed):
    result = blazhko.analyze(*steady_star_in_red_noise(seed))
    curves = result.curves.query("not in_gap")
    assert curves.query("harmonic < 0").amplitude.max() < 0.03
    for k in (1, 2, 3):
        assert np.abs(curves[curves.harmonic == k].amplitude - AMPLITUDES[k - 1]).max() < 0.025


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 54, 57])
def test_the_offsets_of_observers_who_take_turns_make_no_modes_and_no_modulation(seed):
    rng = np.random.default_rng(seed)
    middles = np.add.outer(np.arange(70), [0, 0.3, 0.65])
    is_clear = rng.random(middles.shape) < 0.75
    time = np.add.outer(middles[is_clear], np.arange(-0.14, 0.14, 0.004))
    mag = -2.5 * np.log10(Pulsator(1.5).flux(time.ravel())).reshape(time.shape)
    mag += rng.normal(0, 0.01, (len(time), 1)) + rng.normal(0, 0.008, time.shape)
    row = blazhko.analyze(
        time.ravel(), mag.ravel(), chunk=is_clear.nonzero()[1].repeat(time.shape[1])
    ).summary
    assert (row["modulation"], row["n_modes"], row["period_doubling"]) == ("none", 0, False)


@pytest.mark.parametrize("seed", range(6))
def test_the_offsets_of_observers_who_overlap_make_no_modes_beside_a_modulation(seed):
    star = Pulsator(2.1, cycle=Cycle(16, 0.05, 0.03))
    row = blazhko.analyze(network(star, np.random.default_rng(seed), 60)).summary
    assert (row["modulation_period"], row["n_modes"]) == (pytest.approx(16, rel=0.03), 0)
