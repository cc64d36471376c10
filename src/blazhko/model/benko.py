"""The parametric Blazhko models of Benkő, Szabó & Paparó (2011) and Benkő (2018).

Both are  u(t) + Σ A_k(t)·sin(2πk·f0·t + φ_k(t)),  with u, A_k and φ_k made of Fourier series in the
modulation frequency. In 2018 each has its own series; in 2011 all share one of amplitude and one of phase.
"""

from dataclasses import dataclass, field
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.limits import MAX_MODEL_BYTES
from blazhko.model.design import carriers
from blazhko.model.estimator import check_points
from blazhko.quantities import TimeAxis, is_plain, to_frequency


@dataclass(frozen=True)
class ParametricCurves:
    """The trend (n,) and each harmonic's curves (K, n), defined as those of the spline model."""

    time: Floats
    trend: Floats
    cos: Floats
    sin: Floats
    amplitude: Floats
    phase: Floats


@dataclass(frozen=True)
class BenkoFit:
    """`trend` (2L + 1,), `amplitudes` and `phases` (K, 2L + 1) multiply 1, cos x, sin x, cos 2x, …,
    where x = 2π·fm·(t − epoch). The carriers count from `epoch` too."""

    f0: float
    fm: float
    epoch: float
    trend: Floats
    amplitudes: Floats
    phases: Floats
    n_parameters: int
    mse: float
    axis: TimeAxis = field(default=TimeAxis(None, -np.inf, np.inf), repr=False)

    def curves(self, t: ArrayLike) -> ParametricCurves:
        time = self.axis.days(t).ravel()
        series = _series(time - self.epoch, self.fm, self.trend.size // 2)
        amplitude, phase = self.amplitudes @ series, self.phases @ series
        return ParametricCurves(
            time, self.trend @ series, amplitude * np.sin(phase), amplitude * np.cos(phase), amplitude, phase
        )

    def predict(self, t: ArrayLike) -> Floats:
        curves = self.curves(t)
        angle = _angles(curves.time - self.epoch, self.f0, len(self.phases)) + curves.phase
        return (curves.trend + (curves.amplitude * np.sin(angle)).sum(axis=0)).reshape(np.shape(t))


def fit_benko2011(
    time: ArrayLike,
    mag: ArrayLike,
    f0: float,
    fm: float,
    *,
    n_harmonics: int,
    n_terms: int = 1,
    mag_err: ArrayLike | None = None,
    epoch: float = 0.0,
) -> BenkoFit:
    """Fit [1 + g_A(t)]·[a₀ + Σ a_k·sin(2πk·f0·t + φ_k + k·g_F(t))], with `n_terms` sinusoids in each g.

    The published form has a further factor, which no data can tell from the a_k; here it is 1. The trend
    follows the amplitude in proportion to a₀, so the fit depends on the zero point of `mag`.
    f0 and fm, in cycles a day, are held fixed. `mag_err` gives weights.
    """
    return _fit(_Shared, time, mag, f0, fm, n_harmonics, n_terms, mag_err, epoch)


def fit_benko2018(
    time: ArrayLike,
    mag: ArrayLike,
    f0: float,
    fm: float,
    *,
    n_harmonics: int,
    n_terms: int = 1,
    mag_err: ArrayLike | None = None,
    epoch: float = 0.0,
) -> BenkoFit:
    """Fit u(t) + Σ [a_k + g_Ak(t)]·sin(2πk·f0·t + φ_k + g_Fk(t)), with `n_terms` sinusoids in u and each g.

    f0 and fm, in cycles a day, are held fixed. `mag_err` gives weights.
    """
    return _fit(_Separate, time, mag, f0, fm, n_harmonics, n_terms, mag_err, epoch)


class _Separate:
    """Parameters to the table (2K + 1, 2L + 1) of series: the trend, the K amplitudes, the K phases."""

    def __init__(self, start: Floats) -> None:
        self.shape, self.start = start.shape, start.ravel()

    def table(self, parameters: Floats) -> Floats:
        return parameters.reshape(self.shape)

    def chain(self, jacobian: Floats, parameters: Floats) -> Floats:
        return jacobian.reshape(parameters.size, -1)


class _Shared(_Separate):
    """The parameters are a₀ … a_K, φ_1 … φ_K, then the terms of g_A and of g_F."""

    def __init__(self, start: Floats) -> None:
        self.shape, self._k = start.shape, np.arange(1.0, len(start) // 2 + 1)
        self.start = np.concatenate([start[:, 0], start[1, 1:] / start[1, 0], start[self._k.size + 1, 1:]])

    def table(self, parameters: Floats) -> Floats:
        means, (g_a, g_f) = parameters[: self.shape[0]], parameters[self.shape[0] :].reshape(2, -1)
        return np.column_stack(
            [means, np.vstack([np.outer(means[: -self._k.size], g_a), np.outer(self._k, g_f)])]
        )

    def chain(self, jacobian: Floats, parameters: Floats) -> Floats:
        split = self._k.size + 1
        sizes, g_a = parameters[:split], parameters[self.shape[0] :].reshape(2, -1)[0]
        return np.vstack(
            [
                np.append(1, g_a) @ jacobian[:split],
                jacobian[split:, 0],
                np.tensordot(sizes, jacobian[:split, 1:], 1),
                np.tensordot(self._k, jacobian[split:, 1:], 1),
            ]
        )


def _fit(
    form: type[_Separate],
    time: ArrayLike,
    mag: ArrayLike,
    f0: float,
    fm: float,
    n_harmonics: int,
    n_terms: int,
    mag_err: ArrayLike | None,
    epoch: float,
) -> BenkoFit:
    t, y, weights, axis = check_points(time, mag, mag_err)
    f0, fm = to_frequency(f0, "f0").item(), to_frequency(fm, "fm").item()
    epoch = epoch if is_plain(epoch) else axis.days(epoch, "epoch").item()
    if not (0 < fm < f0 < np.inf and all(isinstance(n, Integral) and n >= 1 for n in (n_harmonics, n_terms))):
        raise InputError(
            "the model needs 0 < fm < f0, and whole numbers of at least 1 for n_harmonics and n_terms"
        )
    size = (2 * n_harmonics + 1) * (2 * n_terms + 1)
    if t.size <= size:
        raise InputError(f"{t.size} points cannot determine {size} parameters", "too_few_points")
    if 8 * size * t.size > MAX_MODEL_BYTES:
        raise InputError(
            f"{size} parameters at {t.size} points are over the limit on model size", "too_large"
        )
    root, angles, series = (
        np.sqrt(weights),
        _angles(t - epoch, f0, n_harmonics),
        _series(t - epoch, fm, n_terms),
    )
    shape = form(_linear_start(t - epoch, y, root, f0, fm, n_harmonics, series))

    def parts(parameters: Floats) -> tuple[Floats, Floats, Floats]:
        curves = shape.table(parameters) @ series
        return curves[0], curves[1 : n_harmonics + 1], angles + curves[n_harmonics + 1 :]

    def residual(parameters: Floats) -> Floats:
        trend, amplitude, angle = parts(parameters)
        return root * (trend + (amplitude * np.sin(angle)).sum(axis=0) - y)

    def jacobian(parameters: Floats) -> Floats:
        _, amplitude, angle = parts(parameters)
        by_curve = root * np.vstack([np.ones(t.size), np.sin(angle), amplitude * np.cos(angle)])
        return shape.chain(by_curve[:, None] * series, parameters).T

    result = least_squares(residual, shape.start, jacobian, method="lm", x_scale="jac", max_nfev=500)
    if not result.success:
        raise InputError(f"the parametric fit did not converge in {result.nfev} steps", "fit_failed")
    table = shape.table(result.x)
    mse = float(np.mean(result.fun**2))
    return BenkoFit(
        f0,
        fm,
        epoch,
        table[0],
        table[1 : n_harmonics + 1],
        table[n_harmonics + 1 :],
        result.x.size,
        mse,
        axis,
    )


def _linear_start(
    time: Floats, mag: Floats, root: Floats, f0: float, fm: float, n_harmonics: int, series: Floats
) -> Floats:
    """Fit side peaks, which is linear, and expand the amplitudes and phases that they give.

    A second pass turns with the first harmonic's phase, since k times its swing needs too many side peaks.
    """
    n_terms, k = len(series) // 2, np.arange(1, n_harmonics + 1)[:, None]
    cycle = _series(np.arange(256) / (256 * fm), fm, n_terms)
    expand, swing = np.linalg.pinv(cycle), np.zeros(len(series))
    for _ in range(3):
        waves = carriers(time + swing @ series / (2 * np.pi * f0), f0 * k[:, 0])
        design = (waves[:, None] * series * root).reshape(-1, time.size)
        table = np.linalg.lstsq(design @ design.T, design @ (root * mag), rcond=1e-12)[0].reshape(
            len(waves), -1
        )
        phasors = (table[2::2] + 1j * table[1::2]) @ cycle
        mean = phasors.mean(axis=1, keepdims=True)
        phases = (np.angle(mean) + np.angle(phasors * mean.conj())) @ expand + k * swing
        swing = np.append(0, phases[0, 1:])
    # The size along the mean direction may change sign, as a modulation deeper than 1 does.
    along = np.where(np.real(phasors * mean.conj()) < 0, -1, 1) * np.abs(phasors)
    return np.vstack([table[0], along @ expand, phases])


def _series(time: Floats, fm: float, n_terms: int) -> Floats:
    return carriers(time, fm * np.arange(1, n_terms + 1))


def _angles(time: Floats, f0: float, n_harmonics: int) -> Floats:
    return 2 * np.pi * np.outer(np.arange(1, n_harmonics + 1), f0 * time % 1)
