import numpy as np
import pytest
from made_stars import from_space

import blazhko
from blazhko.simulation.ideal import Modulation, Truth, simulate
from blazhko.simulation.pulsator import Cycle, Pulsator
from blazhko.simulation.spacecraft import Faults, tess
from blazhko.storage.tables import read_table

TOO_QUICK_FOR_THE_KNOTS = Truth(
    decay=0.6, n_harmonics=12, modulations=(Modulation(5.5, 0.25, 0.15),), span=270, steps=0.03
)
NO_EXTRAS = {"prewhiten": {"max_extra": 0}}


def test_a_modulation_too_quick_for_the_knots_ties_the_quarters():
    errors = []
    for seed in range(3):
        star = simulate(TOO_QUICK_FOR_THE_KNOTS, seed)
        scales = blazhko.analyze(star.curve, config=NO_EXTRAS).chunks.scale
        errors.append(np.log(scales / star.scales).std(ddof=0))
    # The steps themselves scatter by 1.7%.
    assert np.mean(errors) < 0.001


def test_extra_frequencies_move_the_first_harmonic_by_less_than_their_size():
    extras = tuple((Truth.f0 + offset, 0.001) for offset in (-0.55, -0.41, 0.43, 0.6))
    truth = Truth(n_harmonics=12, modulations=(Modulation(6.4, 0.07),), span=270, steps=0.03, extras=extras)
    curve = simulate(truth, 2).curve
    plain, whitened = blazhko.analyze(curve, config=NO_EXTRAS), blazhko.analyze(curve)
    before, after = (result.curves.query("harmonic == 1 and not in_gap") for result in (plain, whitened))
    change = np.interp(before.time, after.time, after.amplitude) - before.amplitude
    extras = whitened.frequencies.query("harmonic == 0")
    assert len(extras) > 3 and change.abs().max() < extras.amplitude.sum()


def test_the_first_fit_takes_no_slow_modulation_for_steps_between_sectors(tmp_path):
    star = Pulsator(cycle=Cycle(61, 0.3, 0.1))
    blazhko.analyze(from_space(star, lambda rng: tess([1, 2, 3], rng), Faults(), noise=3e-4)).save(tmp_path)
    scales = read_table(tmp_path / "pilot_model.parquet").meta["plan"]["instrument"]["scale"]
    assert scales == pytest.approx([1, 1, 1], abs=0.02)
