"""Periodograms and spectral densities on plain arrays."""
