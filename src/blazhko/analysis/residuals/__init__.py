"""Judge what the model leaves."""
