"""Choose and fit the model of the star and of the instrument."""
