"""Time systems, and the clocks of the Kepler spacecraft, in days."""

# The Julian date at which each system starts.
TIME_ZEROS = {"JD": 0.0, "MJD": 2400000.5, "BKJD": 2454833.0, "BTJD": 2457000.0}

KEPLER_LONG_CADENCE = 0.02043359821692
KEPLER_YEAR = 372.5
KEPLER_QUARTER = KEPLER_YEAR / 4
# Between reaction-wheel desaturations, and between K2's thruster firings.
KEPLER_DESATURATION = 146 * KEPLER_LONG_CADENCE
K2_THRUSTER = 12 * KEPLER_LONG_CADENCE
