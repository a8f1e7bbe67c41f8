"""The rows of the kernel's outputs."""

from popcycle_app.engine.parameters import record_of
from popcycle_app.models.outputs import OWN_SCORES

PRIOR_YEARS = 7  # of spawners, before the first year
(
    EXTINCT, EXTINCT_SOON, CRITICAL, CRITICAL_SOON, EVER_BELOW, YEARS_BELOW, YEARS_RECOVERED,
    WILD_HARVEST, HATCHERY_HARVEST, SOUTHERN_HARVEST, LOWEST_TIER_AGAIN, FIRST_TIER,
) = range(OWN_SCORES, OWN_SCORES + 12)  # fmt: skip

SERIES = {
    "spawners": "Spawners",
    "wild_run": "Wild run",
    "hatchery_run": "Hatchery run",
    "forecast": "Forecast",
    "harvest_rate_pct": "Harvest rate (%)",
    "wild_harvest": "Wild catch",
    "hatchery_harvest": "Hatchery catch",
    "recruits": "Recruits from this brood",
}
YEAR = record_of(*SERIES)
