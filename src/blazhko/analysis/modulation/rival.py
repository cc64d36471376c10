"""Is a significant peak only the trace of a plain wave?

Nightly sampling copies a further mode or a neighbour's wave to the side of a harmonic, and so does the
averaging of unbroken data over nights.
"""

import numpy as np

from blazhko.analysis.extras.families import DOUBLE_MODE_RATIOS, TWO_OVERTONE_RATIOS
from blazhko.analysis.modulation.regression import Block, NoiseFit
from blazhko.analysis.modulation.template import Template
from blazhko.analysis.significance import chi2_limit
from blazhko.arrays import Bools, Floats
from blazhko.spectra.fourier import FourierGrid, highest_peaks, summit_offset

# A side peak is far commoner than a wave that happens to lie at one of its aliases.
# So a wave at no expected frequency must win by the odds of a false alarm.
PRICE_OF_ANY_WAVE = chi2_limit(2)


class Rivals:
    """Plain waves against the modulation of this `frequency`, which `trial` has fitted. Gains are in AIC.

    `steady` is a steady star's fit. Within `reach` of f0, a wave is the side peak of some modulation.
    """

    def __init__(
        self, template: Template, frequency: float, trial: NoiseFit, steady: NoiseFit, reach: float
    ) -> None:
        self._template, self._modulation = template, template.trial_block(frequency)
        # In the noise of the fit with the modulation. The other takes much of a strong one for noise.
        self._without = NoiseFit(template.regression, trial.variances)
        self._of_modulation = self._without.chi2 - trial.chi2 - 2 * len(self._modulation.columns)
        fitted = trial["trial"] @ self._modulation.columns
        self._waves = _likeliest_waves(template, steady, frequency, fitted, reach)
        self._of_sides = self._plain_gains([template.f0 + frequency, template.f0 - frequency])
        self._of_waves = self._plain_gains(self._waves)

    @property
    def is_lone_side_peak(self) -> bool:
        """Whether one wave fits far better, beside f0 or at an alias of that.

        It may be a neighbour's or a mode, but real Blazhko stars do it too.
        """
        bar = self._of_modulation + PRICE_OF_ANY_WAVE
        better = (wave for wave, gain in self._of_waves.items() if gain > bar)
        blocks = map(self._template.plain_wave_block, better)
        return max(self._of_sides.values()) > bar or any(map(self._explains, blocks))

    def better_wave(self) -> float | None:
        """The frequency of a wave that fits better than the modulation, and explains it."""
        template, gains, (beside_harmonic, second, other) = self._template, dict(self._of_waves), self._waves
        if other and other not in (beside_harmonic, second):
            gains[other] -= PRICE_OF_ANY_WAVE
        # The combinations of a wave at the modulation's own frequency, or at an alias of it, are the
        # modulation. So they count only for a second mode.
        if second:
            gains[second] = max(gains[second], self._gain(template.wave_block(second)))
        for wave in sorted(gains, key=gains.__getitem__, reverse=True):
            # Beside a harmonic, the combinations would be the modulation itself.
            block = template.plain_wave_block if wave == beside_harmonic else template.wave_block
            if gains[wave] > self._to_beat(wave) and self._explains(block(wave)):
                return wave
        return None

    def _to_beat(self, wave: float) -> float:
        """Many Blazhko stars have one side peak far above the other, unless that peak is the rival itself."""
        span = self._template.nights.span
        of_sides = [gain for side, gain in self._of_sides.items() if abs(side - wave) * span > 1]
        return max([self._of_modulation, *of_sides])

    def _explains(self, wave: Block) -> bool:
        """Whether it leaves the modulation under half of its gain. Another wave is left to pre-whitening."""
        return self._gain(wave, self._modulation) - self._gain(wave) < self._of_modulation / 2

    def _plain_gains(self, waves: list[float | None]) -> dict[float, float]:
        distinct = dict.fromkeys(filter(None, waves))
        return {wave: self._gain(self._template.plain_wave_block(wave)) for wave in distinct}

    def _gain(self, *blocks: Block) -> float:
        named = {f"rival {number}": block for number, block in enumerate(blocks)}
        wider = NoiseFit(self._template.regression.with_blocks(named), self._without.variances)
        return self._without.chi2 - wider.chi2 - 2 * sum(len(block.columns) for block in blocks)


def _likeliest_waves(
    template: Template, steady: NoiseFit, frequency: float, modulation: Floats, reach: float
) -> list[float | None]:
    """Three peaks of what a steady star leaves.

    The first lies where only a higher harmonic would have a side peak. The second may be the other mode of a
    double-mode star, period doubling, or a wave of the day, a clock or a blend. Both should show in the
    modulation's spectrum too. The third is the highest that is no side peak: a wave stands above its aliases.
    """
    f0, nights = template.f0, template.nights
    grid = FourierGrid(nights.time, 4.5 * f0)
    left, copied = (np.abs(grid.transform(nights.weights * each)) for each in (steady.residual(), modulation))
    # A long night takes up more of a wave than of its aliases further from f0, which would then stand higher.
    samples = np.linspace(0, grid.frequency[-1], 37)
    left /= np.sqrt(np.interp(grid.frequency, samples, steady.share_left_of_waves(samples)))
    tops = np.array(highest_peaks(left, left.size), np.int64)
    at, order = grid.frequency[tops], np.rint(grid.frequency[tops] / f0)
    ratio = np.minimum(at, f0) / np.maximum(at, f0)
    is_side_peak = (order > 0) & (np.abs(np.abs(at - order * f0) - frequency) * nights.span < 1)
    is_second = (ratio > DOUBLE_MODE_RATIOS[0]) & (ratio < TWO_OVERTONE_RATIOS[1])
    # Only exactly: with its combinations, a wave at the day's alias of a side peak is the modulation itself.
    is_doubling = np.abs(at % f0 - f0 / 2) * nights.span < 1

    def highest(heights: Floats, allowed: Bools) -> float | None:
        if not allowed.any():
            return None
        top = tops[allowed][np.argmax(heights[tops[allowed]])]
        return float(grid.frequency[top] + grid.step * summit_offset(left, top))

    in_both = left**2 * copied
    return [
        highest(in_both, is_side_peak & (order > 1)),
        highest(in_both, is_second | is_doubling | template.confounders.is_foreign(at)),
        highest(left, ~is_side_peak & (np.abs(at - f0) > reach)),
    ]
