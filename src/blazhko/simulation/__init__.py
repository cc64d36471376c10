"""Stars with a known truth, and instruments to observe them with."""
