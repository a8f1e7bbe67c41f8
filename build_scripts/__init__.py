"""Setting up, packaging, measuring and documenting PopCycle. None of it ships."""
