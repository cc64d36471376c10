"""From users' files and objects to one clean light curve."""
