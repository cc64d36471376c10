"""Kepler-like RR Lyrae stars with a known truth: quarters, gaps and barycentric times."""

from dataclasses import asdict, dataclass, replace
from zlib import crc32

import numpy as np

from blazhko.arrays import Floats, Ints
from blazhko.errors import SettingsError
from blazhko.instruments import KEPLER_LONG_CADENCE, KEPLER_QUARTER, TIME_ZEROS
from blazhko.lightcurve import LightCurve

START = 131.5


@dataclass(frozen=True)
class Modulation:
    """The amplitude goes as 1 + depth·sin x, and the O−C as (swing/2πf0)·sin(x − 2π·lag)."""

    period: float
    depth: float
    swing: float = 0.0
    lag: float = 0.25


@dataclass(frozen=True)
class Truth:
    f0: float = 1.7713
    amplitude: float = 0.3
    n_harmonics: int = 18
    decay: float = 0.68
    modulations: tuple[Modulation, ...] = ()
    unalike: float = 0.0  # how far the depth and the timing of the modulation differ between harmonics
    drift: float = 0.0  # radians by which a steady period change bends the phase at the ends
    wander: float = 0.0  # the random walk of the phase, in radians per √d
    extras: tuple[tuple[float, float], ...] = ()  # frequency and amplitude
    span: float = 365.0
    cadence: float = KEPLER_LONG_CADENCE
    noise: float = 0.001
    ar1: float = 0.0
    steps: float = 0.0  # quarters' scales lie within 1 ± steps, and their offsets within ± steps/2 mag
    outliers: float = 0.0  # their fraction


@dataclass(frozen=True)
class Simulation:
    curve: LightCurve
    amplitudes: Floats  # (3, N), of the first three harmonics
    scales: Floats
    offsets: Floats


_BLAZHKO = Truth(modulations=(Modulation(37.0, 0.15, 0.1),), steps=0.03, outliers=0.001, span=280)
PRESETS = {
    "blazhko": _BLAZHKO,
    "double": replace(
        _BLAZHKO,
        f0=2.1213,
        modulations=(Modulation(24.0, 0.12, 0.08), Modulation(61.0, 0.05, 0.04)),
        span=370,
    ),
    "doubling": replace(_BLAZHKO, f0=1.9492, extras=((2.9238, 0.003), (2.667, 0.002))),
    "stable": replace(_BLAZHKO, f0=1.4662, modulations=()),
    "drift": replace(_BLAZHKO, f0=1.6931, modulations=(), drift=0.3),
    "four_years": replace(_BLAZHKO, n_harmonics=25, decay=0.72, span=1459),
    "short_cadence": replace(_BLAZHKO, cadence=KEPLER_LONG_CADENCE / 30, span=373, noise=0.003),
    "noise": Truth(amplitude=0, span=60),
    "tiny": Truth(n_harmonics=4, modulations=(Modulation(9.0, 0.1, 0.05),), span=30),
}


def preset(name: str) -> tuple[Truth, int]:
    """The truth and the seed behind `simulated:NAME`. `NAME-7` is the same star with other noise and gaps."""
    kind, _, number = name.partition("-")
    if kind not in PRESETS or not (number.isdecimal() or kind == name):
        raise SettingsError(f"no simulated star {name!r}; the names are {', '.join(PRESETS)}, also as NAME-7")
    return PRESETS[kind], crc32(name.encode())


def simulate(truth: Truth, seed: int) -> Simulation:
    rng = np.random.default_rng(seed)
    time, quarter = _sampling(truth, rng)
    pulsation, amplitudes = _pulsation(truth, time, rng)
    scales = 1 + truth.steps * rng.uniform(-1, 1, quarter[-1] + 1)
    offsets = truth.steps / 2 * rng.uniform(-1, 1, scales.size)
    noise = rng.normal(size=time.size)
    if truth.ar1:
        noise = np.convolve(noise, truth.ar1 ** np.arange(200))[: time.size] * np.sqrt(1 - truth.ar1**2)
    hits = rng.random(time.size) < truth.outliers
    noise[hits] += rng.choice([-1, 1], hits.sum()) * rng.uniform(10, 100, hits.sum())
    mag = 14 + offsets[quarter] + scales[quarter] * pulsation + truth.noise * noise
    meta = {
        "time_system": "BKJD",
        "time_zero": TIME_ZEROS["BKJD"],
        "mission": "Kepler",
        "inputs": {},
        "notes": [f"Simulated with seed {seed}."],
        "truth": asdict(truth),
    }
    labels = np.char.add("Q", (quarter + 1).astype(str))
    curve = LightCurve(time, mag, np.full(time.size, truth.noise), labels, meta)
    return Simulation(curve, amplitudes, scales, offsets)


def _sampling(truth: Truth, rng: np.random.Generator) -> tuple[Floats, Ints]:
    clock = np.arange(0, truth.span, truth.cadence)
    keep = rng.random(clock.size) > 0.03
    for month, start in enumerate(np.arange(0, truth.span, KEPLER_QUARTER / 3)[1:], 1):
        # The spacecraft turned to Earth each month, and rolled each quarter.
        length = rng.uniform(0.6, 1.0) if month % 3 else rng.uniform(1.0, 3.0)
        keep &= (clock < start - length) | (clock >= start)
    for start in rng.uniform(0.1, 0.9, rng.poisson(truth.span / 365)) * truth.span:
        keep &= (clock < start) | (clock > start + min(rng.uniform(2, 10), truth.span / 20))
    clock = clock[keep]
    light_time = 200 / 86400 * np.sin(2 * np.pi * (clock / 365.25 + rng.random()))
    return START + clock + light_time, (clock // KEPLER_QUARTER).astype(np.int64)


def _pulsation(truth: Truth, time: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    centred = time - (time[0] + time[-1]) / 2
    walk = np.cumsum(rng.normal(size=time.size) * np.sqrt(np.diff(time, prepend=time[0])))
    carrier = 2 * np.pi * (truth.f0 * centred + rng.random())
    carrier += truth.drift * (centred / centred[-1]) ** 2 + truth.wander * walk
    cycles = [2 * np.pi * (centred / part.period + rng.random()) for part in truth.modulations]
    total, amplitudes = np.zeros(time.size), np.zeros((3, time.size))
    for k in range(1, truth.n_harmonics + 1):
        envelope, phase = np.ones(time.size), carrier.copy()
        deviation = truth.unalike * np.sin(k - 1)
        for part, cycle in zip(truth.modulations, cycles, strict=True):
            envelope += part.depth * (1 + deviation) * np.sin(cycle + deviation)
            phase -= part.swing * np.sin(cycle + deviation - 2 * np.pi * part.lag)
        # A sawtooth with a steep rise, as in an RRab star.
        envelope *= truth.amplitude * truth.decay ** (k - 1) / k**0.3
        total += envelope * np.sin(k * phase + 2.4 * (k - 1))
        if k <= 3:
            amplitudes[k - 1] = envelope
    for frequency, amplitude in truth.extras:
        total += amplitude * np.sin(2 * np.pi * (frequency * centred + rng.random()))
    return total, amplitudes
