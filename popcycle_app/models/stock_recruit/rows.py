"""The rows of the kernel's outputs, and of the draws that it takes."""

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
# One of a fit's draws. The first four move the scenario's own inputs.
DRAW = record_of(
    "productivity", "capacity", "variance", "autocorrelation", "slow_variance", "ricker",
    "slow_residual", residuals=(PRIOR_YEARS,),
)  # fmt: skip
DRAW_SIZE = DRAW.itemsize // 8
