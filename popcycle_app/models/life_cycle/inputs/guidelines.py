"""The Hatchery Scientific Review Group's guidelines for a population's class."""

from typing import NamedTuple

from popcycle_app.common.numbers import brief
from popcycle_app.scenario.inputs import AUTO, Values

NONE = -1.0  # no least PNI; or, for pHOS, no higher than in the first year
_BY_CLASS = {  # least PNI, most pHOS
    ("integrated", "primary"): (0.67, 0.30),
    ("integrated", "contributing"): (0.50, 0.30),
    ("segregated", "primary"): (NONE, 0.05),
    ("segregated", "contributing"): (NONE, 0.10),
}


class Guideline(NamedTuple):
    least_pni: float
    most_phos: float

    @property
    def in_words(self) -> str:
        phos = f"pHOS below {brief(100 * self.most_phos)}%"
        parts = [f"PNI above {brief(self.least_pni)}"] if self.least_pni != NONE else []
        parts.append("pHOS no higher than in the first year" if self.most_phos == NONE else phos)
        return " and ".join(parts)


def guideline_of(v: Values) -> Guideline:
    program = v["hatchery.program"]
    pni, phos = _BY_CLASS.get((program, v["hatchery.population_class"]), (NONE, NONE))
    if v["hatchery.least_pni"] != AUTO and program == "integrated":
        pni = v["hatchery.least_pni"]
    if v["hatchery.most_phos_pct"] != AUTO:
        phos = v["hatchery.most_phos_pct"] / 100
    return Guideline(pni, phos)
