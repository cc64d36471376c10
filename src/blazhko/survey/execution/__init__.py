"""The jobs of a run: their batches, what they do, and what is said of them."""
