"""Time systems, and what each space mission adds to a light curve. Times are in days."""

from dataclasses import dataclass

# The Julian date at which each system starts.
TIME_ZEROS = {"JD": 0.0, "MJD": 2400000.5, "BKJD": 2454833.0, "BTJD": 2457000.0}

YEAR = 365.25
SIDEREAL_DAY = YEAR / (YEAR + 1)
LIGHT_TIME_OF_ORBIT = 499 / 86400

KEPLER_LONG_CADENCE = 0.02043359821692
KEPLER_YEAR = 372.5
KEPLER_QUARTER = KEPLER_YEAR / 4
# Between reaction-wheel desaturations, and between K2's thruster firings.
KEPLER_DESATURATION = 146 * KEPLER_LONG_CADENCE
K2_THRUSTER = 12 * KEPLER_LONG_CADENCE
TESS_ORBIT = 13.7

# A spacecraft's clocks keep to their periods within this share.
CLOCK_SPREAD = 0.005
# Barycentric times stretch a cadence by up to 1e-4 of itself.
CADENCE_TOLERANCE = 2e-4


@dataclass(frozen=True)
class Clock:
    """Something that the spacecraft does every `period`, and how many of its harmonics show."""

    name: str
    period: float
    n_harmonics: int


@dataclass(frozen=True)
class Mission:
    """`clocks` leave peaks in the spectrum. `cycles` can pass for a modulation, and go by their flags."""

    cadences: tuple[float, ...]
    clocks: tuple[Clock, ...]
    cycles: dict[str, float]

    def tones(self) -> list[tuple[float, str]]:
        """The frequency of each harmonic of each clock, with the clock's name."""
        return [
            (n / clock.period, clock.name) for clock in self.clocks for n in range(1, clock.n_harmonics + 1)
        ]


_KEPLER_CADENCES = (KEPLER_LONG_CADENCE, KEPLER_LONG_CADENCE / 30)
_READOUT = Clock("long-cadence readout", KEPLER_LONG_CADENCE, 15)
_DESATURATIONS = Clock("reaction-wheel desaturations", KEPLER_DESATURATION, 2)
_THRUSTER = Clock("thruster firings", K2_THRUSTER, 6)
_KEPLER_CYCLES = {"near_quarter": KEPLER_QUARTER, "near_half_year": KEPLER_YEAR / 2, "near_year": KEPLER_YEAR}

MISSIONS = {
    "Kepler": Mission(_KEPLER_CADENCES, (_DESATURATIONS, _READOUT), _KEPLER_CYCLES),
    "K2": Mission(_KEPLER_CADENCES, (_THRUSTER, _READOUT), {}),
    "TESS": Mission(
        tuple(seconds / 86400 for seconds in (20, 120, 200, 600, 1800)),
        (),
        {"near_orbit": TESS_ORBIT, "near_sector": 2 * TESS_ORBIT},
    ),
}
# A bare table of times does not say which of its two lives the telescope was in.
_KEPLER_OR_K2 = Mission(_KEPLER_CADENCES, (_THRUSTER, _DESATURATIONS, _READOUT), _KEPLER_CYCLES)


def identify_mission(name: str | None, cadence: float | None) -> Mission | None:
    """The mission that a header names, or else the one that has this cadence."""
    if name in MISSIONS:
        return MISSIONS[name]
    for mission in (_KEPLER_OR_K2, MISSIONS["TESS"]):
        if cadence and any(abs(cadence / own - 1) < CADENCE_TOLERANCE for own in mission.cadences):
            return mission
    return None
