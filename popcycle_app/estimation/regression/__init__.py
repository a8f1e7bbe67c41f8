"""Regressions whose errors are correlated in time, for fits, trends and forecasts."""
