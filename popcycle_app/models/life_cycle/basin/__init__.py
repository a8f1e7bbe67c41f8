"""Several populations that share one ocean."""
