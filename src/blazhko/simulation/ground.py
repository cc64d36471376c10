"""Observe a star from the ground: a visit a night as surveys do, or whole nights as observers do."""

import numpy as np

from blazhko.arrays import Floats
from blazhko.instruments import YEAR
from blazhko.lightcurve import LightCurve
from blazhko.simulation.pulsator import Pulsator

Rng = np.random.Generator
START, MEAN_MAG = 2455000.0, 13.0


def survey(
    star: Pulsator, rng: Rng, n_nights: int, noise: float, exposures: int = 1, nightly_error: float = 0.0
) -> LightCurve:
    """Seven seasons. The exposures of one night lie ten minutes apart, and share `nightly_error`."""
    nights = np.sort(rng.choice(np.flatnonzero(np.arange(2400) % YEAR < 220), n_nights, replace=False))
    visits = START + 0.3 + nights + rng.uniform(-0.15, 0.15, n_nights)
    time = (visits[:, None] + np.arange(exposures) / 144).ravel()
    errors = rng.normal(0, noise, time.size) + np.repeat(rng.normal(0, nightly_error, n_nights), exposures)
    mag = MEAN_MAG - 2.5 * np.log10(star.flux(time)) + errors
    return LightCurve(time, mag, np.full(time.size, noise), None, {})


def campaign(star: Pulsator, rng: Rng, n_nights: int, season: int, are_named: bool = True) -> LightCurve:
    """One season of runs of 2 to 8 hours, and up to five more in earlier years.

    Each of two to four observers has a longitude, a zero point, a scale, a cadence and a noise. Each run has
    an offset of its own, and a slope from the changing airmass. With `are_named`, observers are chunks.
    """
    count = int(rng.integers(2, 5))
    midnight, zero_point = rng.uniform(0.3, 0.8, count), rng.normal(0, 0.03, count)
    scale, cadence = rng.normal(1, 0.015, count), rng.uniform(3, 10, count) / 1440
    noise, nightly_error = rng.uniform(0.005, 0.02, count), rng.uniform(0.003, 0.03, count)
    earlier = int(rng.integers(6))
    nights = np.append(
        rng.integers(season, size=n_nights),
        rng.integers(season, size=earlier) - np.rint(YEAR * rng.integers(1, 4, earlier)),
    )
    runs = []
    for night, who in sorted(set(zip(nights, rng.integers(count, size=nights.size), strict=True))):
        reach = rng.uniform(1, 4) / 24
        hour_angle = np.arange(-reach, reach, cadence[who]) + rng.uniform(-0.05, 0.05)
        time = START + night + midnight[who] + hour_angle
        offset = zero_point[who] + nightly_error[who] * (rng.normal() + rng.normal() * 2 * hour_angle)
        runs.append(np.broadcast_arrays(time, rng.normal(offset, noise[who]), who))
    return _joined(star, runs, scale, noise, are_named)


def network(star: Pulsator, rng: Rng, days: int) -> LightCurve:
    """Two to four observers round the globe, each clear on two nights in three. Their runs may overlap."""
    count = int(rng.integers(2, 5))
    midnight = (np.arange(count) / count + rng.uniform(-0.08, 0.08, count)) * rng.uniform(0.6, 1)
    noise, runs = rng.uniform(0.005, 0.015, count), []
    for who in range(count):
        nightly_error, cadence = rng.uniform(0.005, 0.025), rng.uniform(4, 10) / 1440
        for night in np.flatnonzero(rng.random(days) < 2 / 3):
            reach = rng.uniform(2, 4) / 24
            time = (
                START + night + midnight[who] + np.arange(-reach, reach, cadence) + rng.uniform(-0.03, 0.03)
            )
            offset = rng.normal(rng.normal(0, nightly_error), noise[who], time.size)
            runs.append(np.broadcast_arrays(time, offset, who))
    return _joined(star, runs, rng.normal(1, 0.015, count), noise, are_named=True)


def _joined(
    star: Pulsator, runs: list[tuple[Floats, ...]], scale: Floats, noise: Floats, are_named: bool
) -> LightCurve:
    """Each run has its times, what is added to the star's magnitudes, and its observer's number."""
    points = np.hstack(runs)
    time, offset, who = points[:, np.argsort(points[0])]
    observer = who.astype(int)
    mag = MEAN_MAG + offset - 2.5 * scale[observer] * np.log10(star.flux(time))
    names = np.char.add("observer ", observer.astype(str))
    return LightCurve(time, mag, noise[observer], names if are_named else None, {})
