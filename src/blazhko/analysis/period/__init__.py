"""Find the pulsation frequency."""
