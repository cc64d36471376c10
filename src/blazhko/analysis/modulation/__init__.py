"""One test for a modulation, whatever the sampling, and the verdict that follows from it.

nights        the light curve as nights, each with what it says of amplitude, phase and level
regression    least squares in noise that nights share and that wanders, with the noise from the data
template      the mean shape, what the instrument may add to it, and the sinusoids found so far
periodogram   the frequencies worth testing, and the chance that noise does as well
search        the test itself, repeated until nothing is left
sizes, cycles, limit, influence    what is reported of it
verdict       from those findings to `blazhko`, `unresolved` or `none`
"""
