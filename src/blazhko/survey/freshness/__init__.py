"""Whether a result is up to date, judged by content."""
