import numpy as np
import pytest

from blazhko.analysis.data import Data
from blazhko.analysis.modulation.nights import Nights


def nights_of(time, left_out=()):
    data = Data(time, 0 * time, np.ones(time.size), np.zeros(time.size, int), 0.0, None)
    return Nights.of(data, data.weights_without(np.array(left_out, int)), f0=2.0, shortest_period=3.0)


def test_a_point_a_run_and_a_day_of_unbroken_data_are_each_a_night():
    nights = nights_of(np.concatenate([[0.0], 5 + np.arange(30) / 100, 10 + np.arange(96) / 32]))
    assert np.diff(nights.starts, append=nights.time.size).tolist() == [1, 30, 32, 32, 32]


def test_short_cadence_is_averaged_without_the_points_left_out():
    time = np.arange(1000) / 1440
    nights, values = nights_of(time, left_out=[500]), np.where(np.arange(1000) == 500, 99.0, 1.0)
    assert nights.time.size < 150 and nights.weights.sum() == 999
    assert nights.take(values) == pytest.approx(1)


def test_a_gap_counts_for_half_a_cycle():
    seasons = np.append(np.arange(101.0), 1000 + np.arange(51.0))
    assert nights_of(seasons).cycles_covered(1 / 50) == pytest.approx(3.5)


def test_a_long_gap_breaks_the_count_and_the_smaller_stretch_may_be_out_of_step():
    nights = nights_of(np.append(np.arange(100.0), 1000 + np.arange(25.0)))
    assert np.flatnonzero(nights.loses_count(1 / 33)).tolist() == [100]
    assert nights.cycles_in_a_row(1 / 33) == pytest.approx(3)
    assert nights.out_of_step(1 / 33)[[0, -1]] == pytest.approx([0, 0.75])


def test_observers_of_one_night_share_it_and_are_counted():
    runs = [start + np.arange(20) / 100 for start in (0.001, 0.104, 0.307, 5.001)]
    time, chunk = 2459000 + np.concatenate(runs), np.repeat([0, 1, 2, 1], 20)
    data = Data(np.sort(time), 0 * time, np.ones(80), chunk[np.argsort(time)], 2459003.0, None)
    nights = Nights.of(data, data.weights, f0=2.0, shortest_period=3.0)
    assert nights.starts.tolist() == [0, 60]
    assert nights.observer.tolist() == [*nights.chunk[:60], *20 * [0]]
