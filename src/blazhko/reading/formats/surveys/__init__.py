"""A module for each survey, which knows its tables by their whole header."""
