"""Which column is which, and which rows are of which star."""
