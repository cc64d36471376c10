import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import blazhko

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
