"""From dates and counts to days, in one time system."""
