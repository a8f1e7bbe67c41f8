"""Growth and extinction risk from counts alone."""
