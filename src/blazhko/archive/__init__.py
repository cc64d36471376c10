"""Fetch light curves from MAST, and keep a list of what it had."""
