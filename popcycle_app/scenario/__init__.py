"""Input declarations, validation and the scenario file."""
