"""From the points of one file and band to usable magnitudes."""
