"""Errors of a modulation whose cycles differ, against runs of cycles that were drawn at random."""

from functools import cache

import numpy as np
import pytest

from blazhko.analysis.data import Data
from blazhko.analysis.modulation.cycles import Cycles
from blazhko.analysis.modulation.nights import Nights
from blazhko.analysis.modulation.regression import BEND_BLOCKS, Block, Regression
from blazhko.analysis.modulation.template import Term

PERIOD, DEPTH, NOISE = 20.0, 0.2, 0.02
DAYS, TRIALS = np.arange(0, 160, 2.0), np.linspace(0.9, 1.1, 801) / PERIOD
ANGLES = 2 * np.pi * np.outer(TRIALS, DAYS)
WAVES = np.stack([np.cos(ANGLES), np.sin(ANGLES)], axis=1)
INVERSES = np.linalg.inv(WAVES @ WAVES.transpose(0, 2, 1))
# Only the points scatter.
VARIANCES = np.array([NOISE**2, *7 * [1e-12]])


def period_and_error(rng, jitter):
    """Of the best sinusoid through one amplitude a night."""
    starts = np.cumsum(PERIOD * rng.normal(1, jitter, 12)) - 2 * PERIOD
    values = rng.normal(DEPTH * np.cos(2 * np.pi * np.interp(DAYS, starts, np.arange(12))), NOISE)
    sums = WAVES @ values
    weights = np.einsum("fab,fb->fa", INVERSES, sums)
    best = (weights * sums).sum(axis=1).argmax()

    data = Data(DAYS, values, np.ones(DAYS.size), np.zeros(DAYS.size, int), 0.0, None)
    nights = Nights.of(data, data.weights, 2.0, 3.0)
    changes, nothing = np.outer([1, 0], data.weights), Block(np.zeros((1, DAYS.size)), 1.0)
    blocks = dict.fromkeys(BEND_BLOCKS, nothing) | {"wave": Block(WAVES[best], 1.0)}
    regression = Regression(nights, changes, np.zeros((1, 1, DAYS.size)), values)
    fit = regression.with_blocks(blocks).fit(VARIANCES, np.array(2 * [VARIANCES]))
    term = Term(TRIALS[best], np.array([weights[best], [0, 0]]), np.zeros((1, 2, 2)))
    formal = NOISE / DEPTH * np.sqrt(2 / DAYS.size) / (2 * np.pi * DAYS.std())
    return 1 / TRIALS[best], Cycles(term, fit).frequency_err(formal) / TRIALS[best] ** 2


@cache
def misses_and_errors(jitter):
    rng = np.random.default_rng(0)
    periods, errors = np.transpose([period_and_error(rng, jitter) for _ in range(150)])
    return np.abs(periods - PERIOD), errors


@pytest.mark.parametrize("jitter", [0.01, 0.04, 0.08])
def test_two_errors_cover_the_mean_period_and_are_no_wider_than_needed(jitter):
    misses, errors = misses_and_errors(jitter)
    assert np.mean(misses < 2 * errors) >= 0.9
    assert np.median(errors) < 2 * np.sqrt(np.mean(misses**2))


def test_cycles_that_are_alike_give_a_sharper_period():
    assert np.median(misses_and_errors(0)[1]) < np.median(misses_and_errors(0.04)[1]) / 3
