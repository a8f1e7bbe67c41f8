"""The original four screens, Explore and Data."""
