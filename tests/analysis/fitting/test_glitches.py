import numpy as np
import pytest

import blazhko
from blazhko.analysis.fitting.glitches import confirmed_glitches
from blazhko.simulation.ideal import Modulation, Truth, simulate


@pytest.mark.parametrize("seed", range(5))
def test_of_three_masked_runs_only_the_bump_and_the_jump_stay_masked(seed):
    time = np.arange(0, 60, 0.02)
    deviations = np.random.default_rng(seed).normal(size=time.size)
    calm, bump, jump = (np.arange(start, start + 50) for start in (500, 1500, 2500))
    deviations[calm[20]] += 80
    deviations[bump] += 3 * np.hanning(50)
    # What a straight line across a jump leaves.
    deviations[jump] += 8 * ((np.arange(50) >= 25) - np.linspace(0, 1, 50))
    kept = confirmed_glitches(time, deviations, np.concatenate([calm, bump, jump]))
    assert kept.tolist() == [*bump, *jump]


@pytest.mark.parametrize("seed", range(4))
def test_clean_points_beside_a_step_are_used(seed):
    truth = Truth(modulations=(Modulation(230, 0.2, 0.1),), n_harmonics=12, span=280, steps=0.03)
    assert blazhko.analyze(simulate(truth, seed).curve).fit.used.all()
