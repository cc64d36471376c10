import numpy as np

from blazhko.analysis.data import Data

SECTOR = np.arange(0, 27, 1 / 48)


def data_of(*parts):
    time, chunk = np.concatenate(parts), np.repeat(np.arange(len(parts)), [part.size for part in parts])
    order = np.argsort(time)
    return Data(time[order], 0 * time, np.ones(time.size), chunk[order], 0.0, None)


def runs(days, size=20):
    return (np.array(days)[:, None] + 0.901 + np.linspace(0, 0.2, size)).ravel()


def test_a_spacecrafts_points_are_known_however_many_others_there_are():
    data = data_of(SECTOR, runs(range(-100, 100), 50))
    assert (data.is_unbroken == (data.chunk == 0)).all()
    assert data.is_campaign and not data.is_continuous


def test_an_observers_run_stays_whole_while_a_spacecraft_watches():
    data = data_of(SECTOR, runs([3, 10]))
    assert data.is_continuous and [points.size for points in data.dense_runs] == [20, 20]
    assert np.unique(data.run[data.chunk == 0]).size == 27


def test_many_dense_nights_make_a_campaign_beside_short_cadence():
    assert data_of(np.arange(0, 27, 1 / 720), runs(range(40, 60))).is_campaign


def test_a_survey_beside_a_sector_is_no_campaign():
    data = data_of(SECTOR, np.arange(-500, 500) + 0.301)
    assert not (data.is_campaign or data.is_continuous or data.dense_runs)


def test_observers_who_overlap_have_nights_and_airmasses_of_their_own():
    data = data_of(runs([0, 1]), runs([0.15]), np.array([1.0, 2.0]))
    assert np.bincount(data.night).tolist() == [20, 1, 20, 20, 1]
    level, slope, bow = data.weather_terms[:, data.chunk == 1]
    assert (level == 1).all() and np.allclose(slope, np.linspace(-0.1, 0.1, 20)) and bow[0] > 0 > bow[10]
    assert not data.weather_terms[1:, data.chunk == 2].any()


def test_the_first_hours_of_the_next_sector_are_the_spacecrafts_too():
    data = data_of(SECTOR, 28 + SECTOR[:24], runs([30]))
    assert data.is_spacecraft.tolist() == [True, True, False]
