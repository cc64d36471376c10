"""The shape of the light curve through one mean cycle of the main modulation, from its multiplets."""

import numpy as np

from blazhko.analysis.derived.landmarks import Landmarks, normal_draws, spread
from blazhko.analysis.derived.mean_curve import MeanCurve
from blazhko.analysis.derived.multiplets import Multiplets
from blazhko.arrays import Complexes, Floats

N_PHASES = 40
# The usual bar for a peak to be real (Breger et al. 1993). Orders with none above it would only add noise.
CLEAR_SNR = 4.0
TURN = 2 * np.pi


def through_the_cycle(peaks: Multiplets, mean: MeanCurve, f0: float, start: float) -> dict[str, Floats]:
    """Each quantity and its error at even Blazhko phases. These count from `start` cycles after the epoch."""
    blazhko_phase = np.arange(N_PHASES) / N_PHASES
    level, harmonics = _drawn_curves(peaks, mean.harmonics, blazhko_phase + start)
    marks, first = Landmarks.of(harmonics), harmonics[..., 0]
    sizes = {
        "total_amplitude": marks.total_amplitude,
        "rise_time": marks.rise_time,
        "max_mag": mean.level + level + marks.brightest,
        "amplitude": np.abs(first),
    }
    angles = {"phase": np.angle(first), "oc": TURN * marks.at_brightest}
    for k in range(2, min(peaks.harmonic.max(), 4) + 1):
        sizes[f"r{k}1"] = np.abs(harmonics[..., k - 1] / first)
        angles[f"phi{k}1"] = np.angle(harmonics[..., k - 1]) - k * np.angle(first)

    columns: dict[str, Floats] = {"blazhko_phase": blazhko_phase}
    for name, draws in sizes.items():
        columns |= {name: draws[0], f"{name}_err": spread(draws)}
    for name, draws in angles.items():
        lowest = np.angle(np.exp(1j * draws[0]).mean()) % TURN - np.pi
        columns |= {name: lowest + (draws[0] - lowest) % TURN, f"{name}_err": spread(draws, TURN)}
    columns["oc"] = (columns["oc"] - columns["oc"].mean()) / (TURN * f0)
    columns["oc_err"] /= TURN * f0
    return columns


def error_of_average(cycle: dict[str, Floats], name: str, observed: Floats) -> float:
    """How far a quantity's average over the `observed` Blazhko phases may be from that of the whole cycle.

    They may favour a part of the cycle, and cycles differ. A cycle has about three independent values.
    """
    values = np.interp(observed, cycle["blazhko_phase"], cycle[name], period=1)
    return float(np.hypot(values.mean() - cycle[name].mean(), np.median(cycle[f"{name}_err"]) / np.sqrt(3)))


def _drawn_curves(peaks: Multiplets, mean: Complexes, cycles: Floats) -> tuple[Floats, Complexes]:
    """The change of the level (draws, phases) and the harmonics (draws, phases, K), over one even cycle."""
    is_clear = (peaks.rank == 1) & (peaks.snr >= CLEAR_SNR)
    reach = np.abs(peaks.order[is_clear & (peaks.harmonic > 0)]).max(initial=1)
    is_used = np.where(peaks.harmonic, (peaks.rank == 1) & (np.abs(peaks.order) <= reach), is_clear)
    # The next order is left out for being faint, not for being absent, so it still counts in the errors.
    is_next = (peaks.harmonic > 0) & (peaks.rank == 1) & (np.abs(peaks.order) == reach + 1)
    draws = is_used * peaks.phasors + (is_used | is_next) * normal_draws(peaks.covariance)
    waves = np.exp(1j * TURN * np.outer(peaks.order, cycles))
    count = int(peaks.harmonic.max())
    level, *low = (draws[:, peaks.harmonic == k] @ waves[peaks.harmonic == k] for k in range(count + 1))
    # What is too faint to be measured grows and shifts with the first harmonic: the harmonics past the
    # multiplets, and the orders past the reach. Without those, a swing of the phase would blunt the maximum.
    growth, angle = np.abs(low[0] / mean[0]), np.angle(low[0] / mean[0])
    harmonics = mean * growth[..., None] * np.exp(1j * np.arange(1, mean.size + 1) * angle[..., None])
    orders = np.fft.fft(harmonics[..., :count], axis=1)
    orders[:, np.abs(np.fft.fftfreq(cycles.size, 1 / cycles.size)) <= reach] = 0
    harmonics[..., :count] = np.stack(low, axis=-1) + np.fft.ifft(orders, axis=1) * (np.arange(count) > 0)
    return level.imag, harmonics
