"""What an astronomer would try first: astropy's periodograms, and a search for a side peak."""

import numpy as np
from astropy.timeseries import LombScargle

from blazhko.arrays import Floats
from blazhko.lightcurve import LightCurve

N_PEAKS = 30
SIDE_PEAK_REACH, SIDE_PEAK_SNR, SIDE_PEAK_CYCLES = 0.2, 4.5, 4


def astropy_frequencies(curve: LightCurve) -> tuple[float, float]:
    """The highest peak of one term, and the best fit of three terms among the highest peaks."""
    points = curve.time, curve.mag, curve.mag_err
    frequency, power = LombScargle(*points).autopower(minimum_frequency=0.4, maximum_frequency=10)
    summits = 1 + np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:]))
    peaks = frequency[summits[np.argsort(-power[summits])[:N_PEAKS]]]
    trials = (peaks[:, None] + (frequency[1] - frequency[0]) * np.linspace(-0.7, 0.7, 5)).ravel()
    return float(peaks[0]), float(
        trials[LombScargle(*points, nterms=3).power(trials, method="chi2").argmax()]
    )


def fourier_series(curve: LightCurve, f0: float) -> Floats:
    """Complex coefficients from the mean on, by least squares without the gross outliers."""
    n_harmonics = int(np.clip(curve.time.size // 15, 2, 7))
    waves = np.exp(2j * np.pi * f0 * np.outer(curve.time, np.arange(n_harmonics + 1)))
    columns, used = waves.view(float), np.ones(curve.time.size, bool)
    for _ in range(2):
        weights = np.linalg.lstsq(columns[used], curve.mag[used])[0]
        residual = curve.mag - columns @ weights
        used = np.abs(residual) < 7 * np.median(np.abs(residual))
    return weights[::2] - 1j * weights[1::2]


def evaluate(series: Floats, phase: Floats) -> Floats:
    return np.real(np.exp(1j * np.outer(phase, np.arange(series.size))) @ series)


def side_peak_period(curve: LightCurve, f0: float) -> float:
    """The period of the highest peak beside f0 after a Fourier series, or NaN if it is too low."""
    residual = curve.mag - evaluate(fourier_series(curve, f0), 2 * np.pi * f0 * curve.time)
    span = np.ptp(curve.time)
    offset = np.arange(-min(1, 0.9 * f0), 1, 0.2 / span)
    amplitude = np.sqrt(
        LombScargle(curve.time, residual, curve.mag_err, normalization="psd").power(f0 + offset).clip(0)
    )
    allowed = (np.abs(offset) < SIDE_PEAK_REACH) & (np.abs(offset) * span > SIDE_PEAK_CYCLES)
    top = np.argmax(amplitude * allowed)
    return float(1 / abs(offset[top])) if amplitude[top] >= SIDE_PEAK_SNR * amplitude.mean() else np.nan
