"""Work that takes many solves: sweeps, limits, comparisons, rebuilding rates, viability."""
