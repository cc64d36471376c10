"""The star as the test sees it: a mean shape, whose amplitude and phase drift and swing.

    Σₖ Aₖ·(1 + a(t) + aₖ(t))·cos(k·(2πf0·t + p(t) + pₖ(t)) + φₖ)

a and p are slow, and are fitted night by night. aₖ and pₖ are sums of sinusoids. The regression is this model
made linear about its present values, so fitting it and taking over the result is a Gauss-Newton step.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from blazhko.analysis.fitting.priors import harmonic_priors
from blazhko.analysis.modulation.confounders import Confounders
from blazhko.analysis.modulation.nights import Nights
from blazhko.analysis.modulation.regression import BEND_BLOCKS, Block, NoiseFit, Regression
from blazhko.arrays import Complexes, Floats, Ints, quick_cos_sin

# The prior deviation of a term that is as good as free.
FREE = 10.0
# That of a modulation's weights, relative or in radians. No star's amplitude can swing by much more.
SWING_PRIOR = 0.5
# A smooth change is a polynomial of this degree, which can follow three cycles. Its terms fall off as
# those of a period that walks at random.
BEND_DEGREE = 10
# Each harmonic's modulation is expected to depart from the shared one by this share of its size.
DEPARTURE = 0.4
# A point further out than this many deviations counts as if it lay there.
HUBER_LIMIT = 2.5


@dataclass(frozen=True)
class Term:
    """A sinusoid: weights (amplitude or phase, cosine or sine) that all harmonics share, and each's own."""

    frequency: float
    shared: Floats
    own: Floats
    is_given: bool = False  # its frequency was set by hand, and stays

    def waves(self, time: Floats) -> Floats:
        return quick_cos_sin(2 * np.pi * self.frequency * time)

    @property
    def departure(self) -> float:
        return DEPARTURE * float(np.sqrt(np.mean(self.shared**2))) + 1e-9


