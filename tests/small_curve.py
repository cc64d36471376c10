"""One small light curve, to be written in many forms and read back."""

import numpy as np
from numpy.testing import assert_allclose

TIME = np.round(1200 + 0.0204 * np.arange(300), 4)
MAG = np.round(15 + 0.4 * np.sin(11 * TIME), 4)
ERR = np.round(0.01 + 0.001 * np.cos(TIME), 4)
FLUX = 5000 * 10 ** (-0.4 * (MAG - 15))
RELATIVE = MAG + 2.5 * np.log10(np.median(FLUX) / 5000) - 15
# Nights from the ground over two years, as Julian dates.
_RANDOM = np.random.default_rng(1)
JD = np.round(2457300.6 + np.sort(_RANDOM.choice(700, 300, replace=False)) + _RANDOM.uniform(0, 0.3, 300), 5)
MJD = np.round(JD - 2400000.5, 5)


def pulsation(period, time=JD):
    phase = 2 * np.pi * time / period
    return np.round(15 + 0.3 * np.sin(phase) + 0.1 * np.sin(2 * phase + 1), 4)


def csv(**columns):
    """A single value fills its column."""
    return table(",".join(columns), *np.broadcast_arrays(*columns.values()), separator=",")


def table(header, *columns, separator=" "):
    return (
        "\n".join(
            [header] * bool(header) + [separator.join(map(str, row)) for row in zip(*columns, strict=True)]
        )
        + "\n"
    )


def check(curve, time=TIME, mag=MAG, err=None, within=1e-8):
    assert_allclose(curve.time, time, atol=within, rtol=0)
    assert_allclose(curve.mag, mag, atol=1e-6, rtol=0)
    assert (curve.mag_err is None) if err is None else np.allclose(curve.mag_err, err, atol=1e-6, rtol=0)
