"""Questions that take many solves: sweeps, limits, comparisons, rebuilding rates, viability."""
