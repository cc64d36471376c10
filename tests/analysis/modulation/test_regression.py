"""The nightly equations against generalised least squares with whole matrices."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from blazhko.analysis.data import Data
from blazhko.analysis.modulation.nights import Nights
from blazhko.analysis.modulation.periodogram import Band, Periodogram, Scores, sinusoid_series
from blazhko.analysis.modulation.regression import BEND_BLOCKS, Block, NoiseFit, Regression

VARIANCES = np.array([0.01, 4e-4, 2e-4, 0.1, 0.2, 0.03, 0.02, 0.005, 0.8, 0.002, 0.05, 1e-3, 0.1])


def sample(seed, n_nights=40):
    """Nights of one point, of a few, and of many, which are of two kinds. Two observers take turns."""
    rng = np.random.default_rng(seed)
    days = np.sort(rng.choice(4 * n_nights, n_nights, replace=False))
    time = np.concatenate([day + 0.01 * np.arange(rng.choice([1, 3, 25])) for day in days])
    weights, angle = rng.uniform(0.5, 2, time.size), 2 * np.pi * 1.83 * time
    nights = Nights.of(Data(time, 0 * time, weights, np.zeros(time.size, int), 0.0, None), weights, 1.83, 3.0)
    nights = replace(nights, is_unbroken=np.arange(n_nights) % 3 == 0)
    changes = np.array([np.sin(angle), np.cos(angle), np.ones(time.size)])
    blocks = {
        "constants": Block(changes, 10.0),
        **{
            name: Block(row[None] * time / time[-1], 1.0)
            for name, row in zip(BEND_BLOCKS, changes, strict=False)
        },
    }
    own = nights.at_points(
        rng.normal(0, 0.1, (3, n_nights)) + rng.normal(0, 0.05, (3, n_nights)).cumsum(axis=1)
    )
    values = (own * changes).sum(axis=0) + rng.normal(0, 0.1 / np.sqrt(weights))
    is_own = np.arange(time.size) % 2 == np.arange(2)[:, None, None]
    return Regression(nights, changes[:2], is_own * [changes[2], time % 1], values).with_blocks(blocks)


def shared_in_nights(regression, variances):
    nights, changes = regression.nights, regression.changes
    centres = nights.at_points(nights.centres)
    of_point = np.where(nights.at_points(nights.is_unbroken)[:, None], variances[9:], variances[5:9])
    of_point = of_point[:, [0, 1, 2, 3, 2, 3]]
    return (centres[:, None] == centres) * (changes.T * of_point @ changes)


def covariance(regression, variances):
    nights, changes = regression.nights, regression.changes
    centres = nights.at_points(nights.centres)
    walked = np.minimum.outer(centres, centres) - nights.centres[0] + nights.span
    total = np.diag(variances[0] / nights.weights)
    total += shared_in_nights(regression, variances)
    total += walked * (changes[:2].T * variances[1:3] @ changes[:2])
    for block, variance in zip(regression.blocks.values(), [100, *variances[3:5]], strict=True):
        total += variance * block.columns.T @ block.columns
    return total


def deviance(regression, variances):
    total, values = covariance(regression, variances), regression.values
    constant = np.log(regression.nights.weights).sum()
    return values @ np.linalg.solve(total, values) + np.linalg.slogdet(total)[1] + constant


@pytest.mark.parametrize("seed", range(3))
def test_the_likelihood_and_the_coefficients(seed):
    regression = sample(seed)
    fit, columns = NoiseFit(regression, VARIANCES), regression.blocks["constants"].columns
    assert fit.deviance == pytest.approx(deviance(regression, VARIANCES), abs=1e-4)
    gain = 100 * columns @ np.linalg.inv(covariance(regression, VARIANCES))
    assert_allclose(fit["constants"], gain @ regression.values, atol=1e-6)
    assert_allclose(fit.covariance("constants"), 100 * (np.eye(3) - gain @ columns.T), atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_the_fitted_noise_is_at_the_top_of_the_likelihood(seed):
    regression = sample(seed)
    fit = regression.fit(VARIANCES, np.outer([1e-6, 1e4], VARIANCES))
    for change in (*np.eye(VARIANCES.size), *-np.eye(VARIANCES.size)):
        assert deviance(regression, fit.variances * 1.5**change) > fit.deviance - 0.2


def dense_gain(regression, frequency, used):
    nights = regression.nights
    angle = 2 * np.pi * frequency * nights.at_points(nights.centres)
    columns = (regression.changes[:2, None] * [np.cos(angle), np.sin(angle)]).reshape(4, -1)[:, used]
    weighted = columns @ np.linalg.inv(covariance(regression, VARIANCES)[np.ix_(used, used)])
    sums = weighted @ regression.values[used]
    return sums @ np.linalg.solve(weighted @ columns.T, sums)


def test_the_gain_of_a_sinusoid_with_all_nights_and_without_one():
    regression, frequencies = sample(0), np.array([0.02, 0.11, 0.3])
    nights = regression.nights
    scores = Scores(NoiseFit(regression, VARIANCES), sinusoid_series(nights, frequencies))
    night = nights.at_points(np.arange(nights.starts.size))
    assert_allclose(scores.values, [dense_gain(regression, f, night >= 0) for f in frequencies], rtol=1e-5)
    # This leaves out that the night also helps to fit the walk and the columns.
    without = [[dense_gain(regression, f, night != n) for f in frequencies] for n in range(0, 40, 4)]
    assert np.abs(scores.without_each_night()[::4] - without).mean() < 0.3


def test_the_periodogram_follows_the_exact_gains():
    regression = sample(1, n_nights=120)
    fit, band = NoiseFit(regression, VARIANCES), Band(regression.nights, 0.01, 0.33)
    periodogram, inside = Periodogram(band, fit), band.holds(band.grid.frequency)
    exact = Scores(fit, sinusoid_series(regression.nights, periodogram.frequency[inside])).values
    assert np.corrcoef(exact, periodogram.power[inside])[0, 1] > 0.95
    assert periodogram.power[inside].mean() == pytest.approx(exact.mean(), rel=0.1)


def test_the_false_alarm_probability_against_noise_drawn_from_the_model():
    regression, rng = sample(2, n_nights=100), np.random.default_rng(0)
    nights, root = regression.nights, np.linalg.cholesky(covariance(regression, VARIANCES))
    band, chances = Band(nights, 0.01, 0.33), []
    for _ in range(300):
        of_star, *weather = np.split(regression.changes, 3)
        noise = Regression(nights, of_star, np.array(weather), root @ rng.normal(size=len(root)))
        fit = NoiseFit(noise.with_blocks(regression.blocks), VARIANCES)
        peaks = Periodogram(band, fit).peaks(band.holds(band.grid.frequency), 5)
        chances.append(min(map(band.false_alarm, Scores(fit, sinusoid_series(nights, peaks)).values, peaks)))
    assert 0.05 < np.mean(np.array(chances) < 0.1) < 0.15


def test_the_share_of_a_wave_that_the_nights_leave():
    regression, frequencies = sample(0), np.array([0.1, 1.83, 3.0, 9.0])
    nights, of_nights = regression.nights, shared_in_nights(regression, VARIANCES) / VARIANCES[0]
    precision = np.linalg.inv(np.diag(1 / nights.weights) + of_nights)
    waves = np.exp(2j * np.pi * np.outer(frequencies, nights.time))
    dense = np.diag(waves.conj() @ precision @ waves.T).real / nights.weights.sum()
    assert_allclose(NoiseFit(regression, VARIANCES).share_left_of_waves(frequencies), dense)
