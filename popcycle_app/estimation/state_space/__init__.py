"""The age-structured state-space Ricker model of Fleischman et al. (2013)."""
