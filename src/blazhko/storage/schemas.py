"""The columns of every output table, with type, unit and meaning."""

from typing import NamedTuple


class Column(NamedTuple):
    dtype: str
    unit: str
    description: str


def _real(unit: str, description: str) -> Column:
    return Column("float64", unit, description)


def _whole(description: str) -> Column:
    return Column("int64", "", description)


def _text(description: str) -> Column:
    return Column("string", "", description)


def _flag(description: str) -> Column:
    return Column("bool", "", description)


def _measured(name: str, unit: str, description: str) -> dict[str, Column]:
    return {name: _real(unit, description), f"{name}_err": _real(unit, f"Standard error of `{name}`.")}


_TIME = _real("d", "Time, in the system of the input.")
_BLAZHKO_PHASE = _real("cycle", "From the largest amplitude, or if that is steady, from the largest O−C.")

_MODEL = {
    "frequency": _real("1/d", "Carrier frequency; 0 for the trend."),
    "spline": _whole("Number of the B-spline, from 0."),
    "cos": _real("mag", "Coefficient of the cosine's curve, or of the trend."),
    "sin": _real("mag", "Coefficient of the sine's curve."),
}

_PEAKS = {
    **_measured("frequency", "1/d", "Frequency."),
    **_measured(
        "amplitude", "mag", "Semi-amplitude: the mean of a harmonic's curve, the steady part of a peak."
    ),
    "snr": _real("", "Amplitude, for a peak as first found, over the local mean of the residual spectrum."),
    "snr_threshold": _real("", "The S/N that a peak had to reach."),
    "harmonic": _whole("k for the selected harmonics k·f0, otherwise 0."),
    "coherent": _flag(
        "False for a peak that comes from a few days only, from a hump of noise, or from others' aliases."
    ),
}

# What each band has. With several bands, the catalog also has these as `mean_mag_V` and so on.
BRIGHTNESS = {
    **_measured("mean_mag", "mag", "Mean magnitude, unless the input was flux."),
    **_measured("intensity_mean_mag", "mag", "The magnitude of the mean curve's mean flux."),
    **_measured("total_amplitude", "mag", "Of the mean curve, from minimum to maximum light."),
    **_measured("total_amplitude_min", "mag", "The least in the mean Blazhko cycle."),
    **_measured("total_amplitude_max", "mag", "The greatest in the mean Blazhko cycle."),
    **_measured("rise_time", "cycle", "Of the mean curve, from minimum to maximum light."),
    **_measured("mean_amplitude", "mag", "Mean semi-amplitude of the first harmonic."),
    **_measured("r21", "", "A₂/A₁ of the mean amplitudes."),
    **_measured("r31", "", "A₃/A₁ of the mean amplitudes."),
    **_measured("r41", "", "A₄/A₁ of the mean amplitudes."),
    **_measured("phi21", "rad", "Mean φ₂ − 2φ₁ of a sine series in magnitudes, 0 to 2π."),
    **_measured("phi31", "rad", "Mean φ₃ − 3φ₁ of a sine series in magnitudes, 0 to 2π."),
    **_measured("phi41", "rad", "Mean φ₄ − 4φ₁ of a sine series in magnitudes, 0 to 2π."),
    **_measured("phi21_cos", "rad", "φ₂ − 2φ₁ of a cosine series, as OGLE and Gaia give it, 0 to 2π."),
    **_measured("phi31_cos", "rad", "φ₃ − 3φ₁ of a cosine series, as OGLE and Gaia give it, 0 to 2π."),
}
_SHAPE_REASON = _text("Why values of the brightness, the shape or the side peaks are empty.")
METALLICITY = {
    **_measured("feh_phot", "dex", "Photometric [Fe/H]. Its error includes the scatter of the relation."),
    "feh_relation": _text("The published relation that gave it, with its band."),
    "feh_modulated": _flag(
        "True if the star's amplitude or phase changes. The relations are for steady stars."
    ),
    "feh_reason": _text("Why there is no `feh_phot`."),
}

