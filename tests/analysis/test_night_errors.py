"""What belongs to an observer's night, and what to the star that several of them watch."""

import numpy as np
import pytest

import blazhko
from blazhko.simulation.pulsator import Cycle, Pulsator


def observed(star, seed, n_observers=1, weather=0.0, late=0.0, jitter=0.0):
    """Each run has `weather` in mag, and a clock that is `late` in days. All see the star's `jitter`."""
    rng, runs = np.random.default_rng(seed), []
    for night in rng.choice(150, 45, replace=False):
        growth, delay = jitter * rng.normal(size=2) * [1, 0.07]
        for observer in range(n_observers):
            hours = np.linspace(-1, 1, 50)
            time = 2459000.4 + night + rng.uniform(-0.2, 0.2) + hours * rng.uniform(0.07, 0.16)
            added = np.polyval(rng.normal(0, weather, 3), hours) + rng.normal(0, 0.005, time.size)
            runs.append(np.broadcast_arrays(time, observer, added, growth, delay + rng.normal(0, late)))
    time, observer, added, growth, delay = np.hstack(runs)
    mag = added - 2.5 * (1 + growth) * np.log10(star.flux(time + delay))
    return blazhko.analyze(time, mag, chunk=observer, f0=star.f0)


@pytest.mark.parametrize(("seed", "n_observers"), [(0, 1), (1, 1), (2, 3), (3, 3)])
def test_a_weak_modulation_shows_through_the_observers_weather(seed, n_observers):
    star = Pulsator(1.6 + 0.13 * seed, cycle=Cycle(23, 0.05, 0.01), seed=seed)
    row = observed(star, seed, n_observers, weather=0.02).summary
    assert (row["modulation"], row["modulation_period"]) == ("blazhko", pytest.approx(23, rel=0.03))
    assert row["am_depth"] == pytest.approx(0.05, abs=0.012)


def test_the_stars_own_scatter_counts_once_however_many_watch():
    rows = [observed(Pulsator(1.5 + seed / 10), seed, 3, 0.01, jitter=0.03).summary for seed in range(6)]
    assert {row["modulation"] for row in rows} == {"none"}
    assert np.median([row["modulation_p"] for row in rows]) > 0.2


@pytest.mark.parametrize("seed", range(3))
def test_the_harmonics_do_not_follow_the_observers_clocks(seed):
    result = observed(Pulsator(1.7 + seed / 10, seed=seed), seed, weather=0.01, late=3 / 1440)
    assert result.summary["edf"] < 2 * (2 * result.summary["n_harmonics"] + 1)
    assert np.ptp(result.curves.query("harmonic == 2").amplitude) < 0.003
