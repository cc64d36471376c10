"""The spline model fitted together with a scale and an offset for each chunk.

A chunk records level + offset + scale·(μ(t) − level), where μ is the spline model.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag, null_space

from blazhko.arrays import Floats, Ints
from blazhko.model.basis import Basis
from blazhko.model.curves import Model
from blazhko.model.design import Design, carriers, check_size
from blazhko.model.smoothing import tune
from blazhko.model.system import Solution, System

# Weak priors, which matter only for a chunk that the data do not tie to its neighbours.
SCALE_PRIOR, OFFSET_PRIOR = 0.05, 0.3


@dataclass(frozen=True)
class Data:
    """Sorted points. Weights have a mean of 1, `chunk` counts from 0, and `cadence` is Δ if there is one."""

    time: Floats
    mag: Floats
    weights: Floats
    chunk: Ints
    epoch: float
    cadence: float | None

    @cached_property
    def level(self) -> float:
        return float(np.median(self.mag))

    @property
    def span(self) -> float:
        return float(self.time[-1] - self.time[0])

    @property
    def n_chunks(self) -> int:
        return int(self.chunk.max()) + 1

    @cached_property
    def chunk_levels(self) -> Floats:
        return np.array([np.median(self.mag[self.chunk == c]) for c in range(self.n_chunks)])

    def weights_without(self, outliers: Ints) -> Floats:
        weights = self.weights.copy()
        weights[outliers] = 0
        return weights


@dataclass(frozen=True)
class Steps:
    scale: Floats
    offset: Floats
    scale_err: Floats
    offset_err: Floats

    @classmethod
    def first_guess(cls, data: Data) -> "Steps":
        levels, zeros = data.chunk_levels, np.zeros(data.n_chunks)
        return cls(zeros + 1, levels - np.average(levels, weights=np.bincount(data.chunk)), zeros, zeros)

    def remove(self, mag: Floats, chunk: Ints, level: float) -> Floats:
        return level + (mag - level - self.offset[chunk]) / self.scale[chunk]

    def apply(self, mag: Floats, chunk: Ints, level: float) -> Floats:
        return level + self.offset[chunk] + self.scale[chunk] * (mag - level)


@dataclass(frozen=True)
class Plan:
    """Everything that defines a fit. The first `n_harmonics` frequencies are f0, 2f0, …

    `shrinkage` is σ² over the prior variance of each curve. It keeps harmonics that fold onto each
    other apart.
    """

    frequencies: Floats
    n_harmonics: int
    basis: Basis
    tau: Floats | None
    tau_pinned: bool
    shrinkage: Floats
    steps: Steps
    outliers: Ints

    @property
    def f0(self) -> float:
        return float(self.frequencies[0])


@dataclass(frozen=True)
class Fitted:
    """`residual` is of the magnitudes with their steps removed, at every point."""

    plan: Plan
    solution: Solution
    model: Model
    residual: Floats


class Problem:
    """The normal equations of a plan. They stay valid while only τ and the steps change."""

    def __init__(self, data: Data, plan: Plan, waves: Floats | None = None) -> None:
        check_size(plan.basis, 2 * plan.frequencies.size + 1)
        self.data, self.plan = data, plan
        self.weights = data.weights_without(plan.outliers)
        waves = carriers(data.time - data.epoch, plan.frequencies) if waves is None else waves
        self.design = Design(data.time, waves[: 2 * plan.frequencies.size + 1], plan.basis)
        self.system = System.build(
            self.design, self._corrected(), self.weights, plan.shrinkage / plan.basis.n_splines
        )

    def fit(self, rounds: int = 1) -> Fitted:
        """Update the steps and τ in turn."""
        if self.plan.tau is None:
            self._solve()
        for _ in range(rounds if self.data.n_chunks > 1 else 1):
            if self.data.n_chunks > 1:
                self._update_steps()
            solution = self._solve()
        return self.fitted(solution)

    def fitted(self, solution: Solution) -> Fitted:
        model = Model(self.plan.basis, self.plan.frequencies, solution.coefficients, self.data.epoch)
        return Fitted(
            self.plan, solution, model, self._corrected() - self.design.evaluate(solution.coefficients)
        )

    def _corrected(self) -> Floats:
        return self.plan.steps.remove(self.data.mag, self.data.chunk, self.data.level)

    def _solve(self) -> Solution:
        tau = self.plan.tau
        solution = (
            self.system.solve(tau) if self.plan.tau_pinned and tau is not None else tune(self.system, tau)
        )
        self.plan = replace(self.plan, tau=solution.tau)
        return solution

    def _update_steps(self) -> None:
        """Gauss-Newton on the Schur complement: the splines are free to follow each change of a step."""
        assert self.plan.tau is not None
        data, n_chunks = self.data, self.data.n_chunks
        factor = self.system.factorise(self.plan.tau)
        # A common scale or offset belongs to the splines, so the steps keep a weighted mean of zero.
        contrasts = null_space(np.bincount(data.chunk)[None, :].astype(float))
        free = block_diag(contrasts, contrasts)
        precision = np.repeat([SCALE_PRIOR**-2, OFFSET_PRIOR**-2], n_chunks)
        expected, information = Steps.first_guess(data).offset, None
        for _ in range(4):
            model = self.system.level + self.design.evaluate(factor.solve(self.system.rhs))
            signal, residual = model - data.level, self._corrected() - model
            variance = float(self.weights @ residual**2) / self.system.n_points + 1e-18
            if information is None:
                shared, own = self._step_columns(signal)
                absorbed = factor.solve(shared).reshape(-1, 2 * n_chunks)
                information = own - shared.reshape(absorbed.shape).T @ absorbed
            steps = self.plan.steps
            score = np.concatenate([self._sums(residual * signal), self._sums(residual)])
            score -= variance * precision * np.concatenate([np.log(steps.scale), steps.offset - expected])
            inverse = free @ np.linalg.solve(
                free.T @ (information + np.diag(variance * precision)) @ free, free.T
            )
            change, error = inverse @ score, np.sqrt(variance * np.abs(np.diag(inverse)))
            scale = steps.scale * np.exp(np.clip(change[:n_chunks], -0.5, 0.5))
            offset = steps.offset + steps.scale * change[n_chunks:]
            self.plan = replace(
                self.plan, steps=Steps(scale, offset, scale * error[:n_chunks], error[n_chunks:])
            )
            self.system = self.system.with_values(self.design, self._corrected(), self.weights)
            if np.abs(change).max() < 1e-3:
                break

    def _sums(self, values: Floats) -> Floats:
        return np.bincount(self.data.chunk, self.weights * values).astype(float)

    def _step_columns(self, signal: Floats) -> tuple[Floats, Floats]:
        """XᵀWZ and ZᵀWZ, where Z holds each chunk's signal and then each chunk's constant."""
        n_chunks = self.data.n_chunks
        shared = np.empty((*self.system.rhs.shape, 2 * n_chunks))
        for c in range(n_chunks):
            members = np.flatnonzero(self.data.chunk == c)
            part = slice(members[0], members[-1] + 1)
            weights = self.weights[part] * (self.data.chunk[part] == c)
            shared[..., c] = self.design.project(weights * signal[part], part.start)
            shared[..., n_chunks + c] = self.design.project(weights, part.start)
        squares, sums, counts = (np.diag(self._sums(signal**power)) for power in (2, 1, 0))
        return shared, np.block([[squares, sums], [sums, counts]])
