"""Drawing, from finished tables only."""
