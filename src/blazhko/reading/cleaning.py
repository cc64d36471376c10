"""Turn one file's points into sorted, finite magnitudes with one point for each time."""

from dataclasses import replace

import numpy as np

from blazhko.arrays import Bools, Floats, Ints
from blazhko.errors import InputError
from blazhko.reading.photometry import Photometry

MAG_PER_RELATIVE_FLUX = 2.5 / np.log(10)
# No pulsation reaches this far from the median, in magnitudes; placeholders such as 0 or 99.999 do.
IMPLAUSIBLE = 4.0
# A shorter chunk's median depends on the pulsation phase, in days.
MIN_NORMALISING_SPAN = 3.0


def take(points: Photometry, which: Bools | Ints, note: str = "") -> Photometry:
    """A selection of the points. `note` may have a {} for the number left out."""
    arrays = {key: values[which] for key, values in vars(points).items() if isinstance(values, np.ndarray)}
    dropped = points.time.size - arrays["time"].size
    return replace(points, **arrays, notes=points.notes + [note.format(dropped)] * bool(note and dropped))  # type: ignore[arg-type]


def clean(points: Photometry, reference_flux: float | None = None) -> Photometry:
    """`reference_flux` is the flux of magnitude 0 for chunks too short to be set to their own median."""
    points = take(
        points, np.isfinite(points.time) & np.isfinite(points.value), "Dropped {} empty or flagged points."
    )
    points = take(points, np.argsort(points.time, kind="stable"))
    if points.is_flux and points.time.size:
        points = _to_magnitudes(points, reference_flux)
    points = take(points, np.abs(points.value) < 90, "Dropped {} placeholders such as 99.999.")
    plausible = np.ones(points.time.size, bool)
    for members in _chunks(points):
        plausible[members] = np.abs(points.value[members] - np.median(points.value[members])) < IMPLAUSIBLE
    if plausible.size and plausible.mean() < 0.7:
        raise InputError(
            f"the magnitudes scatter by over {IMPLAUSIBLE:g}; if they are fluxes, set read.flux_column",
            "ambiguous",
        )
    points = take(points, plausible, f"Dropped {{}} points over {IMPLAUSIBLE:g} mag from the median.")
    return _merge_repeats(_mend_errors(points))


def _chunks(points: Photometry) -> list[Ints]:
    if points.chunk is None or not points.time.size:
        return [np.arange(points.time.size)] * bool(points.time.size)
    number = np.unique(points.chunk, return_inverse=True)[1]
    return np.split(np.argsort(number, kind="stable"), np.cumsum(np.bincount(number))[:-1])


def _to_magnitudes(points: Photometry, reference: float | None) -> Photometry:
    if np.mean(points.value < 0) > 0.2:
        raise InputError(
            "much of the flux is negative, so its mean was taken out; add that back, "
            "or set read.mag_column if these are magnitudes",
            "ambiguous",
        )
    points = take(points, points.value > 0, "Dropped {} points whose flux is not positive.")
    chunks = _chunks(points)
    zero = np.full(points.time.size, reference or (np.median(points.value) if chunks else 1.0))
    if all(np.ptp(points.time[members]) >= MIN_NORMALISING_SPAN for members in chunks):
        for members in chunks:
            zero[members] = np.median(points.value[members])
    error = None if points.error is None else MAG_PER_RELATIVE_FLUX * points.error / points.value
    return replace(points, value=-2.5 * np.log10(points.value / zero), error=error, is_flux=False)


def _mend_errors(points: Photometry) -> Photometry:
    if points.error is None:
        return points
    sound = np.isfinite(points.error) & (points.error > 0)
    if sound.all():
        return points
    if sound.mean() < 0.5:
        return replace(
            points, error=None, notes=[*points.notes, "Ignored the errors: most are missing or zero."]
        )
    note = f"Gave {np.sum(~sound)} missing or zero errors the median error."
    return replace(
        points,
        error=np.where(sound, points.error, np.median(points.error[sound])),
        notes=[*points.notes, note],
    )


def _merge_repeats(points: Photometry) -> Photometry:
    first = np.flatnonzero(np.diff(points.time, prepend=-np.inf) > 0)
    if first.size == points.time.size:
        return points
    counts = np.diff(first, append=points.time.size)
    spread = np.maximum.reduceat(points.value, first) - np.minimum.reduceat(points.value, first)
    if np.mean(spread > 0.05 * np.ptp(points.value)) > 0.2:
        raise InputError(
            "many times repeat with different brightnesses; if these are bands, set read.band_column "
            "and read.band, and if the times were rounded, save them with more digits",
            "ambiguous",
        )
    mean: Floats = np.where(spread > 0, np.add.reduceat(points.value, first) / counts, points.value[first])
    return replace(take(points, first, "Merged {} points that repeat a time."), value=mean)
