"""Find and measure changes of amplitude and phase."""
