"""When a cohort scenario's results would mislead."""

from collections.abc import Iterator

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.models.cohort.inputs import COVARIATES
from popcycle_app.models.input_cautions import implausible_productivity
from popcycle_app.models.observed import without_hatchery_fish
from popcycle_app.models.wording import no_fish
from popcycle_app.scenario.inputs import Values


def cautions(v: Values) -> Iterator[Caution]:
    if not any(v["population.start"]):
        yield no_fish("the starting fish at each age")
    # With an index that is not centered, a is not the productivity of an average year.
    if all(v[f"{name}.pattern"] == "none" for name in COVARIATES):
        yield from implausible_productivity(v["recruitment.productivity"])
    if any(v["observed.hatchery_pct"]):
        yield Caution(without_hatchery_fish(v))
    if v["setup.method"] == "vrap" and (surprises := _vrap_surprises(v)):
        yield Caution(
            f"As in VRAP, {'; '.join(surprises)}. Set Method to the usual form to avoid this.",
            Remedy("Use the usual form", {"setup.method": "usual"}),
        )


def _vrap_surprises(v: Values) -> list[str]:
    found = []
    if v["variation.error"] == "lognormal" and -1 < (rho := v["variation.autocorrelation"]) != 0:
        found.append(
            f"autocorrelation multiplies the variance of recruits by {(1 - rho) / (1 + rho):.2f}"
        )
    for name in COVARIATES:
        pattern, varied = v[f"{name}.pattern"], v[f"{name}.cv_pct"] > 0
        if pattern == "autocorrelated" and varied and v[f"{name}.autocorrelation"]:
            found.append(f"autocorrelation changes the {name} index's variance")
        elif pattern.endswith("trend") and not varied:
            found.append(f"the {name} trend is ignored because its CV is 0")
        elif pattern == "cycle":
            found.append(f"the {name} cycle and the index's mean are not combined")
        if (
            v["recruitment.depensation"] == "replacement"
            and pattern != "none"
            and v[f"{name}.centre"]
        ):
            found.append(f"depensation ignores the {name} index's center")
    return found
