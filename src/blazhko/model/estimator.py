"""The estimator of Motta, Soto & Catelan (2022), behind one validating front."""

from functools import cached_property
from numbers import Integral
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from blazhko.arrays import Floats, filled
from blazhko.errors import InputError
from blazhko.model.axes import principal_axes, turn_back
from blazhko.model.banded import BlockBand
from blazhko.model.basis import Basis
from blazhko.model.curves import Curves, Model
from blazhko.model.design import Design, carriers, check_size
from blazhko.model.smoothing import tune
from blazhko.model.system import Solution, System
from blazhko.quantities import TimeAxis, to_frequency, to_magnitudes, to_times


class Fit:
    """What `fit` returns. Errors are the paper's parametric ones: they leave out the smoothing bias."""

    def __init__(
        self,
        time: Floats,
        axis: TimeAxis,
        frequencies: Floats,
        system: System,
        solution: Solution,
        rotation: Floats | None = None,
    ) -> None:
        self._time, self._axis, self._system, self._solution = time, axis, system, solution
        self._rotation, coefficients = rotation, solution.coefficients
        self._model = Model(
            system.basis, frequencies, coefficients if rotation is None else coefficients @ rotation.T
        )
        self.frequencies = frequencies
        self.tau = solution.tau
        self.n_parameters = solution.coefficients.size
        self.edf, self.mse, self.sigma2 = solution.edf, solution.mse, solution.sigma2

    def __repr__(self) -> str:
        return f"<Fit of {self._time.size} points: edf {self.edf:.1f}, MSE {self.mse:.3g}>"

    @cached_property
    def aic(self) -> float:
        """MSE + 2·edf·σ₀²/N, where σ₀² is the MSE of the unpenalised fit."""
        return self._solution.paper_aic(self._system.unpenalised_mse())

    def predict(self, t: ArrayLike) -> Floats:
        """The model at any times: among the data, in gaps or past the ends."""
        return self._model.predict(self._axis.days(t))

    def standard_error(self, t: ArrayLike) -> Floats:
        """One standard deviation of `predict(t)`."""
        return self._model.standard_error(self._axis.days(t), self._covariance)

    def curves(self, t: ArrayLike | None = None) -> Curves:
        """The trend and the weights of each cosine and sine, by default at the times of the data."""
        return self._model.curves(self._time if t is None else self._axis.days(t), self._covariance)

    @cached_property
    def _covariance(self) -> BlockBand:
        covariance = self._system.covariance(self._solution)
        return covariance if self._rotation is None else turn_back(covariance, self._rotation)


def fit(
    time: ArrayLike,
    mag: ArrayLike,
    frequencies: ArrayLike,
    *,
    n_splines: int,
    tau: ArrayLike | Literal["axes"] | None,
    degree: int = 3,
    penalty_order: int = 1,
    mag_err: ArrayLike | None = None,
) -> Fit:
    """Fit a trend, and a cosine and sine for each frequency, all with penalised B-spline weights.

    Parameters
    ----------
    time, mag : (N,) days and magnitudes, in any order. A `Time` or a `Quantity` is converted.
    frequencies : (K,) cycles a day.
    n_splines : J, the B-splines of each curve, on even knots from the first time to the last.
    tau : one penalty, or 2K + 1 of them (trend, cos 1, sin 1, …). None takes one for each
        frequency from the data, as `analyze` does. "axes" takes two, along and across the direction in
        which that frequency's weights vary most, which suits a modulation mainly of amplitude.
    degree, penalty_order : of the splines, and of the differences of their coefficients.
    mag_err : (N,) gives weights 1/mag_err², scaled to a mean of 1 so that τ keeps its meaning.

    Raises InputError if the arguments are unsound or the data do not determine the model.

    >>> t = np.linspace(0, 50, 2000)
    >>> result = fit(t, (1 + t / 100) * np.sin(4 * np.pi * t), [2.0], n_splines=8, tau=0.001)
    >>> result.curves([25.0]).amplitude.round(3)
    array([[1.25]])

    Reference: Motta, Soto & Catelan 2022, ApJ 925, 73, section 4.
    """
    t, y, weights, axis = check_points(time, mag, mag_err)
    waves_at = _vector("frequencies", np.atleast_1d(to_frequency(frequencies, "frequencies")))
    n_curves = 2 * waves_at.size + 1
    if (waves_at <= 0).any():
        raise InputError("frequencies must be positive")
    _check_whole("degree", degree, 0)
    _check_whole("penalty_order", penalty_order, 1)
    _check_whole("n_splines", n_splines, max(degree, penalty_order) + 1)
    by_axes = isinstance(tau, str) and tau == "axes"
    penalties = None if tau is None or by_axes else _penalties(tau, n_curves)

    basis = Basis(float(t.min()), float(t.max()), int(n_splines), int(degree), int(penalty_order))
    check_size(basis, n_curves)
    order = np.argsort(t, kind="stable")
    waves, sorted_weights = carriers(t[order], waves_at), weights[order]
    system = System.build(Design(t[order], waves, basis), y[order], sorted_weights)
    solution = tune(system) if penalties is None else system.solve(penalties)
    if not by_axes:
        return Fit(t, axis, waves_at, system, solution)
    rotation = principal_axes(solution.coefficients, basis.penalty_order)
    system = System.build(Design(t[order], rotation.T @ waves, basis), y[order], sorted_weights)
    return Fit(t, axis, waves_at, system, tune(system, solution.tau, paired=False), rotation)


def check_points(
    time: ArrayLike, mag: ArrayLike, mag_err: ArrayLike | None
) -> tuple[Floats, Floats, Floats, TimeAxis]:
    """Days, magnitudes, weights with a mean of 1, and the system that the days are in."""
    times, brightness = to_times(time), to_magnitudes(mag, mag_err)
    t, y = _vector("time", times.days), _vector("mag", brightness.value)
    errors = np.ones_like(t) if brightness.error is None else _vector("mag_err", brightness.error)
    if not t.size == y.size == errors.size:
        raise InputError(f"time has {t.size} values, but mag has {y.size} and mag_err {errors.size}")
    if t.size < 2 or t.min() == t.max():
        raise InputError("the fit needs at least two different times", "too_few_points")
    if (errors <= 0).any():
        raise InputError("mag_err must be positive")
    return t, y, relative_weights(errors), TimeAxis(times.zero, float(t.min()), float(t.max()))


def relative_weights(errors: Floats) -> Floats:
    weights = (errors.min() / errors) ** 2
    return weights / weights.mean()


def _vector(name: str, values: ArrayLike) -> Floats:
    array = filled(values)
    if array.ndim != 1:
        raise InputError(f"{name} must be one-dimensional, not of shape {array.shape}")
    if (bad := np.flatnonzero(~np.isfinite(array))).size:
        raise InputError(f"{name} has {bad.size} values that are masked or not finite, first at {bad[0]}")
    return array


def _check_whole(name: str, value: object, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def _penalties(tau: ArrayLike, n_curves: int) -> Floats:
    values = _vector("tau", np.atleast_1d(tau))
    if values.size not in (1, n_curves) or (values < 0).any():
        raise InputError(f"tau must be one or {n_curves} numbers (trend, cos 1, sin 1, …), none negative")
    return np.broadcast_to(values, n_curves).copy()
