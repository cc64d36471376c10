import numpy as np
import pytest

import blazhko
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import Faults, observe, tess


@pytest.mark.parametrize(
    "star",
    [Pulsator(2.5, 0.2, 0.3, modes=((1.86, 0.1),)), Pulsator(cycle=Cycle(20, 0.3, 0.3, jitter=0.03))],
    ids=["double mode", "irregular modulation"],
)
def test_a_precise_star_keeps_pulsating_beyond_its_data(star):
    """The first fit of such a star leaves a hundred times the noise of the last."""
    rng = np.random.default_rng(1)
    curve = observe(star, tess([1, 2], rng), Faults(), 1e-4, rng)
    later = blazhko.analyze(curve).predict(curve.time[-1] + np.arange(200, 240, 0.01))
    assert later.std() == pytest.approx(curve.mag.std(), rel=0.1)
