"""Stocks whose truth is known. They are simulated here, apart from PopCycle's own models."""

from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.questions.opening import new_study
from popcycle_app.scenario.scenario import Scenario

AGES = {2: 0.055, 3: 0.373, 4: 0.495, 5: 0.076, 6: 0.001}  # those that a new scenario assumes
_BURN_IN = 20


class Stock(NamedTuple):
    curve: str
    a: float
    b: float
    rho: float
    variance: float = 0.5

    def median_recruits(self, spawners: float) -> float:
        if self.curve == "ricker":
            return float(self.a * spawners * np.exp(-spawners / self.b))
        if self.curve == "beverton_holt":
            return self.a * spawners / (1 + self.a * spawners / self.b)
        return min(self.a * spawners, self.b)

    def history(self, years: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Spawners and their recruits, with each year's harvest rate between 20 and 70%."""
        count = _BURN_IN + years
        spawners, recruits = np.full(count, 500.0), np.zeros(count)
        error = rng.normal(0, np.sqrt(self.variance))
        for year in range(count):
            if year >= max(AGES):
                run = sum(share * recruits[year - age] for age, share in AGES.items())
                spawners[year] = run * (1 - rng.uniform(0.2, 0.7))
            error = self.rho * error + rng.normal(0, np.sqrt(self.variance * (1 - self.rho**2)))
            recruits[year] = self.median_recruits(spawners[year]) * np.exp(error)
        return spawners[_BURN_IN:], recruits[_BURN_IN:]

    def table(self, broods: int, rng: np.random.Generator, gaps: int = 0) -> Scenario:
        """Opened as a user's would be. `gaps` years before the last six have no row."""
        spawners, recruits = self.history(broods + gaps, rng)
        missing = rng.choice(np.arange(1, broods + gaps - 6), gaps, replace=False)
        rows = [
            [str(1950 + k), f"{spawners[k]:.6g}", f"{recruits[k]:.6g}"]
            for k in range(broods + gaps)
            if k not in missing
        ]
        study = new_study([["brood_year", "spawners", "recruits"], *rows], "Simulated")
        return study.replace({"table.decimal": "point"})
