"""Find and name the frequencies beside the harmonics."""
