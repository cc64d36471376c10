"""What kind of star it is, from its period, its shape and its modes. docs/method.md has the rules as a table.

Periods are in days, and φ21 is that of a sine series in magnitudes.
"""

from dataclasses import dataclass

import numpy as np

from blazhko.analysis.extras.families import (
    DOUBLE_MODE_AMPLITUDE,
    DOUBLE_MODE_RATIOS,
    TWO_OVERTONE_RATIOS,
    is_double_mode,
    is_within,
)

# Shorter periods belong to δ Scuti stars and to contact binaries, longer ones to Cepheids.
RR_LYRAE_PERIODS = (0.22, 1.0)
# The fundamental of a double-mode RR Lyrae star.
RRD_PERIODS = (0.3, 0.68)
# First overtones are the rule up to the first of these, and end at the second.
# Fundamentals start at the third.
USUAL_RRC, LONGEST_RRC, SHORTEST_RRAB = 0.45, 0.5, 0.34
# An RRab star rises quickly and falls slowly. That puts φ21 in this range, from the blue to the I band.
RRAB_PHI21 = (1.4, 3.9)
# R21 of an RRab star is above the first where RRc stars are the rule, and above the second elsewhere.
# Past LONG_RRAB it is above the third, as first-overtone Cepheids are rounder.
SHORT_RRAB_R21, RRAB_R21, LONG_RRAB_R21, LONG_RRAB = 0.35, 0.14, 0.26, 0.75
# No RRc star has a larger R21, or a first harmonic outside this range in magnitudes.
MOST_RRC_R21, RRC_AMPLITUDES = 0.4, (0.03, 0.4)
# At half its orbit, a binary is symmetric about a narrow minimum: φ21 is near 3π/2.
BINARY_PHI21 = (1.5 * np.pi - 0.55, 1.5 * np.pi + 0.55)
# A harmonic has a phase worth judging when it is this many errors high.
SIGNIFICANT = 2.5


@dataclass(frozen=True)
class Shape:
    """A harmonic that the model lacks has a ratio of 0. `ratio_err` is its error."""

    period: float
    amplitude: float
    r21: float = 0.0
    phi21: float = np.nan
    ratio_err: float = 0.0


@dataclass(frozen=True)
class Kind:
    """`rules_out_blazhko` is for a star shown to be something else, or to have two radial modes."""

    variable_type: str
    looks_like: str | None = None
    rules_out_blazhko: bool = False
    is_overtone: bool = False
    second_mode: float | None = None


def classify(shape: Shape, modes: list[tuple[float, float]], has_unequal_minima: bool) -> Kind:
    """`modes` are the frequencies and amplitudes of the star's own further signals."""
    period = shape.period
    if has_unequal_minima and not _is_sawtooth(shape):
        return Kind("other", f"a binary of {2 * period:.6g} d, with unequal minima", rules_out_blazhko=True)
    is_in_range = is_within(period, RR_LYRAE_PERIODS)
    if _shows_second_harmonic(shape) and is_within(shape.phi21, BINARY_PHI21):
        return Kind(
            "other", f"a binary of {2 * period:.6g} d, with narrow minima", rules_out_blazhko=not is_in_range
        )
    if not is_in_range:
        is_long = period > RR_LYRAE_PERIODS[1]
        looks_like = (
            "a longer period, as of a Cepheid" if is_long else "a shorter period, as of a δ Scuti star"
        )
        return Kind("other", looks_like, rules_out_blazhko=True)
    if _second_radial_mode(shape, modes, TWO_OVERTONE_RATIOS):
        return Kind("other", "two overtones, as of a Cepheid or a δ Scuti star", rules_out_blazhko=True)
    if second := _second_radial_mode(shape, modes, DOUBLE_MODE_RATIOS):
        if not is_within(max(period, 1 / second), RRD_PERIODS):
            return Kind("other", "two radial modes, at periods that no RRd star has", rules_out_blazhko=True)
        return Kind("RRd", rules_out_blazhko=True, is_overtone=second * period < 1, second_mode=second)
    if variable_type := single_mode_type(shape):
        return Kind(variable_type, is_overtone=variable_type == "RRc")
    return Kind("other", "an RR Lyrae period, but the shape or amplitude of neither RRab nor RRc")


def given_kind(variable_type: str, shape: Shape, modes: list[tuple[float, float]]) -> Kind:
    """The kind of a star whose type the user has set. An RRd's second mode may be however weak."""
    if variable_type == "other":
        return Kind("other", "set by hand", rules_out_blazhko=True)
    if variable_type != "RRd":
        return Kind(variable_type, is_overtone=variable_type == "RRc")
    radial = [mode for mode in modes if is_double_mode(mode[0], 1 / shape.period)]
    second = max(radial, key=lambda mode: mode[1])[0] if radial else None
    is_overtone = second * shape.period < 1 if second else shape.period < USUAL_RRC
    return Kind("RRd", rules_out_blazhko=True, is_overtone=is_overtone, second_mode=second)


def single_mode_type(shape: Shape) -> str | None:
    """`RRab` or `RRc` if the shape is that of one at this period."""
    period = shape.period
    if not is_within(period, RR_LYRAE_PERIODS):
        return None
    least_r21 = SHORT_RRAB_R21 if period < USUAL_RRC else RRAB_R21 if period < LONG_RRAB else LONG_RRAB_R21
    if period > SHORTEST_RRAB and _is_sawtooth(shape) and shape.r21 > least_r21:
        return "RRab"
    is_round = shape.r21 < MOST_RRC_R21 and is_within(shape.amplitude, RRC_AMPLITUDES)
    # In noisy data an RRab star may show no second harmonic, and then its period decides.
    may_hide_harmonic = not _shows_second_harmonic(shape) and SIGNIFICANT * shape.ratio_err > least_r21
    if period > USUAL_RRC and may_hide_harmonic:
        return "RRab"
    return "RRc" if period < LONGEST_RRC and is_round else None


def _shows_second_harmonic(shape: Shape) -> bool:
    return shape.r21 > SIGNIFICANT * shape.ratio_err


def _is_sawtooth(shape: Shape) -> bool:
    return shape.r21 > RRAB_R21 and is_within(shape.phi21, RRAB_PHI21)


def _second_radial_mode(
    shape: Shape, modes: list[tuple[float, float]], family: tuple[float, float]
) -> float | None:
    """Amplitude first: the strongest mode must be the one, or it is only a sum or an alias."""
    frequency, amplitude = max(modes, key=lambda mode: mode[1], default=(0.0, 0.0))
    if amplitude < DOUBLE_MODE_AMPLITUDE * shape.amplitude or not frequency:
        return None
    ratio = frequency * shape.period
    return frequency if is_within(min(ratio, 1 / ratio), family) else None