@dataclass(frozen=True)
class Template:
    """`values` are the magnitudes less the trend, and `excess` is what wild ones have been pulled in by.

    `shape` holds Aₖ·exp(iφₖ) for the harmonics `orders`, and `slow` (2, points) holds a and p.
    `waves` are the frequencies of plain sinusoids, such as further modes.
    """

    nights: Nights
    confounders: Confounders
    f0: float
    values: Floats
    excess: Floats
    orders: Ints
    shape: Complexes
    slow: Floats
    terms: tuple[Term, ...] = ()
    waves: tuple[float, ...] = ()
    follows_airmass: bool = False

    @property
    def low_orders(self) -> Ints:
        """1, 2, 3, …, without the high ones that only the sampling folds near the first."""
        return self.orders[self.orders == 1 + np.arange(self.orders.size)]

    @property
    def bend_degree(self) -> int:
        """Too low to follow a sinusoid that is proven, whose cycles have two turning points each."""
        turns = (int(2 * term.frequency * self.nights.span) for term in self.terms)
        return max(min([BEND_DEGREE, *(count - 2 for count in turns)]), 2)

    @cached_property
    def regression(self) -> Regression:
        time, changes, (carried, parts) = self.nights.time, self._changes, self._harmonics
        harmonics = np.einsum("kw,kwn->kn", np.column_stack([self.shape.real, -self.shape.imag]), carried)
        bends, degrees = self.nights.at_points(self._bends[1:]), np.arange(1.0, self.bend_degree + 1)
        priors = np.repeat(harmonic_priors(self.orders[1:], abs(self.shape[0])), 2)
        blocks = {
            # The first harmonic needs no columns of its own, since these scale and shift the whole shape.
            "constants": Block(np.vstack([changes, np.ones(time.size)]), FREE),
            "shape": Block(carried[1:].reshape(-1, time.size), priors),
            "frequency": Block(changes[1] * bends[:1], FREE),
            BEND_BLOCKS[0]: Block(changes[0] * bends, degrees**-2),
            BEND_BLOCKS[1]: Block(changes[1] * bends[1:], degrees[1:] ** -2),
            **self.confounders.blocks(harmonics.sum(axis=0), changes),
            **{f"wave {number}": self.wave_block(wave) for number, wave in enumerate(self.waves)},
        }
        if self.follows_airmass:
            blocks["airmass"] = self.confounders.airmass()
        # The harmonics hold the present changes already, which the regression is to find anew.
        slow = self.nights.at_points(self.nights.mean(self.slow))
        values = self.values - self.excess - harmonics[0] + (slow * changes).sum(axis=0)
        turns = 2 * np.pi * self.nights.at_points(self.nights.centres) / self.nights.span
        for number, term in enumerate(self.terms):
            cos, sin = waves = self._nightly_waves(term.frequency)
            shared, own = self._modulation_block(waves), (parts[0, :, None] * waves).reshape(4, -1)
            values += term.shared.ravel() @ shared.columns + term.own[0].ravel() @ own
            slide = (term.shared @ [-sin, cos] * changes).sum(axis=0) * turns
            blocks[f"shared {number}"] = shared
            blocks[f"first {number}"] = Block(own, term.departure)
            # The mean brightness swings a little too. Its aliases would pass for a further period.
            blocks[f"level {number}"] = Block(waves, term.departure * abs(self.shape[0]))
            # In cycles over the span. The periodogram has found the frequency to a part of one.
            blocks[f"slide {number}"] = Block(slide[None], 0.5)
        return Regression(self.nights, changes, self.confounders.weather, values).with_blocks(blocks)

    def trial_block(self, frequency: float) -> Block:
        return self._modulation_block(self._nightly_waves(frequency))

    def sliding_block(self, frequency: float) -> Block:
        """With weights that change along the span, which makes up for a slightly wrong frequency."""
        columns, lapse = self.trial_block(frequency).columns, self.nights.at_points(self._bends[1])
        return Block(np.vstack([columns, columns * lapse]), SWING_PRIOR)

    def _nightly_waves(self, frequency: float) -> Floats:
        """Constant within each night, as the wander is.

        The wander could not make up for a slope within the night, which would hold a sinusoid at its size.
        """
        return self.nights.at_points(
            self.nights.mean(quick_cos_sin(2 * np.pi * frequency * self.nights.time))
        )

    def _modulation_block(self, waves: Floats) -> Block:
        """S·cos, S·sin, S′·cos and S′·sin."""
        return Block((self._changes[:, None] * waves).reshape(4, -1), SWING_PRIOR)

    def plain_wave_block(self, frequency: float) -> Block:
        return Block(quick_cos_sin(2 * np.pi * frequency * self.nights.time), FREE)

    def wave_block(self, frequency: float) -> Block:
        """A cosine and a sine, and then their combinations with the pulsation."""
        waves = self.plain_wave_block(frequency).columns
        return Block(np.vstack([waves, self._modulation_block(waves).columns]), FREE)

    def improved(self, fit: NoiseFit) -> "Template":
        """With the values that `fit`, of this template's regression, has found."""
        left, deviation = fit.night_by_night()
        left += self.excess
        terms = [self._improved_term(number, fit) for number in range(len(self.terms))]
        bends = np.array([fit[BEND_BLOCKS[0]], np.append(fit["frequency"], fit[BEND_BLOCKS[1]])])
        slow = self.nights.joined(fit["constants"][:2, None] + fit.walk.T + bends @ self._bends[1:])
        # The means of a and p belong to the shape.
        growth, turn = slow.mean(axis=1)
        unit = np.array([[1 + growth], [1]])
        cos, sin = fit["shape"].reshape(-1, 2).T
        shape = np.append(self.shape[0], cos - 1j * sin) * (1 + growth) * np.exp(1j * self.orders * turn)
        # A Wiener filter: the slope would magnify the noise of faint harmonics.
        noise = 4 * np.average((left - self.excess) ** 2, weights=self.nights.weights) / left.size
        shape[1:] *= 1 - noise / np.maximum(np.abs(shape[1:]) ** 2, noise)
        terms = self._with_higher_harmonics(terms, fit) if terms else terms
        return replace(
            self,
            excess=left - left.clip(-HUBER_LIMIT * deviation, HUBER_LIMIT * deviation),
            shape=shape,
            slow=(slow - [[growth], [turn]]) / unit,
            terms=tuple(replace(term, shared=term.shared / unit, own=term.own / unit) for term in terms),
        )

    def _improved_term(self, number: int, fit: NoiseFit) -> Term:
        term = self.terms[number]
        own = np.vstack([fit[f"first {number}"].reshape(1, 2, 2), term.own[1:]])
        slide = 0.0 if term.is_given else float(fit[f"slide {number}"][0].clip(-0.3, 0.3)) / self.nights.span
        return Term(term.frequency + slide, fit[f"shared {number}"].reshape(2, 2), own, term.is_given)

    def _with_higher_harmonics(self, terms: list[Term], fit: NoiseFit) -> list[Term]:
        """Their departures are fitted to the residuals, one harmonic at a time, which costs far less."""
        weights, residual = self.nights.weights / fit.variances[0], fit.residual() + self.excess
        waves = np.array([term.waves(self.nights.time) for term in self.terms])
        own = np.array([term.own for term in terms])
        precision = np.repeat([term.departure**-2 for term in terms], 4)
        for place in 1 + np.flatnonzero(self.shape[1:]):
            columns = (self._harmonics[1][place, :, None] * waves[:, None]).reshape(precision.size, -1)
            weighted = weights * columns
            pull = weighted @ residual - precision * own[:, place].ravel()
            step = np.linalg.solve(weighted @ columns.T + np.diag(precision), pull)
            own[:, place] += step.reshape(-1, 2, 2)
            residual -= step @ columns
        return [replace(term, own=each) for term, each in zip(terms, own, strict=True)]

    @cached_property
    def _bends(self) -> Floats:
        """(degree + 1, nights): Legendre's polynomials."""
        centres = self.nights.centres
        return legvander(2 * (centres - centres[0]) / self.nights.reach - 1, self.bend_degree).T

    @cached_property
    def _harmonics(self) -> tuple[Floats, Floats]:
        """Each (harmonics, 2, points): the modulated cosine and sine, and the harmonic's part of S and S′."""
        time = self.nights.time
        carried, parts = (np.empty((self.orders.size, 2, time.size)) for _ in range(2))
        steady = self.slow + np.array([np.ones(time.size), 2 * np.pi * self.f0 * time])
        steady[1] = (steady[1] + np.pi) % (2 * np.pi) - np.pi
        waves = [term.waves(time) for term in self.terms]
        for place, (order, weight) in enumerate(zip(self.orders, self.shape, strict=True)):
            swings = (
                (term.shared + term.own[place]) @ wave for term, wave in zip(self.terms, waves, strict=True)
            )
            envelope, phase = sum(swings, steady)
            # Single precision is far faster, and its error of a microradian is lost in any photometry.
            angle = (order * phase).astype(np.float32)
            turn = np.array([np.cos(angle), np.sin(angle)], float)
            carried[place] = envelope * turn
            parts[place, 0] = np.array([weight.real, -weight.imag]) @ turn
            parts[place, 1] = -order * np.array([weight.imag, weight.real]) @ carried[place]
        return carried, parts

    @cached_property
    def _changes(self) -> Floats:
        """S and S′."""
        return self._harmonics[1].sum(axis=0)
