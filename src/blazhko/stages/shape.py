"""Derive what a paper prints: each band's mean curve and metallicity, the side peaks, the Blazhko cycle."""

import numpy as np

from blazhko.analysis.derived.blazhko_cycle import error_of_average
from blazhko.analysis.derived.metallicity import metallicity
from blazhko.analysis.derived.multiplets import Multiplets
from blazhko.analysis.extras.context import multiplet_label
from blazhko.analysis.sampling import once_a_night
from blazhko.instruments import MISSIONS
from blazhko.limits import MIN_POINTS
from blazhko.settings import Settings
from blazhko.stages.band_alone import reference_band_alone
from blazhko.stages.fitted_star import FittedStar
from blazhko.stages.records import Record, to_observer
from blazhko.star import Star
from blazhko.storage.tables import Table, Tables


def run(tables: Tables, star: Star, settings: Settings) -> Tables:
    fitted = FittedStar(tables)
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
    alone = reference_band_alone(fitted, star, settings)
    rows = [
        _band_row(fitted, alone if band == fitted.reference else fitted, band, gap) for band in fitted.curves
    ]
    phases = [dict(zip(cycle, values, strict=True)) for values in zip(*cycle.values(), strict=True)]
    return {
        "bands": Table.from_rows("bands", rows, {"columns": columns}),
        "side_peaks": _side_peaks(fitted, peaks) if peaks else Table.from_rows("side_peaks", []),
        "blazhko_cycle": Table.from_rows("blazhko_cycle", phases),
        "doubling": Table.from_rows("doubling", fitted.doubling()),
    }


def _band_row(fitted: FittedStar, own: FittedStar, band: str, gap: str | None) -> Record:
    """The band's mean curve is that of `own`. `gap` says what the star as a whole lacks."""
    curve, verdict, lightcurve = own.curves[band], fitted.verdict, fitted.tables["lightcurve"]
    row: Record = {"band": band or None, "n_points": np.count_nonzero(fitted.bands == band)}
    gaps = []
    if lightcurve.meta.get("relative"):
        gaps.append("A flux has no mean magnitude.")
    elif not fitted.has_mean(band):
        gaps.append("A mean needs points in over half of the cycle.")
    else:
        row |= curve.brightness()
    if not fitted.has_shape(band):
        gaps.append(f"A shape needs {MIN_POINTS} points in its band, all round the cycle.")
    else:
        row |= curve.outline() | own.fourier_values(band)
        row |= _from_the_cycle(fitted, band, row) if fitted.cycle else {}
        if own.harmonics.size < 4:
            gaps.append(f"Harmonic {own.harmonics.size + 1} is not in the model.")
    # A file of Kepler's names no band, and a bare table shows only the cadence.
    mission = to_observer(lightcurve, fitted.data).mission
    is_kepler = mission and mission.cadences == MISSIONS["Kepler"].cadences
    row |= metallicity(
        band or ("Kepler" if is_kepler else None), verdict["variable_type"], verdict["period"], row
    )
    if "feh_phot" in row:
        row["feh_modulated"] = verdict["modulation"] != "none"
    return row | {"shape_reason": " ".join(filter(None, [*gaps, gap])) or None}


def _from_the_cycle(fitted: FittedStar, band: str, own: Record) -> Record:
    """The extremes, and the errors that a modulation gives the averages. The bands share it in proportion."""
    cycle, reference = fitted.cycle, fitted.curves[fitted.reference]
    ratio = 1 if band == fitted.reference else own["total_amplitude"] / reference.outline()["total_amplitude"]
    sizes, errors = ratio * cycle["total_amplitude"], ratio * cycle["total_amplitude_err"]
    if band != fitted.reference:
        errors = np.hypot(errors, own["total_amplitude_err"])
    row: Record = {}
    for name, place in (("total_amplitude_min", sizes.argmin()), ("total_amplitude_max", sizes.argmax())):
        row |= {name: sizes[place], f"{name}_err": errors[place]}
    observed = fitted.blazhko_phase(once_a_night(fitted.data.time))
    for key in own:
        if (name := key.removeprefix("mean_").removesuffix("_cos")) in cycle and not key.endswith("_err"):
            error = error_of_average(cycle, name, observed) * (ratio if "amplitude" in name else 1)
            row[f"{key}_err"] = max(own[f"{key}_err"], error)
    return row


def _side_peaks(fitted: FittedStar, peaks: Multiplets) -> Table:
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
