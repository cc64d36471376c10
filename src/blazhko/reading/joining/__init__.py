"""From the files and bands of one star to one light curve."""
