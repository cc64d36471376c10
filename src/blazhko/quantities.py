"""Times, periods and brightnesses as a notebook has them, with astropy's units and masks, as plain numbers.

Plain numbers are days, cycles a day, magnitudes and degrees. astropy is imported only for its own objects.
"""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from blazhko.arrays import Floats, filled
from blazhko.errors import InputError, SettingsError
from blazhko.instruments import TIME_ZEROS

# The Julian dates of the years 1585 to 2406.
JULIAN_DATES = (2.3e6, 2.6e6)
# In days: times farther than this from a light curve count from another zero.
MAX_DISTANCE = 20_000


@dataclass(frozen=True)
class Times:
    """`zero` is the JD of day 0, and `barycentric` whether they are corrected. None is unknown."""

    days: Floats
    zero: float | None = None
    barycentric: bool | None = None


@dataclass(frozen=True)
class Brightness:
    value: Floats
    error: Floats | None
    is_flux: bool


def are_julian_dates(days: Floats) -> bool:
    known = days[np.isfinite(days)]
    return bool(known.size and JULIAN_DATES[0] < np.median(known) < JULIAN_DATES[1])


def to_times(time: Any, name: str = "time") -> Times:
    """From numbers, a `Time`, a `TimeDelta`, a `Quantity` or dates, with NaN for what is masked."""
    if isinstance(time, list | tuple) and time and _is_instant(time[0]):
        time = type(time[0])(time)
    if _is_instant(time) or _is_calendar(time):
        return _instants(time, name)
    days = to_days(time, name)
    return Times(days, TIME_ZEROS["JD"] if are_julian_dates(days) else None)


def to_days(duration: Any, name: str) -> Floats:
    if _is_instant(duration):
        raise InputError(f"{name} must be a length of time, not a date")
    if hasattr(duration, "jd"):
        return filled(duration.jd)
    if _unit(duration) is None and (values := np.asarray(duration)).dtype.kind == "m":
        return values / np.timedelta64(1, "D")
    return _converted(duration, "day", name, "a time")


def to_frequency(frequency: Any, name: str) -> Floats:
    return _converted(frequency, "1/day", name, "a frequency", "cycle/day")


@dataclass(frozen=True)
class TimeAxis:
    """The times of a light curve: the JD of their zero, if it is known, and the first and last."""

    zero: float | None
    first: float
    last: float

    def days(self, time: Any, name: str = "t") -> Floats:
        """Any times in this system. Plain numbers are taken to be in it, unless they are Julian dates."""
        times = to_times(time, name)
        if times.zero is not None and self.zero is not None:
            return times.days + (times.zero - self.zero)
        known = times.days[np.isfinite(times.days)]
        if known.size and max(self.first - known.max(), known.min() - self.last) > MAX_DISTANCE:
            raise InputError(
                f"{name} is about {np.median(known):.1f}, but the light curve runs from {self.first:.1f} "
                f"to {self.last:.1f}; give it in the same time system"
            )
        return times.days


def to_brightness(value: Any, error: Any = None) -> Brightness:
    """Plain numbers are magnitudes. A `Quantity` is a flux unless its unit is the magnitude."""
    unit = _unit(value)
    if unit is None or _is_magnitude(unit):
        factor = _in_magnitudes(unit)
        if error is not None and (own := _unit(error)) is not None:
            if not _is_magnitude(own):
                raise InputError(
                    f"mag is in magnitudes, but mag_err has the unit {own or 'of a relative flux'}"
                )
            return Brightness(_numbers(value, "mag") * factor, filled(error) * _in_magnitudes(own), False)
        return Brightness(_numbers(value, "mag") * factor, _scaled(error, factor), False)
    if unit.is_equivalent(("s", "m", "deg")):
        raise InputError(f"mag has the unit {unit}, which is no brightness; the order is time, mag, mag_err")
    errors = (
        None if error is None else _converted(error, unit, "mag_err", f"in {unit or 'relative flux'} too")
    )
    if unit.is_equivalent("") and (factor := unit.to("")) != 1:
        return Brightness(to_relative_flux(filled(value) * factor), _scaled(errors, factor), True)
    return Brightness(filled(value), errors, True)


