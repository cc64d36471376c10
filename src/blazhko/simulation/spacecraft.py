"""Observe a star as Kepler and TESS do, with the faults of their simple aperture photometry.

A detector records gain·star + added light. Every fault here changes one of the two.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from blazhko.arrays import Floats, Ints
from blazhko.instruments import KEPLER_LONG_CADENCE, KEPLER_QUARTER, TESS_ORBIT
from blazhko.lightcurve import LightCurve
from blazhko.simulation.pulsator import Pulsator

Rng = np.random.Generator
TESS_LONG_CADENCE = 1 / 48
# The barycentric correction swings by this much over a year, in days.
LIGHT_TIME = 200 / 86400


@dataclass(frozen=True)
class Schedule:
    """When a mission looked. `visit` numbers each time's quarter or sector."""

    mission: str
    time: Floats
    visit: Ints
    exposure: float

    @property
    def resumptions(self) -> Floats:
        """The first time after each break."""
        return self.time[np.diff(self.time, prepend=-np.inf) > 0.5]


@dataclass(frozen=True)
class Faults:
    """The largest size of each fault, as a share of the star's mean flux."""

    crowding: tuple[float, float] = (0.0, 0.0)  # the range of the neighbours' light, which goes by season
    drift: float = 0.0  # of the neighbours' light within a visit
    loss: float = 0.0  # of the star's light within a visit
    ramp: float = 0.0  # while the telescope cools after a break
    jump: float = 0.0  # a damaged pixel, about once in a quarter
    stray_light: float = 0.0  # TESS's, each orbit
    glitch: float = 0.0  # a bump of hours, about once in two months
    outliers: float = 0.0  # their share of the points
    transit: tuple[float, float, float] | None = None  # a neighbour's: period, depth, duration in days


ORDINARY_FAULTS = Faults((0.0, 0.2), 0.01, 0.02, 0.003, 0.005, 0.01, 0.05, 0.001)


