"""When the maxima come: the O−C, what explains it, and forecasts."""
