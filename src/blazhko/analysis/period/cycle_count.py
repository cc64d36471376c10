"""Count the pulsation cycles across the long gaps of continuous data, such as TESS's two years.

Frequencies that differ by one cycle over a gap fit the phases of the sectors equally well. Only the drift
of the phase *within* the sectors tells them apart.
"""

import numpy as np

from blazhko.analysis.data import Data, stretches
from blazhko.analysis.harmonic_series import HarmonicSeries
from blazhko.analysis.period.search import Period
from blazhko.arrays import Floats
from blazhko.spectra.fourier import highest_peaks

CYCLES_PER_WINDOW = 3
WINDOW_HARMONICS = 6
# A rival count is ruled out when its χ² is higher by this much: 4σ, since the scatter is only estimated.
CLEAR_MARGIN = 16.0
# Trial frequencies for each cycle over the whole span.
OVERSAMPLING = 8


def count_cycles(data: Data, period: Period) -> Period:
    """The frequency near `period.f0` that fits the phases best, with any rival that fits nearly as well."""
    if not (data.is_continuous and data.long_gaps):
        return period
    time, phase, amplitude = _phases_in_windows(data, period.f0)
    if time.size < 6:
        return period
    # No count can differ by more than half a cycle over the longest run of data.
    offsets = np.arange(-0.5, 0.5, data.longest_run / data.span / OVERSAMPLING) / data.longest_run
    coherence = np.abs(np.exp(1j * (phase - 2 * np.pi * np.outer(offsets, time))) @ amplitude**2)
    fits = [_line_fit(time, phase, amplitude, offsets[peak]) for peak in highest_peaks(coherence, 12)]
    if len(fits) < 2:
        return period
    (offset, residual), (rival, rival_residual) = sorted(fits, key=lambda fit: fit[1] @ fit[1])[:2]
    excess = (rival_residual @ rival_residual) / (residual @ residual + 1e-300) - 1
    is_clear = excess * _independent_values(residual) > CLEAR_MARGIN
    return Period(period.f0 + offset, period.alias if is_clear else period.f0 + rival)


def _phases_in_windows(data: Data, f0: float) -> tuple[Floats, Floats, Floats]:
    """The time, and the phase and amplitude of the first harmonic, in unbroken runs of a few cycles."""
    rows = []
    for first, last in zip(*stretches(data.time, data.chunk), strict=True):
        n_windows = int((data.time[last] - data.time[first]) * f0 / CYCLES_PER_WINDOW)
        for points in np.array_split(np.arange(first, last + 1), n_windows) if n_windows else []:
            if points.size > 5 * WINDOW_HARMONICS:
                time, mag = data.time[points] - data.epoch, data.mag[points] - data.mag[points].mean()
                series = HarmonicSeries(2 * np.pi * f0 * time, mag, data.weights[points], WINDOW_HARMONICS)
                wave = series.coefficients(WINDOW_HARMONICS)[1]
                rows.append((time.mean(), np.angle(wave), abs(wave), np.sqrt(series.rss[-1] / points.size)))
    time, phase, amplitude, misfit = np.array(rows).reshape(-1, 4).T
    # A glitch spoils its window.
    sound = misfit <= 3 * np.median(misfit) if rows else np.empty(0, bool)
    return time[sound], phase[sound], amplitude[sound]


def _line_fit(time: Floats, phase: Floats, weight: Floats, offset: float) -> tuple[float, Floats]:
    """The best offset of the frequency with this count of cycles, and the weighted residuals."""
    turned = np.exp(1j * (phase - 2 * np.pi * offset * time))
    left = np.angle(turned / (turned @ weight**2))
    line = np.polyfit(time, left, 1, w=weight)
    return float(offset + line[0] / (2 * np.pi)), weight * (left - np.polyval(line, time))


def _independent_values(residual: Floats) -> float:
    """Fewer than there are, if a modulation makes neighbouring residuals alike."""
    memory = max(float(residual[1:] @ residual[:-1] / (residual @ residual + 1e-300)), 0.0)
    return float((residual.size - 2) * (1 - memory) / (1 + memory))
