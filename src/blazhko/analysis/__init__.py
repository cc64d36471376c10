"""The automatic decisions: period, model, outliers, extra frequencies, modulation."""
