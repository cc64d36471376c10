"""Add the significant peaks of the residuals to the model, and search again."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.extras.peaks import Peak, PeakFinder
from blazhko.analysis.fitting.outliers import fit_with_rejection
from blazhko.analysis.fitting.plan import Plan
from blazhko.analysis.fitting.problem import Fitted
from blazhko.analysis.fitting.selection import POINTS_PER_HARMONIC
from blazhko.analysis.folding import up_to_nyquist
from blazhko.analysis.shape import steady_amplitudes
from blazhko.analysis.significance import SIGMA_OVER_MEAN, NoiseLevel, snr_threshold
from blazhko.arrays import Floats, Ints
from blazhko.errors import InputError
from blazhko.limits import MAX_MODEL_BYTES
from blazhko.model.design import model_bytes
from blazhko.settings.analysis import PrewhitenSettings

log = logging.getLogger(__name__)

# The prior deviation of an extra frequency's weights, over the height of its peak.
AMPLITUDE_PRIOR = 5.0


@dataclass(frozen=True)
class Prewhitened:
    fitted: Fitted
    peaks: list[Peak]  # one for each frequency that was added
    noise: NoiseLevel
    threshold: float
    capped: bool

    @property
    def humps(self) -> Ints:
        """The places, among the fitted frequencies, of the peaks that are no lasting signals."""
        first = self.fitted.plan.frequencies.size - len(self.peaks)
        return first + np.flatnonzero([not peak.is_coherent for peak in self.peaks])


def prewhiten(
    data: Data,
    fitted: Fitted,
    settings: PrewhitenSettings,
    outlier_sigma: float,
    second_mode: float | None,
    time_rounding: float,
    waves: Sequence[float] = (),
) -> Prewhitened:
    """The test's `waves` are tried first, as it tells a wave from its aliases better than a spectrum does.

    It cannot tell one from red noise, so only a `second_mode` among them counts as proven.
    """
    highest, threshold = _search_limits(data, settings)
    excluded = np.array(settings.exclude, float, ndmin=1)
    finder, peaks = PeakFinder(data, fitted, highest, threshold, time_rounding, excluded), list[Peak]()
    in_turn = dict.fromkeys(filter(None, [second_mode, *waves]))
    untried = [each for each in in_turn if not finder.is_excluded(each)]
    n_proven = int(second_mode in untried)
    while True:
        room = settings.max_extra - len(peaks)
        found: list[Peak] = []
        while untried and not found:
            found, noise = finder.measure(fitted, untried.pop(0), is_proven=len(peaks) < n_proven)
        if not found:
            found, noise = finder.find(fitted, max(room, 1))
        if not found or not room or not _has_room(fitted, found):
            break
        for peak in found:
            log.info("prewhiten: %.5f /d, %.3g mag", peak.frequency, peak.amplitude)
        try:
            fitted = fit_with_rejection(data, _extended(fitted, found), outlier_sigma, is_first=False)
        except InputError:
            # The paper's estimator has no prior that would hold a peak beside a harmonic.
            break
        peaks = peaks + found
    lasting = peaks[:n_proven] + _confirmed(data, fitted, peaks[n_proven:])
    return Prewhitened(fitted, lasting, noise, threshold, capped=bool(found))


def _confirmed(data: Data, fitted: Fitted, peaks: list[Peak]) -> list[Peak]:
    """The last `peaks` of the fit. One that loses most of its height to the others was their alias."""
    if not peaks:
        return []
    amplitudes = steady_amplitudes(fitted.model, data.time)[-len(peaks) :]
    return [
        replace(peak, is_coherent=peak.is_coherent and bool(amplitude > peak.amplitude / 2))
        for peak, amplitude in zip(peaks, amplitudes, strict=True)
    ]


def _search_limits(data: Data, settings: PrewhitenSettings) -> tuple[float, float]:
    """The highest frequency to search, and the S/N that a peak must reach."""
    highest = up_to_nyquist(settings.max_frequency, data.cadence)
    # Without a grid, or with years between its parts, the number of frequencies does not follow from N.
    is_even = data.cadence and not data.long_gaps
    return highest, settings.snr or snr_threshold(data.time.size if is_even else 2 * highest * data.span)


def peak_errors(time: Floats, amplitude: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """The least-squares errors of frequency and amplitude, for noise at its local level."""
    amplitude_err = SIGMA_OVER_MEAN * noise
    return amplitude_err / (2 * np.pi * time.std() * amplitude), amplitude_err


def _has_room(fitted: Fitted, found: list[Peak]) -> bool:
    n_curves = 1 + 2 * (fitted.plan.frequencies.size + len(found))
    spare = fitted.solution.n_points - fitted.solution.edf - POINTS_PER_HARMONIC * len(found)
    return spare > 0 and model_bytes(fitted.plan.basis, n_curves) <= MAX_MODEL_BYTES


def _extended(fitted: Fitted, found: list[Peak]) -> Plan:
    plan, tau = fitted.plan, fitted.solution.tau
    prior = np.repeat([fitted.solution.mse / (AMPLITUDE_PRIOR * peak.amplitude) ** 2 for peak in found], 2)
    # The likelihood has a second peak at constant curves, which a search does not leave. So they start loose.
    loose = fitted.solution.n_points / plan.basis.n_splines / 2 * np.array([[1], [0.1]])
    first = np.broadcast_to(tau[-1] if plan.tau_pinned else loose, (*tau.shape[:-1], prior.size))
    return replace(
        plan,
        frequencies=np.append(plan.frequencies, [peak.frequency for peak in found]),
        shrinkage=np.append(plan.shrinkage, prior / (plan.basis.n_splines if plan.tau_pinned else 1)),
        tau=np.concatenate([tau, first], axis=-1),
    )
