"""Derive what a paper prints: each band's mean curve and metallicity, the side peaks, the Blazhko cycle."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from blazhko.analysis.data import Data, night_starts
from blazhko.analysis.derived.blazhko_cycle import error_of_average, through_the_cycle
from blazhko.analysis.derived.doubling import doubling_in_windows
from blazhko.analysis.derived.mean_curve import (
    N_HARMONICS,
    MeanCurve,
    band_variance,
    fit_mean_curve,
    fourier_values,
)
from blazhko.analysis.derived.metallicity import metallicity
from blazhko.analysis.derived.multiplets import MOST_HARMONICS, Multiplets, fit_multiplets
from blazhko.analysis.extras.context import multiplet_label
from blazhko.analysis.shape import mean_harmonics
from blazhko.arrays import Bools, Complexes, Floats
from blazhko.instruments import MISSIONS
from blazhko.limits import MIN_POINTS
from blazhko.model.weighting import Weighting
from blazhko.settings import Settings
from blazhko.stages.records import Record, Setup, to_data, to_observer
from blazhko.stages.stored_model import StoredModel
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    fitted = _FittedStar(tables)
    peaks, cycle = fitted.multiplets, fitted.cycle
    asymmetry = peaks and peaks.asymmetry()
    gap = None
    if not fitted.periods:
        gap = "Side peaks and extremes need a modulation period."
    elif not peaks:
        gap = "There are too few points for the side peaks and the extremes."
    elif not asymmetry:
        gap = "Neither side peak of f0 stands out of the noise."
    columns: Record = dict(
        zip(("side_peak_asymmetry", "side_peak_asymmetry_err"), asymmetry or (), strict=False)
    )
    rows = [_band_row(fitted, band, gap) for band in fitted.curves]
    phases = [dict(zip(cycle, values, strict=True)) for values in zip(*cycle.values(), strict=True)]
    return {
        "bands": Table.from_rows("bands", rows, {"columns": columns}),
        "side_peaks": _side_peaks(fitted, peaks) if peaks else Table.from_rows("side_peaks", []),
        "blazhko_cycle": Table.from_rows("blazhko_cycle", phases),
        "doubling": Table.from_rows("doubling", fitted.doubling()),
    }


class _FittedStar:
    """The model is on the scale of the `reference` band. An unknown band is called ""."""

    def __init__(self, tables: Tables) -> None:
        self.tables, lightcurve, stored = tables, tables["lightcurve"], StoredModel.of(tables["model"])
        self.plan, self.model = stored.plan, stored.model
        self.data = to_data(lightcurve, Setup.of(tables["model"]))
        self.verdict, self.periods = (tables["modulation"].meta[key] for key in ("columns", "periods"))
        self.bands, self.reference = np.asarray(lightcurve["band"]), lightcurve.meta.get("band") or ""
        self._fit, self._variance = tables["fit"], tables["model"].meta["sigma2"]

    def has_shape(self, band: str) -> bool:
        """Whether it has enough points to be analysed alone."""
        return bool(np.count_nonzero(self.bands == band) >= MIN_POINTS and self.points_of(band).any())

    def points_of(self, band: str) -> Bools:
        return (self.bands == band) & self._fit["used"]

    @cached_property
    def harmonics(self) -> Complexes:
        """The model's mean ones, with the phase of the first at 0."""
        amplitudes, phases = mean_harmonics(self.model, self.data.time)
        return (amplitudes * np.exp(1j * phases))[: self.plan.n_harmonics]

    @cached_property
    def curves(self) -> dict[str, MeanCurve]:
        return {band: self._curve_of(band) for band in np.unique(self.bands[self._fit["used"]]).tolist()}

    def fourier_values(self, band: str) -> Record:
        """With one band they are the model's. With several, the model's shape is a compromise."""
        if self.data.in_reference_band is None:
            return fourier_values(
                self.harmonics, self.tables["frequencies"]["amplitude_err"][: self.harmonics.size]
            )
        curve, count = self.curves[band], min(self.harmonics.size, N_HARMONICS)
        return fourier_values(curve.harmonics[:count], curve.errors[:count])

    def _curve_of(self, band: str) -> MeanCurve:
        inside, used, instrument = self.points_of(band), self._fit["used"], self.plan.instrument
        time, chunk, residual = self.data.time[inside], self.data.chunk[inside], self._fit["residual"][inside]
        level, scale, left = float(np.mean(self._fit["trend"][used])), 1.0, residual
        if has_bands := self.data.in_reference_band is not None:
            scale = instrument.scale[chunk].mean()
            level = instrument.level + instrument.offset[chunk].mean() + scale * (level - instrument.level)
            left = residual + np.einsum("sn,ns->n", instrument.shape_waves(time), instrument.shape[chunk])
            if not self.has_shape(band):
                # The other bands' shape carries these few points to their mean.
                error = max(
                    instrument.offset_err[chunk].mean(),
                    np.sqrt(self._variance / self.data.weights[inside].sum()),
                )
                return MeanCurve(level, error, scale * self.harmonics, np.empty((0, 0)))
        nightly = np.full((1, time.size), np.sqrt(self.plan.nightly_error))
        weighting = Weighting.of_groups(self.data.weights[inside], night_starts(time, 1.0), nightly)
        variance = band_variance(
            residual, weighting, self._variance, self.tables["model"].meta["edf"] / used.sum()
        )
        cycles = self.plan.f0 * (time - self.data.epoch) + self.model.first_harmonic(time)[1] / (2 * np.pi)
        curve = fit_mean_curve(level, scale * self.harmonics, cycles, left, weighting, variance)
        return curve if has_bands else replace(curve, level=level)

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