# The catalog has its columns in this order, and the manual under these headings.
GROUPS = {
    "The star": {
        "star": _text("Name from the star list."),
        "status": _text("`ok`, or a word for what went wrong."),
        "reason": _text("The cause of a failure, in one line."),
        "source": _text("Source from the star list."),
        "flags": _text("Warnings, separated by commas."),
        "corrections": _text("What the user set by hand for this star, as settings."),
    },
    "Pulsation": {
        "variable_type": _text("`RRab`, `RRc`, `RRd` or `other`."),
        "looks_like": _text("For `other`, what the star resembles and why."),
        **_measured("period", "d", "Pulsation period."),
        **_measured("f0", "1/d", "Pulsation frequency."),
        "f0_alias": _real("1/d", "A frequency that fits nearly as well as f0."),
        "epoch": _real("d", "Time from which phases are counted."),
        **_measured("second_period", "d", "The other radial mode of an RRd."),
        "n_modes": _whole("Extra frequencies that are `independent` or `overtone`."),
        "period_doubling": _flag("Whether a half-integer frequency was found."),
    },
    "Modulation": {
        "modulation": _text("The verdict: `blazhko`, `unresolved` or `none`."),
        "verdict_reason": _text("The evidence for `modulation`, or why a significant peak was not accepted."),
        **_measured("modulation_period", "d", "The one period of amplitude and phase together."),
        "modulation_p": _real("", "False-alarm probability of the best period, against red noise."),
        "n_cycles": _real("", "Baseline over the modulation period."),
        **_measured("am_period", "d", "Period of the strongest amplitude modulation."),
        **_measured(
            "am_depth", "", "The modulation's semi-amplitude over the mean first-harmonic amplitude."
        ),
        **_measured("pm_period", "d", "Period of the strongest phase modulation."),
        **_measured("pm_amplitude", "rad", "Semi-amplitude of the first harmonic's phase modulation."),
        **_measured(
            "am_pm_lag", "cycle", "How long the O−C maximum follows the amplitude maximum, −0.5 to 0.5."
        ),
        **_measured("side_peak_asymmetry", "", "Q = (A₊ − A₋)/(A₊ + A₋) of the side peaks at f0 ± fm."),
        **_measured("am_period_2", "d", "Period of the second amplitude modulation."),
        **_measured("am_depth_2", "", "Depth of the second amplitude modulation."),
        **_measured("pm_period_2", "d", "Period of the second phase modulation."),
        **_measured("pm_amplitude_2", "rad", "Semi-amplitude of the second phase modulation."),
        "depth_limit": _real(
            "", "The `am_depth` that this light curve would have revealed nine times in ten."
        ),
        **_measured(
            "amplitude_change", "", "Relative change of the amplitude without a period: √2 times its rms."
        ),
        **_measured(
            "phase_change",
            "rad",
            "Change of the phase without a period, about a constant f0: √2 times its rms.",
        ),
    },
    "Timing": {
        **_measured("period_change_rate", "d/d", "dP/dt, from a parabola through the phase."),
        "timing": _text(
            "The O−C is `constant`, `period_change`, `orbit` or `irregular`; empty if the data cannot say."
        ),
        **_measured("max_epoch", "d", "A time of maximum light near the middle of the data."),
        **_measured("blazhko_max_epoch", "d", "A time of the largest amplitude near the middle of the data."),
        **_measured("orbit_period", "d", "Period of a candidate orbit."),
        **_measured("orbit_asini", "AU", "The star's projected semi-major axis in it, a·sin i."),
        **_measured("orbit_eccentricity", "", "Its eccentricity."),
        **_measured("mass_function", "solMass", "(a·sin i)³ over the square of the orbit in years."),
    },
    "Brightness and shape": {
        "band": _text("The reference band, to which this group belongs; empty where it is not known."),
        **BRIGHTNESS,
        "shape_reason": _SHAPE_REASON,
    },
    "Metallicity": METALLICITY,
    "The data": {
        "n_points": _whole("Points in the light curve."),
        "n_outliers": _whole("Points left out of the fit."),
        "n_chunks": _whole("Quarters, sectors or files."),
        "n_segments": _whole("Segments on an even grid."),
        "baseline": _real("d", "Last time minus first."),
        "cadence": _real("d", "Grid step Δ of most points."),
        "time_system": _text("The system of all times, where it is known."),
        "crowding": _real("", "The star's mean share of the flux, if its neighbours' light was taken out."),
        "blend_period": _real("d", "Period of a blended neighbour's eclipses, transits or harmonics."),
    },
    "The fit": {
        "n_harmonics": _whole("Harmonics K."),
        "n_extra": _whole("Frequencies fitted beyond the selected harmonics."),
        "n_splines": _whole("Splines J for each curve."),
        "knot_spacing": _real("d", "Distance between knots."),
        "edf": _real("", "Effective number of parameters."),
        "aic": _real("", "Corrected AIC of the final fit; the paper's AIC, in mag², if that selected it."),
        "residual_rms": _real("mag", "Root mean square of the residuals of the points used."),
        "whiteness_p": _real("", "p-value of the residuals as white noise passed through the fit."),
        "whiteness_excess": _real(
            "", "Size of the residuals' correlation beyond white noise's; 0.3 for AR(1) noise of 0.3."
        ),
    },
}
SUMMARY = {name: column for group in GROUPS.values() for name, column in group.items()}

