"""Is a significant peak only the copy of a plain wave? Nightly sampling puts a second mode beside f0."""

import numpy as np

from blazhko.analysis.extras.families import DOUBLE_MODE_RATIOS, TWO_OVERTONE_RATIOS
from blazhko.analysis.modulation.regression import Block, NoiseFit
from blazhko.analysis.modulation.template import Template
from blazhko.arrays import Floats
from blazhko.spectra.fourier import FourierGrid, highest_peaks, summit_offset


def better_wave(template: Template, fit: NoiseFit, frequency: float, weights: Floats) -> float | None:
    """The frequency of a wave that fits better by AIC than this modulation, and explains half of it away."""
    modulation = template.trial_block(frequency)
    rival = _likeliest_wave(template, fit.residual(), weights.ravel() @ modulation.columns)
    if not rival:
        return None

    def gain(*blocks: Block) -> float:
        named = {f"rival {number}": block for number, block in enumerate(blocks)}
        wider = NoiseFit(template.regression.with_blocks(named), fit.variances)
        return fit.chi2 - wider.chi2 - 2 * sum(len(block.columns) for block in blocks)

    def alone(block: Block) -> Block:
        return Block(block.columns[:2], block.priors)

    wave = template.wave_block(rival)
    of_modulation, of_wave = gain(modulation), gain(wave)
    if gain(wave, modulation) - of_wave > of_modulation / 2:
        return None
    # Many Blazhko stars have one side peak far above the other, unless that peak is the rival itself.
    sides = [template.f0 + sign * frequency for sign in (1, -1)]
    sides = [side for side in sides if abs(side - rival) * template.nights.span > 1]
    of_modulation = max([of_modulation, *(gain(alone(template.wave_block(side))) for side in sides)])
    return rival if max(of_wave, gain(alone(wave))) > of_modulation else None


def _likeliest_wave(template: Template, residual: Floats, modulation: Floats) -> float | None:
    """A peak of both spectra that may be a second radial mode, or a wave of the day, a clock or a blend."""
    f0, nights = template.f0, template.nights
    grid = FourierGrid(nights.time, 3 * f0)
    left, copied = (np.abs(grid.transform(nights.weights * values)) for values in (residual, modulation))
    ratio = np.minimum(grid.frequency, f0) / np.maximum(grid.frequency, f0)
    allowed = (ratio > DOUBLE_MODE_RATIOS[0]) & (ratio < TWO_OVERTONE_RATIOS[1])
    tops = np.array(highest_peaks(left, left.size), np.int64)
    tops = tops[allowed[tops] | template.confounders.is_foreign(grid.frequency[tops])]
    if not tops.size:
        return None
    top = tops[np.argmax((left**2 * copied)[tops])]
    return float(grid.frequency[top] + grid.step * summit_offset(left, top))
