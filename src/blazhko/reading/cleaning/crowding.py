"""Take the neighbours' light out of SAP flux, where the header's CROWDSAP leaves a possible light curve.

CROWDSAP is the star's share of the light in the aperture. It is computed from catalog magnitudes,
which for a bright or variable star can be far off.
"""

from dataclasses import replace

import numpy as np

from blazhko.arrays import Floats
from blazhko.reading.cleaning.magnitudes import MIN_NORMALISING_SPAN
from blazhko.reading.points import Points

# From minimum to maximum light, in magnitudes. In the red bands of Kepler and TESS, RRab reach about 1.3.
MAX_AMPLITUDE = 1.6
# The quantiles that stand for minimum and maximum light, so that single bad points decide nothing.
EXTREMES = (0.005, 0.995)
# Right shares bring the chunks' amplitudes together. Wrong ones are those that widen their ratio by this.
MAX_WIDENING = 1.1


def without_neighbours(parts: list[Points]) -> list[Points]:
    """The parts hold positive flux or magnitudes. Those without a share in their header stay as they are."""
    corrected = [_corrected(part) for part in parts]
    before, after = _amplitude_ratio(parts), _amplitude_ratio(corrected)
    if after <= MAX_WIDENING * before:
        return corrected
    cause = f"the chunks' amplitudes would differ by a factor of {after:.2f}, against {before:.2f} without it"
    return [
        other if other.removed_share is None else _refused(part, cause)
        for part, other in zip(parts, corrected, strict=True)
    ]


def _corrected(part: Points) -> Points:
    share = part.header.crowding
    if share is None or not part.is_flux or not part.time.size:
        return part
    if not 0 < share <= 1:
        return _refused(part, "a share lies between 0 and 1")
    if np.ptp(part.time) < MIN_NORMALISING_SPAN:
        return _refused(part, "the chunk is too short to show the star's mean light")
    # A catalog magnitude is that of the mean light, which in an RRab lies well above the median.
    mean = np.clip(part.value, *np.quantile(part.value, EXTREMES)).mean()
    flux = part.value - (1 - share) * mean
    if np.quantile(flux, EXTREMES[0]) <= 0:
        return _refused(part, "the star's minima would have no light left")
    if share < 1 and (amplitude := _amplitude(flux)) > MAX_AMPLITUDE:
        return _refused(part, f"the amplitude would be {amplitude:.2f} mag, more than any RR Lyrae star's")
    part = replace(part, value=flux, removed_share=share).take(
        flux > 0, "Dropped {} points that are fainter than the neighbours alone."
    )
    return part.noted(f"Took out the neighbours' light: CROWDSAP gives the star {share:.4g} of the flux.")


def _refused(part: Points, cause: str) -> Points:
    return part.noted(f"CROWDSAP {part.header.crowding:.4g} was not applied: {cause}.", "bad_crowding")


def _amplitude(flux: Floats) -> float:
    faint, bright = np.quantile(flux, EXTREMES)
    return float(2.5 * np.log10(bright / faint))


def _amplitude_ratio(parts: list[Points]) -> float:
    """The largest amplitude over the smallest, among the chunks that state a share."""
    amplitudes = [
        _amplitude(part.value)
        for part in parts
        if part.is_flux and part.header.crowding is not None and part.time.size
        if np.ptp(part.time) >= MIN_NORMALISING_SPAN
    ]
    return max(amplitudes) / min(amplitudes) if amplitudes and min(amplitudes) > 0 else 1.0
