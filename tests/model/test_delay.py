from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from blazhko.model.basis import Basis
from blazhko.model.curves import Model
from blazhko.model.delay import Delay, Orbit


@pytest.mark.parametrize("eccentricity", [0, 0.3, 0.85])
def test_an_orbit_follows_newtons_law(eccentricity):
    def motion(_, state):
        return [*state[2:], *(-state[:2] / np.hypot(*state[:2]) ** 3)]

    angle = np.linspace(0, 9, 50)
    start = [1 - eccentricity, 0, 0, np.sqrt((1 + eccentricity) / (1 - eccentricity))]
    x, y = solve_ivp(motion, (0, 9), start, t_eval=angle, rtol=1e-10, atol=1e-12).y[:2]
    orbit = Orbit(700, 0.01, eccentricity, 55, 1.1)
    expected = 0.01 * ((x + eccentricity) * np.sin(1.1) + y * np.cos(1.1))
    assert_allclose(orbit.at(55 + 700 * angle / (2 * np.pi)), expected, atol=1e-8)


def test_a_delay_moves_the_harmonics_in_time_and_leaves_other_modes_alone():
    weights = np.tile([10, 0.3, 0.1, -0.1, 0.05, 0.02, 0.01], (4, 1))
    steady = Model(Basis(0, 1000, 4), np.array([2, 4, 2.7]), weights, 500)
    late = replace(steady, delay=Delay(500, np.array([0, 0, 8e-6])))
    time, harmonics, mode = np.array([0.1, 200.2, 500.3, 999.4]), np.arange(2), np.array([2])
    assert_allclose(late.part(time, harmonics), steady.part(time - 8e-6 * (time - 500) ** 2, harmonics))
    assert_allclose(late.part(time, mode), steady.part(time, mode))
    # Whole cycles are kept across the gaps.
    lag = steady.first_harmonic(time)[1] - late.first_harmonic(time)[1]
    assert_allclose(lag, 2 * np.pi * 2 * 8e-6 * (time - 500) ** 2, atol=1e-9)
