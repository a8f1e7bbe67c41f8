"""Spawner-recruit curves with productivity a and capacity b, and their reference points."""

import math

import numpy as np

from popcycle_app.common.views import Array

CURVES = {
    "beverton_holt": "Beverton-Holt",
    "ricker": "Ricker",
    "hockey_stick": "Hockey stick",
    "density_independent": "Density independent",
}
FORMULAS = {
    "beverton_holt": "S / (1/a + S/b)",
    "ricker": "a S exp(-S/b)",
    "hockey_stick": "min(a S, b)",
    "density_independent": "a S",
}


def recruits(curve: str, a: float | Array, b: float | Array, spawners: Array) -> Array:
    if curve == "beverton_holt":
        return spawners / (1 / a + spawners / b)
    if curve == "ricker":
        return a * spawners * np.exp(-spawners / b)
    return np.minimum(a * spawners, b) if curve == "hockey_stick" else a * spawners


def equilibrium(curve: str, a: float, b: float) -> float:
    """Spawners that just replace themselves without fishing; infinite if growth has no limit."""
    if a <= 1:
        return 0.0
    if curve == "beverton_holt":
        return b * (1 - 1 / a)
    if curve == "ricker":
        return b * math.log(a)
    return b if curve == "hockey_stick" else math.inf


def capacity_for(curve: str, a: float, unfished: float) -> float:
    """The b that gives this equilibrium."""
    return (
        unfished
        if curve in ("hockey_stick", "density_independent")
        else (unfished / equilibrium(curve, a, 1.0))
    )


@np.errstate(all="ignore")
def at_msy(curve: str, a: Array, b: Array) -> tuple[Array, Array]:
    """The spawners and the harvest rate that give the largest surplus, where a is above 1."""
    if curve == "ricker":
        from scipy.special import lambertw

        rate = 1 - lambertw(math.e / a).real
        return b * rate, rate
    if curve == "beverton_holt":
        return b / np.sqrt(a) - b / a, 1 - 1 / np.sqrt(a)
    return b / a, 1 - 1 / a


def msy_spawners(curve: str, a: float, b: float) -> float:
    if a <= 1 or curve == "density_independent":
        return equilibrium(curve, a, b)
    return float(at_msy(curve, np.array(a), np.array(b))[0])
