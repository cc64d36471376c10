"""Estimators on plain arrays: no files, config or plotting."""
