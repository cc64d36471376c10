"""What the user gives: the star list and the config."""
