"""The known families of modes in RR Lyrae stars, by the ratio of the shorter period to the longer."""

# The first overtone over the fundamental, in double-mode stars.
DOUBLE_MODE_RATIOS = (0.72, 0.76)
# The second overtone over the first, in Cepheids and δ Scuti stars. No RR Lyrae star is known to have it.
TWO_OVERTONE_RATIOS = (0.79, 0.815)
# The second overtone over the fundamental.
SECOND_OVERTONE_RATIOS = (0.57, 0.61)
# A non-radial mode over the first overtone, in three sequences from 0.61 to 0.63.
NEAR_061_RATIOS = (0.595, 0.645)
# The first overtone over an unexplained longer period.
NEAR_068_RATIOS = (0.67, 0.70)
# The weaker mode of a double-mode star has at least this share of the amplitude of the stronger.
# The overtones that space photometry finds in RRab stars have about 1%.
DOUBLE_MODE_AMPLITUDE = 0.1


def is_within(ratio: float, family: tuple[float, float]) -> bool:
    return family[0] <= ratio <= family[1]


def is_double_mode(first: float, second: float) -> bool:
    return is_within(min(first, second) / max(first, second), DOUBLE_MODE_RATIOS)
