import numpy as np
import pytest
from small_curve import JD, MAG, MJD, TIME, check, csv

import blazhko
from blazhko.reading.time.precision import rounding_of

KEPLER = 55002.1 + 0.02043357 * np.arange(3000)


@pytest.mark.parametrize(
    ("times", "step"),
    [
        (MJD.astype(np.float32), 2**-8),
        (MJD.astype(np.float32).astype(str), 2**-8),
        (MJD.astype(np.float32).astype(float).round(5), 2**-8),
        (JD.round(2), 0.01),
        (KEPLER.round(2), 0.01),
        (KEPLER.round(3), 0.001),
        (JD, None),
        (KEPLER, None),
        (0.02 * np.arange(300), None),
        (0.25 * np.arange(300), None),
    ],
)
def test_the_step_of_a_rounding(times, step):
    assert rounding_of(times.astype(float)) == step


@pytest.mark.parametrize(("period", "mode"), [(0.5673, 0), (0.43, 0), (0.5673, 0.02)])
def test_rounded_times_make_no_modes_and_hide_no_strong_one(period, mode):
    phase = 2 * np.pi * KEPLER / period
    mag = 14 + sum(0.3 / k**1.3 * np.sin(k * phase) for k in range(1, 6)) + mode * np.sin(phase / 0.61)
    row = blazhko.analyze(
        KEPLER.astype(np.float32), mag + np.random.default_rng(0).normal(0, 5e-4, 3000)
    ).summary
    assert row["n_extra"] == (mode > 0) and row["modulation"] == "none"
    assert "rounded_times" in row["flags"]


def test_seconds_are_refused_until_they_are_named(read):
    seconds = 120.0 * np.arange(300)
    for start in (0, 1.6e9):
        with pytest.raises(blazhko.InputError, match="probably in seconds"):
            read(csv(time=start + seconds, mag=MAG))
    check(read(csv(**{"time (s)": seconds}, mag=MAG)), seconds / 86400)
    sparse = 3 * np.arange(300) + TIME % 0.2
    check(
        read(csv(time=sparse, mag=np.round(15 + 0.3 * np.sin(sparse * 11), 3))),
        sparse,
        np.round(15 + 0.3 * np.sin(sparse * 11), 3),
    )


def test_uneven_seconds(read):
    seconds = np.cumsum(np.random.default_rng(0).uniform(40, 120, 300))
    with pytest.raises(blazhko.InputError, match="probably in seconds"):
        read(csv(time=seconds, mag=15 + 0.3 * np.sin(2 * np.pi * seconds / 86400 / 0.28)))
