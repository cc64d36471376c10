"""The course through the modulation, against what is read off the simulated star's own light curve."""

import numpy as np
import pytest
from made_stars import from_the_ground
from numpy.testing import assert_allclose

import blazhko
from blazhko.simulation.pulsator import Cycle, Pulsator

STAR = Pulsator(1.8, 0.3, 0.65, Cycle(25, 0.2, 0.15))


def read_off(times, ends):
    """The star's values in the pulsation cycle around each time. `ends` fix its Blazhko phase."""
    rows = []
    for first in np.rint(times * STAR.f0):
        x = np.arange(2000) / 2000
        time = (first + x - 0.5) / STAR.f0
        mag = -2.5 * np.log10(STAR.flux(np.append(time, ends))[:-2])
        waves = 2j * np.fft.rfft(mag)[1:4] / x.size
        phi31 = (np.angle(waves[2]) - 3 * np.angle(waves[0])) % (2 * np.pi)
        rows.append((time.mean(), np.ptp(mag), abs(waves[0]), abs(waves[1] / waves[0]), phi31))
    return np.array(rows).T


def test_the_cycle_follows_the_star():
    time = np.arange(0, 100, 0.02)
    mag = -2.5 * np.log10(STAR.flux(time))
    result = blazhko.analyze(time, mag + np.random.default_rng(0).normal(0, 0.002, time.size))
    row, cycle = result.summary, result.blazhko_cycle
    t_max, period = result.modulation.t_max[0], row["modulation_period"]
    at, *truths = read_off(np.linspace(30, 55, 25), time[[0, -1]])

    def course(name, times):
        return np.interp((times - t_max) / period, cycle.blazhko_phase, cycle[name], period=1)

    tolerances = {"total_amplitude": 0.015, "amplitude": 0.003, "r21": 0.01, "phi31": 0.04}
    for (name, tolerance), truth in zip(tolerances.items(), truths, strict=True):
        assert_allclose(course(name, at), truth, atol=tolerance, err_msg=name)
    assert row["total_amplitude_min"] == pytest.approx(truths[0].min(), abs=0.01)
    assert row["total_amplitude_max"] == pytest.approx(truths[0].max(), abs=0.01)
    assert cycle.amplitude.idxmax() in (0, 1, len(cycle) - 1)

    fine = np.append(np.arange(30, 55, 2e-4), time[[0, -1]])
    mag = -2.5 * np.log10(STAR.flux(fine))[:-2]
    tops = 1 + np.flatnonzero((mag[1:-1] < mag[:-2]) & (mag[1:-1] <= mag[2:]) & (mag[1:-1] < -0.2))
    late = fine[tops] - np.arange(tops.size) / STAR.f0
    assert_allclose(course("oc", fine[tops]), late - late.mean(), atol=0.0025)
    assert_allclose(course("max_mag", fine[tops]), mag[tops], atol=0.01)


def test_from_the_ground_the_extremes_are_within_their_errors():
    time, mag, errors = from_the_ground(STAR, seed=1, n_nights=500)
    row = blazhko.analyze(time, mag, errors).summary
    sizes = read_off(time[0] + np.linspace(30, 55, 25), time[[0, -1]])[1]
    for name, truth in (("total_amplitude_min", sizes.min()), ("total_amplitude_max", sizes.max())):
        assert abs(row[name] - truth) < 3 * row[f"{name}_err"] < 0.1


def test_orders_that_are_too_faint_to_measure_do_not_blunt_the_extremes():
    """A large swing of the phase has second orders, which sparse data hide in the noise."""
    k, turn = np.arange(1, 8), np.linspace(0, 2 * np.pi, 500)

    def curve(angle, blazhko_angle):
        waves = np.sin(np.outer(angle + 0.25 * np.cos(blazhko_angle), k) + 2.5 * (k - 1))
        return (1 + 0.2 * np.sin(blazhko_angle)) * (waves @ (0.28 * 0.55 ** (k - 1.0)))

    truths = {
        "total_amplitude_min": 0.8 * np.ptp(curve(turn, 0)),
        "total_amplitude_max": 1.2 * np.ptp(curve(turn, 0)),
    }
    misses = []
    for random in map(np.random.default_rng, range(12)):
        time = np.sort(random.choice(2000, 350, replace=False) + random.uniform(-0.15, 0.15, 350))
        mag = random.normal(14 + curve(2 * np.pi * 1.77 * time, 2 * np.pi * time / 43), 0.025)
        row = blazhko.analyze(time, mag, f0=1.77).summary
        misses += [(row[name] - truth) / row[f"{name}_err"] for name, truth in truths.items()]
    assert 0.6 < np.sqrt(np.mean(np.square(misses))) < 1.3


def test_the_largest_amplitude_of_v445_lyr_is_that_of_its_points(shared):
    result = blazhko.analyze(shared / "data/kepler/V445.dat")
    row, (time, mag) = result.summary, np.loadtxt(shared / "data/kepler/V445.dat", unpack=True)
    peaks = row["blazhko_max_epoch"] + row["modulation_period"] * np.arange(-2, 4)
    largest = np.mean([np.ptp(mag[np.abs(time - peak) < 3]) for peak in peaks])
    assert abs(row["total_amplitude_max"] - largest) < 2 * row["total_amplitude_max_err"]


def test_period_doubling_is_followed_as_it_comes_and_goes():
    time = np.arange(0, 120, 0.02)

    def strength(time):
        return 0.01 * np.exp(-(((time - 70) / 20) ** 2))

    mag = -2.5 * np.log10(Pulsator(1.8).flux(time)) + strength(time) * np.sin(2 * np.pi * 2.7 * time)
    table = blazhko.analyze(time, mag + np.random.default_rng(0).normal(0, 0.002, time.size)).doubling
    own, others = table.query("multiple == 1.5"), table.query("multiple != 1.5")
    assert len(own) == 18 and table.blazhko_phase.isna().all()
    assert (np.abs(own.amplitude - strength(own.time)) < 4 * own.amplitude_err).all()
    assert (others.amplitude < 4 * others.amplitude_err).all()
