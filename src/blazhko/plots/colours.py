"""The colours of every plot, which people with colour blindness can tell apart (Okabe and Ito's)."""

BLUE, RED, GREEN, PINK, ORANGE, GREY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#8a8a8a"
SKY = "#56B4E9"
VERDICT_COLOURS = {"blazhko": RED, "unresolved": ORANGE, "none": BLUE}
