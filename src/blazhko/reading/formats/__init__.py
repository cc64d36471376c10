"""A module for each file format or survey."""