def to_magnitudes(mag: Any, mag_err: Any) -> Brightness:
    """For the fits that take their data exactly as given."""
    brightness = to_brightness(mag, mag_err)
    if brightness.is_flux:
        raise InputError(
            f"mag is a flux, with the unit {_unit(mag) or 'of a plain ratio'}; "
            "give magnitudes, -2.5 * log10(flux), or use analyze, which converts it"
        )
    return brightness


def to_relative_flux(share: Floats) -> Floats:
    """Parts per million or per cent are counted from 0 by some programs, and from 1 by others."""
    return share + 1 if np.isfinite(share).any() and np.nanmedian(share) < 0.5 else share


def to_position(ra: Any, dec: Any) -> tuple[float, float] | None:
    """In degrees."""
    if ra is None and dec is None:
        return None
    if ra is None or dec is None:
        raise SettingsError("give both ra and dec, or neither")
    longitude, latitude = (_converted(angle, "deg", "ra and dec", "angles") for angle in (ra, dec))
    if longitude.ndim or latitude.ndim or not (0 <= longitude <= 360 and -90 <= latitude <= 90):
        raise SettingsError("ra must be one angle from 0 to 360 degrees, and dec one from −90 to 90")
    return float(longitude), float(latitude)


def is_plain(value: Any) -> bool:
    return _unit(value) is None and not hasattr(value, "jd") and not _is_calendar(value)


def _is_instant(time: Any) -> bool:
    return hasattr(time, "light_travel_time")


def _is_calendar(time: Any) -> bool:
    """NumPy's, pandas' and Python's dates, and dates as text."""
    if _unit(time) is not None or hasattr(time, "jd"):
        return False
    values = np.asarray(time)
    first = values.flat[0] if values.size else None
    is_text = isinstance(first, str) and first.count("-") >= 2 and first[:4].isdigit()
    return values.dtype.kind == "M" or hasattr(first, "isoformat") or is_text


def _instants(time: Any, name: str) -> Times:
    if not _is_instant(time):
        import pandas as pd

        try:
            moments = pd.to_datetime(np.asarray(time).ravel(), utc=True, format="ISO8601")
        except ValueError as error:
            raise InputError(f"{name} holds something that is no date: {error}") from None
        return Times(np.reshape(moments.to_julian_date().to_numpy(), np.shape(time)), TIME_ZEROS["JD"], False)
    system = time.format.upper()
    with warnings.catch_warnings(action="ignore"):
        days = filled(time.to_value(time.format, "float") if system in TIME_ZEROS else time.jd)
    if system in ("BKJD", "BTJD"):
        return Times(days, TIME_ZEROS[system], True)
    if system != "MJD" and not are_julian_dates(days):
        # lightkurve calls any plain numbers Julian dates.
        return Times(days)
    return Times(days, TIME_ZEROS.get(system, TIME_ZEROS["JD"]), False if time.scale == "utc" else None)


def _unit(values: Any) -> Any:
    """astropy's unit, if it has one. pandas has a `unit` too, which is text."""
    unit = getattr(values, "unit", None)
    if unit is None and isinstance(values, list | tuple) and values:
        return _unit(values[0])
    return unit if hasattr(unit, "is_equivalent") else None


def _is_magnitude(unit: Any) -> bool:
    return bool(getattr(unit, "function_unit", unit).is_equivalent("mag"))


def _in_magnitudes(unit: Any) -> float:
    return 1.0 if unit is None else float(getattr(unit, "function_unit", unit).to("mag"))


def _converted(values: Any, target: Any, name: str, meaning: str, *others: str) -> Floats:
    if (unit := _unit(values)) is None:
        return _numbers(values, name)
    if isinstance(values, list | tuple):
        return np.array([_converted(each, target, name, meaning, *others) for each in values])
    for each in (target, *others):
        if unit.is_equivalent(each):
            return filled(values) * unit.to(each)
    raise InputError(f"{name} must be {meaning}, but has the unit {unit or 'of a plain number'}")


def _numbers(values: Any, name: str) -> Floats:
    try:
        return filled(values)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers, not {type(values).__name__} {str(values)[:40]}") from None


def _scaled(error: Any, factor: float) -> Floats | None:
    return None if error is None else _numbers(error, "mag_err") * factor
