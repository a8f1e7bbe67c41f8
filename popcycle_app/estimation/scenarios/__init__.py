"""Scenarios that are made from a fit."""
