"""The age-structured model of NOAA's VRAP, for rebuilding exploitation rates."""
