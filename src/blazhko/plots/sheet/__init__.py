"""One page that shows a star: its fit, the evidence for its verdict, and what is left."""
