"""A star's main numbers in words, for the top of its sheet and for a notebook."""

import math
from collections.abc import Mapping
from typing import Any

Row = Mapping[str, Any]

# These describe the sampling or the fit's size, and ask for no look. Any other flag is a warning.
REMARKS = ("no_grid", "folded_harmonics", "harmonics_at_limit", "knots_at_limit", "extras_at_limit")
DAYS_IN_MYR = 365.25e6


def shown_verdict(row: Row) -> str:
    """`none` would read as steady also where nothing could have been found."""
    return "untested" if row["modulation"] == "none" and math.isnan(row["depth_limit"]) else row["modulation"]


def warnings_among(flags: str | None) -> list[str]:
    return [flag for flag in (flags or "").split(",") if flag and flag not in REMARKS]


def title(row: Row) -> str:
    if row["status"] != "ok":
        return f"{row['star']}: {row['status']}"
    # A result of format 1 has no type, and no depth limit.
    words = [row["variable_type"], shown_verdict(row)] if row["variable_type"] else [row["modulation"]]
    return f"{row['star']}: {', '.join(words)}"


def main_numbers(row: Row) -> list[str]:
    """A line for each subject."""
    if row["status"] != "ok":
        return [row["reason"]]
    lines = [
        _pulsation(row),
        row["looks_like"] and f"Why other: {row['looks_like']}",
        _periods(row, "Amplitude", "am_period", "am_depth", "depth {}"),
        _periods(row, "Phase", "pm_period", "pm_amplitude", "{} rad"),
        _timing(row),
        row["verdict_reason"] or _without_a_period(row),
        row["corrections"] and f"Set by hand: {row['corrections']}",
        _fit(row),
        f"Flags: {', '.join(warnings)}" if (warnings := warnings_among(row["flags"])) else "",
    ]
    return [line for line in lines if line]


def with_error(value: float, error: float) -> str:
    """The error to two digits, and the value to the same place.

    >>> with_error(27.7312, 0.0456), with_error(0.62070012, float("nan"))
    ('27.731 ± 0.046', '0.6207')
    """
    if not 0 < error < math.inf:
        return f"{value:.6g}"
    digits = min(max(1 - math.floor(math.log10(error)), 0), 9)
    return f"{value:.{digits}f} ± {error:.{digits}f}"


def _measured(row: Row, key: str) -> str:
    return with_error(row[key], row[f"{key}_err"])


def _pulsation(row: Row) -> str:
    parts = [f"Period {_measured(row, 'period')} d"]
    if math.isfinite(row["f0_alias"]):
        parts.append(f"or perhaps {1 / row['f0_alias']:.6f} d")
    if math.isfinite(row["second_period"]):
        shorter, longer = sorted([row["period"], row["second_period"]])
        parts.append(f"second period {_measured(row, 'second_period')} d, ratio {shorter / longer:.4f}")
    if math.isfinite(row["mean_mag"]):
        parts.append(f"mean {row['mean_mag']:z.2f} mag" + (f" in {row['band']}" if row["band"] else ""))
    return ", ".join(parts)


def _timing(row: Row) -> str:
    if row["timing"] == "orbit":
        period, size, shape = (_measured(row, f"orbit_{key}") for key in ("period", "asini", "eccentricity"))
        return f"Candidate orbit: {period} d, a sin i {size} au, e {shape}"
    if row["timing"] == "period_change":
        rate = with_error(*(DAYS_IN_MYR * row[f"period_change_rate{end}"] for end in ("", "_err")))
        return f"The period changes by {rate} d in a million years"
    return ""


def _periods(row: Row, name: str, period: str, size: str, size_form: str) -> str:
    found = [
        f"{_measured(row, period + rank)} d, {size_form.format(_measured(row, size + rank))}"
        for rank in ("", "_2")
        if math.isfinite(row[period + rank])
    ]
    return f"{name} modulation: {'; then '.join(found)}" if found else ""


def _without_a_period(row: Row) -> str:
    """For results from before format 3, which have no `verdict_reason`."""
    if row["modulation"] == "unresolved" and math.isfinite(row["amplitude_change"]):
        amplitude, phase = _measured(row, "amplitude_change"), _measured(row, "phase_change")
        return f"Change without a period: {amplitude} of the amplitude, {phase} rad in the phase"
    if row["modulation"] == "none" and math.isfinite(row["depth_limit"]):
        return f"A modulation of depth {row['depth_limit']:.2g} would have been found nine times in ten"
    return ""


def _fit(row: Row) -> str:
    return (
        f"{row['n_points']:,} points in {row['baseline']:,.{0 if row['baseline'] >= 10 else 1}f} d; "
        f"harmonics: {row['n_harmonics']}, extra frequencies: {row['n_extra']}; "
        f"residuals of {1000 * row['residual_rms']:.{1 if row['residual_rms'] >= 1e-3 else 2}f} mmag"
    )
