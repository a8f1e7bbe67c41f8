"""Spawner-recruit curves, and what follows from them."""