# What the catalog has beyond the stars' own rows. The star list's own columns follow these.
CATALOG_ONLY = {
    "ra": _real("deg", "Right ascension (ICRS) from the star list."),
    "dec": _real("deg", "Declination (ICRS) from the star list."),
    "mark": _text("Your judgement of the row: `accepted`, `rejected` or `doubtful`."),
    "mark_note": _text("Your note on the star."),
    "mark_outdated": _flag(
        "True if the type, the verdict or the period has changed since the mark was made."
    ),
}
OWN_COLUMN = _text("From the star list, as it was typed.")

COLUMNS: dict[str, dict[str, Column]] = {
    "lightcurve": {
        "time": _TIME,
        "mag": _real("mag", "Brightness."),
        "mag_err": _real("mag", "Its error, if the input has one."),
        "chunk": _text("Quarter, campaign, sector or file."),
        "segment": _whole("Number of the even-grid segment; −1 for none."),
        "grid_index": _whole("Place on the segment's grid; −1 for none."),
        "band": _text("The band, where it is known."),
    },
    "selection": {
        "step": _text("`scan`: the lowest harmonics alone, to place the knots. `fit`: a whole candidate."),
        "n_harmonics": _whole("Harmonics K."),
        "n_splines": _whole("Splines J."),
        "knot_spacing": _real("d", "Distance between knots."),
        "penalty_order": _whole("Order of the difference penalty."),
        "tau": Column("list", "", "τ of each curve: trend, cos 1, sin 1, …"),
        "reversion": Column("list", "", "λ of each curve, which pulls it to its mean; none if τ was pinned."),
        "edf": _real("", "Effective number of parameters."),
        "mse": _real("mag2", "Weighted mean squared residual."),
        "criterion": _real("", "Corrected AIC, or the paper's AIC; compare within a step only."),
        "selected": _flag("The winner."),
    },
    "pilot_model": _MODEL,
    "harmonic_model": _MODEL,
    "model": _MODEL,
    "fit": {
        "time": _TIME,
        "mag": _real("mag", "Brightness as observed."),
        **_measured("model", "mag", "The model, with its chunk's scale and offset."),
        "residual": _real("mag", "`mag` minus `model`."),
        "used": _flag("False for an outlier, a glitch or the eclipse of a blend."),
        "mag_corrected": _real("mag", "Brightness with the chunk's scale and offset taken out."),
        "trend": _real("mag", "The mean level within `mag_corrected`."),
    },
    "curves": {
        "time": _TIME,
        "frequency": _real("1/d", "Carrier frequency; 0 for the trend, whose value is in `cos`."),
        "harmonic": _whole("k for k·f0, 0 for the trend, −1 for an extra frequency."),
        **_measured("cos", "mag", "Weight of cos 2πf(t − epoch)."),
        **_measured("sin", "mag", "Weight of sin 2πf(t − epoch)."),
        **_measured("amplitude", "mag", "A in A·sin(2πf(t − epoch) + φ)."),
        **_measured("phase", "rad", "φ, unwrapped."),
        "in_gap": _flag("True where no point is near, so that the penalty alone sets the curve."),
    },
    "chunks": {
        "chunk": _text("Quarter, campaign, sector or file."),
        "t_min": _real("d", "Its first time."),
        "t_max": _real("d", "Its last time."),
        "n_points": _whole("Its points."),
        **_measured("scale", "", "Factor on the variation, in flux or in magnitudes; 1 on average."),
        **_measured("offset", "mag", "Shift of the zero point; 0 on average."),
        "band": _text("Its band, where that is known."),
        "scatter": _real("mag", "What was added in quadrature to its errors, in campaigns and over decades."),
        "left_out": _text("Its nights that were left out, each with the cause."),
        "crowding": _real("", "The star's share of the flux, if its neighbours' light was taken out."),
    },
    "peaks": _PEAKS,
    "frequencies": {
        **_PEAKS,
        "kind": _text("What the frequency is."),
        "label": _text("Its formula or name, such as `3/2 f0`."),
    },
    "spectrum": {
        "segment": _whole("Number of the segment; −1 for data with no grid."),
        "frequency": _real("1/d", "Frequency, up to Nyquist."),
        "window": _real("", "Power spectral window W."),
        "periodogram": _real("mag2", "Periodogram I of the residuals."),
        "periodogram_smooth": _real("mag2", "I after Gaussian smoothing."),
        "density_raw": _real("mag2", "I deconvolved from W; white noise gives σ²/2π."),
        "density": _real("mag2", "The smoothed I, deconvolved."),
        "null_low": _real("mag2", "2.5% point of `density` for white noise passed through the fit."),
        "null_high": _real("mag2", "Its 97.5% point."),
    },
    "modulation": {
        "quantity": _text("`amplitude` or `phase`."),
        "rank": _whole("1 for the strongest period, 2 for the next."),
        **_measured("period", "d", "Modulation period."),
        **_measured("size", "", "Semi-amplitude: relative for amplitude, in radians for phase."),
        **_measured("t_max", "d", "A time of the largest amplitude, or of the largest O−C."),
        "n_cycles": _real("", "Baseline over the period."),
        "false_alarm": _real("", "False-alarm probability against red noise."),
    },
    "modulation_spectrum": {
        "quantity": _text(
            "`shape`: amplitude and phase together. Format 2 also has `amplitude` and `phase`."
        ),
        "frequency": _real("1/d", "Modulation frequency. Of close frequencies, the highest peak is kept."),
        "power": _real("", "The deviance that it gains, scaled so that one threshold serves all periods."),
        "threshold": _real("", "The power that noise reaches as rarely as `modulation.false_alarm` says."),
    },
    "oc": {
        "time": _real("d", "Mean time of the night, or of about a day of unbroken data."),
        **_measured("amplitude", "mag", "First-harmonic amplitude in that time, unsmoothed."),
        **_measured("phase", "rad", "First-harmonic phase in that time, unsmoothed."),
        **_measured("oc", "d", "O−C of the first harmonic against `period`; positive is late."),
    },
    "bands": {
        "band": _text("The band, where it is known."),
        "n_points": _whole("Points in the light curve."),
        **BRIGHTNESS,
        "shape_reason": _SHAPE_REASON,
        **METALLICITY,
    },
    "side_peaks": {
        "label": _text("Its formula, such as `2 f0 + fm`. The second modulation is `fm2`."),
        "harmonic": _whole("k in k·f0 + l·fm; 0 for the peaks at fm and 2·fm."),
        "order": _whole("l in k·f0 + l·fm; 0 for the harmonic itself."),
        "rank": _whole("Which modulation: 1 for `modulation_period`, and for the harmonics."),
        **_measured("frequency", "1/d", "k·f0 + l·fm. It is not fitted."),
        **_measured("amplitude", "mag", "A in A·sin(2πf(t − epoch) + φ), in the reference band."),
        **_measured("phase", "rad", "φ, 0 to 2π."),
        "snr": _real("", "Amplitude over the mean amplitude of the noise around it; 4 is the usual bar."),
    },
    "blazhko_cycle": {
        "blazhko_phase": _BLAZHKO_PHASE,
        **_measured("total_amplitude", "mag", "From minimum to maximum light."),
        **_measured("rise_time", "cycle", "From minimum to maximum light."),
        **_measured("max_mag", "mag", "Magnitude at maximum light; for a flux, about its median."),
        **_measured("oc", "d", "O−C of maximum light, about its mean; positive is late."),
        **_measured("amplitude", "mag", "Semi-amplitude of the first harmonic."),
        **_measured("phase", "rad", "Its phase in a sine series, from `epoch`."),
        **_measured("r21", "", "A₂/A₁."),
        **_measured("phi21", "rad", "φ₂ − 2φ₁ of a sine series, within π of its mean."),
        **_measured("r31", "", "A₃/A₁."),
        **_measured("phi31", "rad", "φ₃ − 3φ₁ of a sine series, within π of its mean."),
        **_measured("r41", "", "A₄/A₁."),
        **_measured("phi41", "rad", "φ₄ − 4φ₁ of a sine series, within π of its mean."),
    },
    "doubling": {
        "time": _real("d", "Mean time of a window of 12 pulsation cycles."),
        "blazhko_phase": _BLAZHKO_PHASE,
        "multiple": _real("", "The frequency over f0: 0.5, 1.5 or 2.5."),
        **_measured("amplitude", "mag", "Semi-amplitude at that frequency, in that window."),
    },
    "maxima": {
        "cycle": _whole("Cycles since `max_epoch`."),
        **_measured("time", "d", "Time of maximum light, from the whole shape slid over the points."),
        "mag": _real("mag", "The model's brightness then."),
        "oc": _real("d", "`time` less `max_epoch` + `cycle`·`period`; positive is late."),
        "oc_model": _real("d", "The O−C that the timing and the modulation foretell."),
        "oc_modulation": _real("d", "The modulation's part of `oc_model`."),
        "n_points": _whole("Points behind the row."),
        "observed": _flag("True for one observed maximum, False for the mean of a window of other nights."),
    },
    "summary": SUMMARY,
    "catalog": SUMMARY | CATALOG_ONLY,
    "comparison": {
        "time": _TIME,
        "model": _real("mag", "The parametric model."),
        "residual": _real("mag", "`mag_corrected` minus `model`."),
        "trend": _real("mag", "Its trend."),
        "amplitude": _real("mag", "Its first-harmonic amplitude."),
        "phase": _real("rad", "Its first-harmonic phase."),
    },
}
