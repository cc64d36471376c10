"""One test for a modulation, whatever the sampling, and the verdict that follows from it.

nights         the light curve as nights, each with what it says of amplitude, phase and level
regression     least squares in noise that nights share and that wanders, with the noise from the data
template       the mean shape, and the sinusoids found so far
confounders    what the instrument and the seasons may add to it
periodogram    the frequencies worth testing, and the chance that noise does as well
search         the test itself, repeated until nothing is left
rival          whether a plain wave explains a peak better
cycles, limit  the errors of irregular cycles, and the depth that would have been found
findings       what is reported, as the records of `result`
verdict        from those findings to `blazhko`, `unresolved` or `none`
"""
