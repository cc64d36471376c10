"""Put a modulation into the model as swings, and measure it there.

All harmonics share a depth and a phase swing. The lowest may each depart from those, as far as the data
show it, so the first harmonic gets its own values where they can be had and the shared ones otherwise.
"""

from dataclasses import dataclass, replace

import numpy as np

from blazhko.analysis.data import Data
from blazhko.analysis.fitting.problem import Fitted, Problem
from blazhko.analysis.modulation.result import Component
from blazhko.arrays import Floats
from blazhko.model.swing import Swing, envelope_and_turn

OWN_HARMONICS = 3
# By how much a harmonic is expected to depart, as a share of the modulation.
DEPARTURE = 0.4
# A weak prior on the shared depth and swing, and on the frequency in cycles over the span.
SHARED_PRIOR, FREQUENCY_PRIOR = 1.0, 0.5
N_STEPS = 4
# A swing's terms are the cosine and sine of depth and of phase: shared, then for each own harmonic.
_SHAPE = (1 + OWN_HARMONICS, 2, 2)
_SIZE = int(np.prod(_SHAPE)) + 1  # and last the frequency, in cycles over the span


@dataclass(frozen=True)
class Held:
    """`amplitude` and `phase` describe the first harmonic, with a component for each swing."""

    fitted: Fitted
    amplitude: list[Component]
    phase: list[Component]


def hold(data: Data, fitted: Fitted, modulations: list[tuple[float, float]]) -> Held:
    """`modulations` are frequencies with their false-alarm probabilities. Gauss-Newton, from no swing."""
    start = np.zeros((len(modulations), _SIZE))
    start[:, -1] = [frequency * data.span for frequency, _ in modulations]
    terms = start.copy()
    problem = Problem(data, replace(fitted.plan, swings=_swings(data, fitted, terms)))
    fitted = problem.fit()
    for _ in range(N_STEPS):
        change, covariance, edf = _step(problem, fitted, terms - start, _priors(terms))
        terms += change
        swings = _swings(data, fitted, terms, covariance, edf)
        problem = Problem(data, replace(fitted.plan, swings=swings))
        fitted = problem.fit()
    components = [
        [
            _component(data, terms, covariance, number, quantity, chance)
            for number, (_, chance) in enumerate(modulations)
        ]
        for quantity in (0, 1)
    ]
    return Held(fitted, *components)


def _to_harmonics(n_harmonics: int) -> Floats:
    """(K, 1 + own): each harmonic's sum of the shared terms and its own."""
    return np.column_stack([np.ones(n_harmonics), np.eye(n_harmonics, OWN_HARMONICS)])


def _swings(
    data: Data, fitted: Fitted, terms: Floats, covariance: Floats | None = None, edf: float = 0.0
) -> tuple[Swing, ...]:
    summing, swings = _to_harmonics(fitted.plan.n_harmonics), []
    k = np.arange(1, len(summing) + 1)
    for number, own in enumerate(terms):
        depth, phase = np.einsum("kt,tqw->qkw", summing, own[:-1].reshape(_SHAPE))
        variance = np.zeros(k.size)
        if covariance is not None:
            block = covariance[number, :-1, number, :-1].reshape(_SHAPE + _SHAPE)
            of_depth, of_phase = np.einsum("kt,tqwuqw,ku->qk", summing, block, summing) / 2
            variance = (of_depth + k**2 * of_phase) / 2
        swings.append(Swing(own[-1] / data.span, depth, phase, variance, edf / len(terms)))
    return tuple(swings)


def _priors(terms: Floats) -> Floats:
    priors = np.empty_like(terms)
    priors[:, 4:-1] = DEPARTURE * np.sqrt((terms[:, :4] ** 2).mean(axis=1, keepdims=True)) + 1e-6
    priors[:, :4], priors[:, -1] = SHARED_PRIOR, FREQUENCY_PRIOR
    return priors


def _step(problem: Problem, fitted: Fitted, moved: Floats, priors: Floats) -> tuple[Floats, Floats, float]:
    """The change of the terms, their covariance and their edf, with the splines free to adjust."""
    columns, weights = _derivatives(problem, fitted), problem.weights
    coupling = problem.design.project((weights * columns).T)
    absorbed = problem.system.factorise(fitted.solution.tau).solve(coupling).reshape(-1, len(columns))
    information = (weights * columns) @ columns.T - coupling.reshape(absorbed.shape).T @ absorbed
    variance = fitted.solution.sigma2
    precision = variance / priors.ravel() ** 2
    inverse = np.linalg.inv(information + np.diag(precision))
    change = inverse @ (columns @ (weights * fitted.residual) - precision * moved.ravel())
    covariance = variance * inverse.reshape(moved.shape + moved.shape)
    return change.reshape(moved.shape), covariance, float(np.trace(inverse @ information))


def _derivatives(problem: Problem, fitted: Fitted) -> Floats:
    """(terms, n): the change of the model with each term."""
    data, plan = problem.data, fitted.plan
    time, count = data.time - data.epoch, plan.n_harmonics
    curves = replace(fitted.model, swings=()).weights_at(data.time, slice(1, 2 * count + 1))
    carriers = problem.design.waves[1 : 2 * count + 1]
    harmonics = (curves[::2] - 1j * curves[1::2]) * (carriers[::2] + 1j * carriers[1::2])
    envelope = envelope_and_turn(plan.swings, time)[0]
    by_depth = harmonics.real / np.where(np.abs(envelope) < 1e-6, 1e-6, envelope)
    by_phase = -np.arange(1, count + 1)[:, None] * harmonics.imag
    shapes = np.einsum("kt,qkn->tqn", _to_harmonics(count), np.array([by_depth, by_phase]))
    rows = []
    for swing in plan.swings:
        cos, sin = waves = swing.waves(time)
        slopes = 2 * np.pi * time / data.span * np.array([-sin, cos])
        by_frequency = (by_depth * (swing.depth @ slopes) + by_phase * (swing.phase @ slopes)).sum(axis=0)
        rows += [(shapes[:, :, None] * waves).reshape(-1, time.size), by_frequency]
    return np.vstack(rows)


def _component(
    data: Data, terms: Floats, covariance: Floats, number: int, quantity: int, chance: float
) -> Component:
    """The first harmonic's sinusoid in depth (`quantity` 0) or in phase (1)."""
    shared_and_first = np.zeros((2, *_SHAPE))
    shared_and_first[:, :2, quantity] = np.eye(2)[:, None]
    picking = shared_and_first.reshape(2, -1)
    own = covariance[number, :, number]
    (a, b), pair = picking @ terms[number, :-1], picking @ own[:-1, :-1] @ picking.T
    size = np.hypot(a, b) + 1e-300
    along, across = (np.sqrt(v @ pair @ v) for v in np.array([[a, b], [-b, a]]) / size)
    frequency, frequency_err = terms[number, -1] / data.span, np.sqrt(own[-1, -1]) / data.span
    return Component(frequency, frequency_err, size, along, np.arctan2(b, a), across / size, chance, True)