def kepler(span: float, rng: Rng) -> Schedule:
    clock = np.arange(0, span, KEPLER_LONG_CADENCE)
    keep = rng.random(clock.size) > 0.03
    for month, end in enumerate(np.arange(0, span, KEPLER_QUARTER / 3)[1:], 1):
        is_roll = month % 3 == 0
        keep &= (clock < end - (rng.uniform(1, 3) if is_roll else rng.uniform(0.6, 1))) | (clock >= end)
    for safe_mode in rng.uniform(0, span, rng.poisson(span / 365)):
        keep &= (clock < safe_mode) | (clock > safe_mode + rng.uniform(2, 8))
    clock = clock[keep]
    quarter = 1 + (clock // KEPLER_QUARTER).astype(np.int64)
    return Schedule("Kepler", _barycentric(131.5 + clock, rng), quarter, KEPLER_LONG_CADENCE)


def tess(sectors: Sequence[int], rng: Rng, cadence: float = TESS_LONG_CADENCE) -> Schedule:
    """A sector is two orbits, each cut short by a downlink. 27 sectors make two years."""
    times, visits = [], []
    for sector in sectors:
        for orbit in (2 * sector, 2 * sector + 1):
            first = round(orbit * TESS_ORBIT / cadence)
            steps = first + np.arange(int((TESS_ORBIT - rng.uniform(0.8, 2.5)) / cadence))
            times.append(1298 + cadence * steps[rng.random(steps.size) > 0.01])
            visits.append(np.full(times[-1].size, sector))
    return Schedule("TESS", _barycentric(np.concatenate(times), rng), np.concatenate(visits), cadence)


def observe(star: Pulsator, schedule: Schedule, faults: Faults, noise: float, rng: Rng) -> LightCurve:
    """`noise` is that of the mean flux; it grows as the root of the flux."""
    flux = _gain(schedule, faults, rng) * star.flux(schedule.time, schedule.exposure)
    flux += _added_light(schedule, faults, rng)
    error = noise * np.sqrt(flux)
    scatter = rng.normal(size=flux.size)
    hits = rng.random(flux.size) < faults.outliers
    scatter[hits] += rng.uniform(10, 100, hits.sum())
    prefix = "Q" if schedule.mission == "Kepler" else "S"
    chunk = np.char.add(prefix, schedule.visit.astype(str))
    return _as_read(schedule.time, flux + error * scatter, error, chunk, schedule.mission)


def inject(star: Pulsator, host: LightCurve, added_share: float, crowding: float) -> LightCurve:
    """The star under the real systematics of `host`, a light curve of a constant star.

    `added_share` of the host's variation is taken as added light, and the rest as a change of gain.
    """
    assert host.mag_err is not None and host.chunk is not None
    variation = 10 ** (-0.4 * host.mag) - 1
    flux = (1 + (1 - added_share) * variation) * star.flux(host.time, float(np.median(np.diff(host.time))))
    flux += crowding + added_share * variation
    return _as_read(host.time, flux, host.mag_err / 1.0857, host.chunk, host.meta["mission"])


def _as_read(time: Floats, flux: Floats, error: Floats, chunk: np.ndarray, mission: str) -> LightCurve:
    """Magnitudes about each chunk's median, as from the mission's files."""
    mag = -2.5 * np.log10(flux)
    for label in np.unique(chunk):
        mag[chunk == label] -= np.median(mag[chunk == label])
    meta = {"mission": mission, "relative": True, "barycentric": True}
    return LightCurve(time, mag, 1.0857 * error / flux, chunk, meta)


def _barycentric(clock: Floats, rng: Rng) -> Floats:
    return clock + LIGHT_TIME * np.sin(2 * np.pi * (clock / 365.25 + rng.random()))


def _gain(schedule: Schedule, faults: Faults, rng: Rng) -> Floats:
    time = schedule.time
    gain = 1 + _drifts(schedule, faults.loss, rng)
    for start in schedule.resumptions:
        gain -= faults.ramp * rng.uniform(0.3, 1) * _decay(time - start, rng.uniform(0.5, 2))
    for start in _random_times(schedule, every=KEPLER_QUARTER, rng=rng):
        same_visit = schedule.visit == schedule.visit[np.searchsorted(time, start)]
        healing = 0.5 + 0.5 * _decay(time - start, rng.uniform(0.5, 3))
        gain -= faults.jump * rng.uniform(0.2, 1) * healing * (same_visit & (time >= start))
    return gain


def _added_light(schedule: Schedule, faults: Faults, rng: Rng) -> Floats:
    time = schedule.time
    # Kepler rolls through four attitudes a year, while each TESS sector has its own.
    attitude = schedule.visit % 4 if schedule.mission == "Kepler" else schedule.visit
    light = rng.uniform(*faults.crowding, attitude.max() + 1)[attitude] + _drifts(schedule, faults.drift, rng)
    if schedule.mission == "TESS":
        orbit = (time - 1298) / TESS_ORBIT
        earthshine = np.sin(2 * np.pi * (orbit + rng.random())) + np.exp((orbit % 1 - 0.9) / 0.08)
        strength = rng.uniform(0.3, 1, attitude.max() + 1)[attitude]
        light += faults.stray_light * strength * earthshine
    for centre in _random_times(schedule, every=60, rng=rng):
        height = faults.glitch * 10 ** rng.uniform(-1.3, 0) * rng.choice([-1, 1])
        light += height * np.exp(-0.5 * ((time - centre) / rng.uniform(0.03, 0.3)) ** 2)
    if faults.transit:
        period, depth, duration = faults.transit
        from_centre = np.abs((time / period + rng.random()) % 1 - 0.5) * period
        light -= depth * np.clip(5 * (1 - 2 * from_centre / duration), 0, 1)
    return light


def _drifts(schedule: Schedule, size: float, rng: Rng) -> Floats:
    """A bent slope in each visit that changes by up to `size` from end to end."""
    drift = np.zeros(schedule.time.size)
    for visit in np.unique(schedule.visit):
        time = schedule.time[schedule.visit == visit]
        bent = np.sin(rng.uniform(1, 3) * (time - time[0]) / max(np.ptp(time), 25) + rng.uniform(0, 6.3))
        drift[schedule.visit == visit] = size * rng.uniform(0.3, 1) * (bent - bent.mean()) / np.ptp(bent)
    return drift


def _decay(elapsed: Floats, time_scale: float) -> Floats:
    return np.exp(-np.abs(elapsed) / time_scale) * (elapsed >= 0)


def _random_times(schedule: Schedule, every: float, rng: Rng) -> Floats:
    return rng.choice(schedule.time, rng.poisson(schedule.time.size * schedule.exposure / every))
