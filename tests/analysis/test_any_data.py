import warnings

import numpy as np
import pytest

import blazhko
from blazhko.stages.sheet import write_sheet


def awkward(seed):
    rng = np.random.default_rng(seed)
    n, span = rng.choice([30, 33, 60, 200, 900]), rng.choice([0.3, 1.2, 3, 10, 80, 3000])
    time = [
        np.linspace(0, span, n),
        rng.uniform(0, span, n),
        0.0204 * np.arange(n) + span * (np.arange(n) > n // 2),
        rng.choice(rng.uniform(0, span, 6), n) + rng.uniform(0, 0.25, n),
    ][rng.integers(4)]
    angle = 2 * np.pi * rng.uniform(1.2, 4) * time
    mag = [np.sin(angle), np.sign(np.sin(angle)), np.sin(angle) * np.cos(time / 2), 0 * time, time / span][
        rng.integers(5)
    ]
    mag = 0.3 * mag + rng.choice([0, 1e-4, 0.02]) * rng.standard_t(rng.choice([2, 50]), n)
    errors = [None, 10 ** rng.uniform(-6, 0, n)][rng.integers(2)]
    chunk = [None, rng.integers(3, size=n), np.argsort(np.argsort(time)) // rng.choice([1, 7, n - 1])][
        rng.integers(3)
    ]
    return time, mag, errors, chunk


@pytest.mark.parametrize("seed", [*range(40), 257])
def test_any_data_give_a_finite_fit_or_a_stated_cause(seed, tmp_path):
    time, mag, errors, chunk = awkward(seed)
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            result = blazhko.analyze(time, mag, errors, chunk=chunk)
    except blazhko.InputError as error:
        assert error.status in ("too_few_points", "fit_failed")
        return
    row = result.summary
    if row["status"] == "ok":
        assert np.isfinite(
            [row["f0_err"], row["residual_rms"], row["mean_amplitude"], row["whiteness_p"]]
        ).all()
        assert np.isfinite(result.fit[["model", "model_err"]]).all(axis=None)
    if seed % 4 == 0:
        result.save(tmp_path)
        write_sheet(tmp_path)
        assert (tmp_path / "sheet.png").stat().st_size > 5000