def _band_row(fitted: _FittedStar, band: str, gap: str | None) -> Record:
    """`gap` says what the star as a whole lacks."""
    curve, verdict, lightcurve = fitted.curves[band], fitted.verdict, fitted.tables["lightcurve"]
    row: Record = {"band": band or None, "n_points": np.count_nonzero(fitted.bands == band)}
    gaps = []
    if lightcurve.meta.get("relative"):
        gaps.append("A flux has no mean magnitude.")
    else:
        row |= curve.brightness()
    if not fitted.has_shape(band):
        gaps.append(f"A shape needs {MIN_POINTS} points in its band.")
    else:
        row |= curve.outline() | fitted.fourier_values(band)
        row |= _from_the_cycle(fitted, band, row) if fitted.cycle else {}
        if fitted.harmonics.size < 4:
            gaps.append(f"Harmonic {fitted.harmonics.size + 1} is not in the model.")
    # A file of Kepler's names no band, and a bare table shows only the cadence.
    mission = to_observer(lightcurve, fitted.data).mission
    is_kepler = mission and mission.cadences == MISSIONS["Kepler"].cadences
    row |= metallicity(
        band or ("Kepler" if is_kepler else None), verdict["variable_type"], verdict["period"], row
    )
    if "feh_phot" in row:
        row["feh_modulated"] = verdict["modulation"] != "none"
    return row | {"shape_reason": " ".join(filter(None, [*gaps, gap])) or None}


def _from_the_cycle(fitted: _FittedStar, band: str, own: Record) -> Record:
    """The extremes, and the errors that a modulation gives the averages. The bands share it in proportion."""
    cycle, reference = fitted.cycle, fitted.curves[fitted.reference]
    ratio = 1 if band == fitted.reference else own["total_amplitude"] / reference.outline()["total_amplitude"]
    sizes, errors = ratio * cycle["total_amplitude"], ratio * cycle["total_amplitude_err"]
    if band != fitted.reference:
        errors = np.hypot(errors, own["total_amplitude_err"])
    row = {}
    for name, place in (("total_amplitude_min", sizes.argmin()), ("total_amplitude_max", sizes.argmax())):
        row |= {name: sizes[place], f"{name}_err": errors[place]}
    observed = fitted.blazhko_phase(fitted.data.time)
    for key in own:
        if (name := key.removeprefix("mean_").removesuffix("_cos")) in cycle and not key.endswith("_err"):
            error = error_of_average(cycle, name, observed) * (ratio if "amplitude" in name else 1)
            row[f"{key}_err"] = max(own[f"{key}_err"], error)
    return row


def _side_peaks(fitted: _FittedStar, peaks: Multiplets) -> Table:
    of_modulation = np.array([each["frequency_err"] for each in fitted.periods])[peaks.rank - 1]
    frequency_err = np.hypot(peaks.harmonic * fitted.verdict["f0_err"], peaks.order * of_modulation)
    # The data fix a phase at their mean time. From there to the epoch, the frequency's error adds to it.
    inside = fitted.points_of(fitted.reference)
    lapse = np.average(fitted.data.time[inside], weights=fitted.data.weights[inside]) - fitted.data.epoch
    columns = {
        "label": list(map(multiplet_label, peaks.harmonic, peaks.order, peaks.rank)),
        "harmonic": peaks.harmonic,
        "order": peaks.order,
        "rank": peaks.rank,
        "frequency": peaks.frequency,
        "frequency_err": frequency_err,
        "amplitude": peaks.amplitude,
        "amplitude_err": peaks.error,
        "phase": np.angle(peaks.phasors) % (2 * np.pi),
        "phase_err": np.hypot(peaks.error / peaks.amplitude, 2 * np.pi * frequency_err * lapse),
        "snr": peaks.snr,
    }
    return Table("side_peaks", columns)
