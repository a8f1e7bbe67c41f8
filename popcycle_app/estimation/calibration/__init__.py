"""A life-cycle scenario beside a river's counts: replayed, and calibrated."""
