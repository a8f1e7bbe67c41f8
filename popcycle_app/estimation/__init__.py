"""Estimates from counts: numbers in, and numbers out. Nothing here knows a study or a view."""
