"""`blazhko next`: when to be at the telescope."""

import argparse
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from blazhko.errors import InputError, SettingsError

if TYPE_CHECKING:
    from blazhko.arrays import Floats

# The Julian date of 1970-01-01, 0 h.
UNIX_EPOCH = 2440587.5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="one star's results")
    parser.add_argument(
        "--after",
        metavar="DATE",
        help="a date in UTC such as 2027-03-01 or 2027-03-01T21:30, or a time in days; by default now",
    )
    parser.add_argument("--count", type=int, default=10, help="how many maxima to list")
    for name in ("ra", "dec"):
        parser.add_argument(
            f"--{name}", type=float, help="in degrees, to turn barycentric times into the Earth's"
        )
    parser.set_defaults(command=print_next)


def print_next(options: argparse.Namespace) -> int:
    from blazhko.api import load
    from blazhko.quantities import to_position

    result = load(options.folder)
    meta = {str(key): value for key, value in result.lightcurve.attrs.items()}
    if (
        meta.get("time_zero") is None
        and not isinstance(_after(options.after), float)
        and meta["status"] == "ok"
    ):
        raise InputError(
            f"{options.folder}: the light curve states no time system, so its times are no dates; give "
            "--after in its own days, or set read.time_system and analyse it again"
        )
    try:
        maxima = result.next_maxima(after := _after(options.after), options.count)
    except InputError as fault:
        raise InputError(f"{options.folder}: {fault}", fault.status) from None
    row, position = result.summary, meta.get("corrected_for") or to_position(options.ra, options.dec)
    print(f"Maxima of {row['star']}, with the period {row['period']:.7f} d")
    print(f"{row['time_system'] or 'time':>14}  {'error':>9}  {'UTC' * (meta['time_zero'] is not None)}")
    for time, error, date in zip(
        maxima.time, maxima.time_err, _dates(maxima.time.to_numpy(), meta, position), strict=True
    ):
        print(f"{time:14.5f}  {1440 * error:5.1f} min  {date}")
    if maxima.time_err.max() > row["period"] / 4:
        print("The error is over a quarter of a cycle: the star needs new observations.")
    blazhko = result.next_blazhko_maxima(after, 1)
    for time, error, date in zip(
        blazhko.time, blazhko.time_err, _dates(blazhko.time.to_numpy(), meta, position), strict=True
    ):
        print(f"Next Blazhko maximum: {time:.1f} ± {error:.1f} d  {date[:10]}")
        if error > row["am_period"] / 4:
            print("That error is over a quarter of the Blazhko cycle, so the date says little.")
    print(_system(meta, bool(position)))
    return 0


def _after(text: str | None) -> float | datetime:
    if text is None:
        return datetime.now(UTC)
    try:
        return float(text)
    except ValueError:
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            raise SettingsError(
                f"--after {text!r} is neither a date such as 2027-03-01 nor a number"
            ) from None


def _dates(time: "Floats", meta: dict[str, Any], position: tuple[float, float] | None) -> list[str]:
    from blazhko.reading.time.barycentre import barycentric_correction

    if meta["time_zero"] is None:
        return [""] * time.size
    dates = time + meta["time_zero"]
    if position and meta.get("barycentric") and time.size:
        dates = dates - barycentric_correction(dates, position)
    # Half a minute more, since the format cuts the seconds off.
    start = datetime(1970, 1, 1, 0, 0, 30, tzinfo=UTC)
    return [f"{start + timedelta(days=date - UNIX_EPOCH):%Y-%m-%d %H:%M}" for date in dates]


def _system(meta: dict[str, Any], has_position: bool) -> str:
    if meta["time_zero"] is None:
        return "The times are the light curve's own days."
    if meta.get("barycentric") is False:
        return "The times are geocentric, as the light curve's are, and the dates are UTC at the telescope."
    if meta.get("barycentric") is None:
        return "The light curve does not say if its times are barycentric. If so, the dates may be 9 min off."
    if has_position:
        return "The times are barycentric, and the dates are UTC at the telescope."
    return (
        "The times are barycentric, so the dates may be 9 min off at the telescope; --ra and --dec mend that."
    )
