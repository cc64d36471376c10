import numpy as np
import pytest

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.trend import TrendSmoother

TIME = np.arange(0, 200, 0.02)


def smoothed(time, values, cutoff):
    smoother = TrendSmoother(
        Data(time, values, ones := np.ones(time.size), np.zeros(time.size, int), 0, None), ones, 2.0
    )
    trend, means = smoother.fit(values, cutoff, 1)
    return trend.at(time) + means[0]


@pytest.mark.parametrize("frequency", [0.03, 0.1, 0.3])
def test_a_wave_is_followed_as_far_as_the_cutoff_says(frequency):
    wave, middle = np.sin(2 * np.pi * frequency * TIME), slice(2500, 7500)
    followed = smoothed(TIME, wave, 0.1)[middle] @ wave[middle] / (wave[middle] @ wave[middle])
    assert followed == pytest.approx(1 / (1 + (frequency / 0.1) ** 4), abs=0.02)


def test_the_trend_starts_afresh_after_a_break():
    time = TIME[(TIME < 100) | (TIME > 101)]
    step = np.where(time > 100, 0.05, 0.0)
    assert np.abs(smoothed(time, step, 0.02) - step).max() < 1e-6


def test_a_night_on_the_ground_neither_breaks_a_spacecrafts_trend_nor_shares_it():
    time = np.union1d(TIME, night := np.linspace(100.001, 100.301, 40))
    chunk, weights = np.isin(time, night).astype(int), np.ones(time.size)
    wave = 0.01 * np.sin(time / 5)
    smoother = TrendSmoother(Data(time, wave, weights, chunk, 0, None), weights, 2.0)
    trend, means = smoother.fit(wave + chunk, 0.2, 2)
    assert np.abs(trend.at(time) + means[0] - wave)[np.abs(time - 100) < 50].max() < 1e-4
    assert (trend.covers(chunk) == (chunk == 0)).all()
