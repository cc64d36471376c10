"""The figures that can be drawn alone. The command line lists them without importing matplotlib."""

PANELS = {
    "light_curve": "the points as observed",
    "folded": "the points and the model, folded on the period",
    "bands": "each band's own magnitudes, folded on the period",
    "periodogram": "the periodogram of the modulation",
    "amplitude": "the first harmonic's amplitude over time",
    "phase": "its phase over time",
    "oc": "the O-C of the maxima, with what explains it",
    "side_peaks": "the amplitudes of the multiplets against the harmonic",
    "cycle": "amplitude, phase, R21, phi21, R31 and phi31 against Blazhko phase",
    "loop": "the brightness at maximum against its O-C",
    "doubling": "the strength of period doubling over time",
    "spectrum": "the residual spectrum, and the peaks taken out",
    "residuals": "the residuals over time",
}
