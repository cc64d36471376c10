"""A star's stored fit, as the input of what is derived from it."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from blazhko.analysis.bands import bluest_first
from blazhko.analysis.data import Data
from blazhko.analysis.derived.blazhko_cycle import through_the_cycle
from blazhko.analysis.derived.doubling import doubling_in_windows
from blazhko.analysis.derived.mean_curve import (
    N_HARMONICS,
    MeanCurve,
    band_variance,
    fit_mean_curve,
    fourier_values,
)
from blazhko.analysis.derived.multiplets import MOST_HARMONICS, Multiplets, fit_multiplets
from blazhko.analysis.fitting.night_errors import weather
from blazhko.analysis.shape import mean_harmonics, wander_of_level, wander_of_mean
from blazhko.arrays import Bools, Complexes, Floats
from blazhko.limits import MIN_POINTS
from blazhko.model.weighting import Weighting
from blazhko.stages.records import Record, Setup, to_data
from blazhko.stages.stored_model import StoredModel
from blazhko.storage.tables import Tables

# A wider gap between a band's phases, in cycles, could hide the rising branch, or the whole maximum.
GAP_FOR_SHAPE, GAP_FOR_MEAN = 0.25, 0.5


class FittedStar:
    """The model is on the scale of the `reference` band. An unknown band is called ""."""

    def __init__(self, tables: Tables) -> None:
        self.tables, lightcurve, stored = tables, tables["lightcurve"], StoredModel.of(tables["model"])
        self.plan, self.model = stored.plan, stored.model
        self._red = stored.red_noise.factors(stored.plan.f0 * np.arange(1, N_HARMONICS + 1))
        self.data = to_data(lightcurve, Setup.of(tables["model"]))
        self.verdict, self.periods = (tables["modulation"].meta[key] for key in ("columns", "periods"))
        self.bands, self.reference = np.asarray(lightcurve["band"]), lightcurve.meta.get("band") or ""
        self._fit, self._variance = tables["fit"], tables["model"].meta["sigma2"]

    def has_mean(self, band: str) -> bool:
        return self._widest_gap(band) < GAP_FOR_MEAN

    def has_shape(self, band: str) -> bool:
        return bool(
            np.count_nonzero(self.bands == band) >= MIN_POINTS and self._widest_gap(band) < GAP_FOR_SHAPE
        )

    def _widest_gap(self, band: str) -> float:
        """Between its points' phases: a further band's may all be of one night. The reference band's pass."""
        phases = np.sort(self.plan.f0 * self.model.star_time(self.data.time[self.points_of(band)]) % 1)
        if not phases.size:
            return 1.0
        return 0.0 if band == self.reference else float(np.diff(phases, append=phases[0] + 1).max())

    def points_of(self, band: str) -> Bools:
        return (self.bands == band) & self._fit["used"]

    @cached_property
    def harmonics(self) -> Complexes:
        """The model's mean ones, with the phase of the first at 0."""
        return self._mean_over(self.data.time)

    def _mean_over(self, time: Floats) -> Complexes:
        amplitudes, phases = mean_harmonics(self.model, time)
        return (amplitudes * np.exp(1j * phases))[: self.plan.n_harmonics]

    @cached_property
    def curves(self) -> dict[str, MeanCurve]:
        bands = sorted(np.unique(self.bands[self._fit["used"]]).tolist(), key=bluest_first)
        return {band: self._curve_of(band) for band in bands}

    def fourier_values(self, band: str) -> Record:
        """With one band they are the model's. With several, the model's shape is a compromise."""
        curve, count = self.curves[band], min(self.harmonics.size, N_HARMONICS)
        if self.data.in_reference_band is not None:
            return fourier_values(curve.harmonics[:count], curve.errors[:count])
        # The residuals' spectrum shows red noise, but is too low where the fit takes much of a few points.
        errors = np.maximum(curve.errors[:count], self.tables["frequencies"]["amplitude_err"][:count])
        return fourier_values(self.harmonics[:count], errors)

    def _curve_of(self, band: str) -> MeanCurve:
        inside, used, instrument = self.points_of(band), self._fit["used"], self.plan.instrument
        time, chunk, residual = self.data.time[inside], self.data.chunk[inside], self._fit["residual"][inside]
        level, scale, left = float(np.mean(self._fit["trend"][inside])), 1.0, residual
        if has_bands := self.data.in_reference_band is not None:
            scale = instrument.scale[chunk].mean()
            level = instrument.level + instrument.offset[chunk].mean() + scale * (level - instrument.level)
            left = residual + np.einsum("sn,ns->n", instrument.shape_waves(time), instrument.shape[chunk])
        weighting = Weighting(self.data.weights[inside])
        if self.plan.nightly_error:
            shared = weather(self.data, self.plan)[:, inside]
            weighting = Weighting.of_groups(weighting.weights, self.data.night[inside], shared)
        variance = band_variance(
            residual, weighting, scale**2 * self._variance, self.tables["model"].meta["edf"] / used.sum()
        )
        cycles = self.plan.f0 * (time - self.data.epoch) + self.model.first_harmonic(time)[1] / (2 * np.pi)
        # A band that covers a part of the cycle seems smaller than it is.
        size = max(scale, 1) * abs(self.harmonics[0])
        # Over its own times, since another band may have seen the star in other years.
        mean = self._mean_over(self.data.time[self.bands == band])
        curve = fit_mean_curve(level, scale * mean, size, cycles, left, weighting, variance, self._red)
        # A proven modulation's part in the errors comes from its cycle.
        changing = replace(self.model, swings=()) if self.periods else self.model
        wander = scale**2 * wander_of_mean(changing, time, min(mean.size, N_HARMONICS))
        curve.covariance[: len(wander), : len(wander)] += wander
        of_level = wander_of_level(time, self._fit["trend"][inside] + residual, self.data.weights[inside])
        return replace(
            curve, level=curve.level if has_bands else level, level_err=max(curve.level_err, of_level)
        )

    @cached_property
    def multiplets(self) -> Multiplets | None:
        """Of the reference band's points, with their trend, less the extra and the faint waves."""
        inside, count = self.points_of(self.reference), min(self.plan.n_harmonics, MOST_HARMONICS)
        if not self.periods or not self.has_shape(self.reference):
            return None
        time, chunk = self.data.time[inside], np.unique(self.data.chunk[inside], return_inverse=True)[1]
        # A side peak that pre-whitening has added is part of what is to be measured.
        kinds = np.asarray(self.tables["frequencies"]["kind"])[count:]
        others = self.model.part(time, count + np.flatnonzero(kinds != "side_peak"))
        mag = self._fit["mag_corrected"][inside] - others
        data = Data(time, mag, self.data.weights[inside], chunk, self.data.epoch, self.data.cadence)
        modulations = np.array([each["frequency"] for each in self.periods])
        amplitudes = np.abs(self.curves[self.reference].harmonics[:count])
        return fit_multiplets(
            data, self.model.star_time(time), self.plan.f0, modulations, amplitudes, self._variance
        )

    @cached_property
    def cycle(self) -> dict[str, Floats]:
        if not self.multiplets:
            return {}
        start = -self.blazhko_phase(self.data.epoch)
        return through_the_cycle(self.multiplets, self.curves[self.reference], self.plan.f0, start)

    def doubling(self) -> list[Record]:
        places = np.flatnonzero(np.asarray(self.tables["frequencies"]["kind"]) == "half_integer")
        inside = self.points_of(self.reference)
        if not (places.size and inside.any()):
            return []
        time = self.data.time[inside]
        cycles = self.plan.f0 * (self.model.star_time(time) - self.data.epoch)
        left = self._fit["residual"][inside] + self.model.part(time, places)
        rows = doubling_in_windows(time, cycles, left, self.data.weights[inside])
        return [row | {"blazhko_phase": self.blazhko_phase(row["time"]) % 1} for row in rows]

    def blazhko_phase(self, time: Any) -> Any:
        return self.periods[0]["frequency"] * (time - self.periods[0]["t_max"]) if self.periods else np.nan
