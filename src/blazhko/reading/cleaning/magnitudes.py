"""Turn one file's points, in one band, into sorted, finite magnitudes with one point for each time."""

from dataclasses import replace

import numpy as np

from blazhko.arrays import Floats
from blazhko.errors import InputError
from blazhko.reading.points import Points

MAG_PER_RELATIVE_FLUX = 2.5 / np.log(10)
# No pulsation reaches this far from the median, in magnitudes; placeholders such as 0 or 99.999 do.
IMPLAUSIBLE = 4.0
# With fewer plausible points than this share, the values are no magnitudes.
MIN_PLAUSIBLE = 0.7
# No star is this bright or faint.
PLACEHOLDER = 90.0
# A shorter chunk's median depends on the pulsation phase, in days.
MIN_NORMALISING_SPAN = 3.0
# Points at one time disagree if they differ by this share of the whole range; a few such times are noise.
DISAGREEMENT, MAX_DISAGREEING = 0.05, 0.2


def to_magnitudes(points: Points, reference_flux: float) -> Points:
    """Positive flux as magnitudes about each chunk's median, or if one is short, about `reference_flux`."""
    if not points.is_flux:
        return points
    chunks = points.chunks().values()
    zero = np.full(points.time.size, reference_flux)
    if all(np.ptp(points.time[members]) >= MIN_NORMALISING_SPAN for members in chunks):
        for members in chunks:
            zero[members] = np.median(points.value[members])
    error = None if points.error is None else MAG_PER_RELATIVE_FLUX * points.error / points.value
    return replace(points, value=-2.5 * np.log10(points.value / zero), error=error, is_flux=False)


def without_placeholders(points: Points) -> Points:
    points = points.take(np.abs(points.value) < PLACEHOLDER, "Dropped {} placeholders such as 99.999.")
    plausible = np.ones(points.time.size, bool)
    for members in points.chunks().values():
        plausible[members] = np.abs(points.value[members] - np.median(points.value[members])) < IMPLAUSIBLE
    if plausible.size and plausible.mean() < MIN_PLAUSIBLE:
        raise InputError(
            f"the magnitudes scatter by over {IMPLAUSIBLE:g}; if they are fluxes, set read.flux_column",
            "ambiguous",
        )
    return points.take(plausible, f"Dropped {{}} points over {IMPLAUSIBLE:g} mag from the median.")


def mend_errors(points: Points) -> Points:
    if points.error is None:
        return points
    sound = np.isfinite(points.error) & (points.error > 0)
    if sound.all():
        return points
    if sound.mean() < 0.5:
        return replace(points, error=None).noted("Ignored the errors: most are missing or zero.")
    mended = replace(points, error=np.where(sound, points.error, np.median(points.error[sound])))
    return mended.noted(f"Gave {np.sum(~sound)} missing or zero errors the median error.")


def merge_repeats(points: Points) -> Points:
    """The points must be in order of time."""
    first = np.flatnonzero(np.diff(points.time, prepend=-np.inf) > 0)
    if first.size == points.time.size:
        return points
    counts = np.diff(first, append=points.time.size)
    spread = np.maximum.reduceat(points.value, first) - np.minimum.reduceat(points.value, first)
    # A survey's bands are known, and its observers and cameras may well share a time.
    is_suspect = np.mean(spread > DISAGREEMENT * np.ptp(points.value)) > MAX_DISAGREEING
    if is_suspect and points.header.survey is None:
        raise InputError(
            "many times repeat with different brightnesses; if these are bands, set read.band_column "
            "and read.band, and if the times were rounded, save them with more digits",
            "ambiguous",
        )
    mean: Floats = np.where(spread > 0, np.add.reduceat(points.value, first) / counts, points.value[first])
    return replace(points.take(first, "Merged {} points that repeat a time."), value=mean)
