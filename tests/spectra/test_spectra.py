import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from blazhko.spectra.density import GappedGrid
from blazhko.spectra.fourier import FourierGrid, highest_peaks


@given(seed=st.integers(0, 10**6), length=st.integers(40, 70), bandwidth=st.sampled_from([0, 0.2]))
def test_density_matches_the_papers_sums(seed, length, bandwidth):
    rng, step = np.random.default_rng(seed), 0.33
    index = np.sort(rng.choice(length, length * 3 // 4, replace=False))
    values, j = rng.normal(size=index.size), np.arange(length)
    frequency = j / (length * step)
    waves = np.exp(2j * np.pi * frequency[:, None, None] * step * (index[:, None] - index))
    periodogram, window = (waves @ values @ values).real, waves.sum(axis=(1, 2)).real
    smooth = periodogram
    if bandwidth:
        distance = (frequency[:, None] - frequency + 0.5 / step) % (1 / step) - 0.5 / step
        kernel = np.exp(-0.5 * (distance / bandwidth) ** 2)
        smooth = kernel @ periodogram / kernel.sum(axis=1)
    dft = np.exp(-2j * np.pi * np.outer(j, j) / length)
    density = (dft.conj() @ ((dft @ smooth) / (dft @ window))).real / (2 * np.pi)

    grid, half = GappedGrid(index, step, length), slice(length // 2 + 1)
    ours = grid.periodogram(values)
    assert_allclose(grid.frequency, frequency[half])
    assert_allclose(grid.window, window[half], atol=1e-8)
    assert_allclose(ours, periodogram[half], atol=1e-8)
    assert_allclose(grid.smooth(ours, bandwidth), smooth[half], atol=1e-8)
    assert_allclose(grid.density(ours, bandwidth), density[half], atol=1e-9)


def test_recovers_an_ar2_spectrum_from_blocks():
    rng, poles = np.random.default_rng(1), [1, -1.318, 0.634]
    series = lfilter([1], poles, rng.normal(0, 17, (2000, 700)))[:, 200:]
    index = (10 * np.sort(rng.choice(50, 30, replace=False))[:, None] + np.arange(10)).ravel()
    grid = GappedGrid(index, 0.33, 500)
    periodogram = grid.periodogram(series[:, index]).mean(axis=0)
    truth = 17**2 / (2 * np.pi) / np.abs(np.polyval(poles, np.exp(2j * np.pi * grid.frequency * 0.33))) ** 2
    error = np.abs(grid.density(periodogram, 0.01) - truth).max() / truth.max()
    uncorrected = (
        np.abs(grid.smooth(periodogram, 0.01) / (2 * np.pi * index.size) - truth).max() / truth.max()
    )
    assert error < 0.05 < uncorrected


def test_lags_without_pairs_leave_white_noise_at_its_level():
    index = np.r_[0:200, 1800:2000]
    grid = GappedGrid(index, 0.02)
    periodogram = grid.periodogram(np.random.default_rng(0).normal(0, 2, (300, index.size))).mean(axis=0)
    assert grid.density(periodogram).mean() == pytest.approx(4 / (2 * np.pi), rel=0.03)


def test_amplitude_spectrum_matches_direct_sums():
    rng = np.random.default_rng(0)
    t, weights = 2454833 + rng.uniform(0, 30, 400), rng.uniform(0.5, 2, 400)
    y = 0.3 * np.sin(2 * np.pi * 2.2 * t)
    grid = FourierGrid(t, 5.0)
    direct = (
        2 * np.abs(np.exp(2j * np.pi * np.outer(grid.frequency, t - t[0])) @ (weights * y)) / weights.sum()
    )
    assert_allclose(grid.amplitude(y, weights), direct, atol=1e-5)
    assert grid.frequency[highest_peaks(direct, 3)[0]] == pytest.approx(2.2, abs=grid.step)


@pytest.mark.parametrize("length", [40, 997])
def test_the_coarse_density_is_the_density(length):
    rng = np.random.default_rng(0)
    grid = GappedGrid(np.flatnonzero(rng.random(length) > 0.3), 0.02)
    values = rng.normal(size=grid._index.size)
    coarse = np.interp(grid.frequency, *grid.coarse_density(values, 1.0))
    assert_allclose(coarse, grid.density(grid.periodogram(values), 1.0), rtol=0.01)
