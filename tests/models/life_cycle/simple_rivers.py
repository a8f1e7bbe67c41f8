"""Life-cycle scenarios that are simple enough to work out by hand."""

from popcycle_app.models.life_cycle.inputs.schema import SCHEMA
from popcycle_app.models.solve import solve

NO_RELEASES = {"releases.adults": 0, "releases.eggs": 0, "releases.smolts": 0}
# 1,000 smolts a year that all return at once and leave no young: spawners show the year's rates.
CONDUIT = SCHEMA.new({
    **{i.key: 100 for i in SCHEMA.inputs if i.key.startswith("freshwater") and i.default >= 75},
    **NO_RELEASES, "releases.smolts": 1000, "releases.smolt_years": 1000,
    "releases.smolt_fitness": 1, "reproduction.capacity": 0, "ages.ocean_age_pct": [100, 0, 0, 0],
    "ocean.survival_pct": 100, "harvest.ocean_pct": 0, "harvest.lower_river_pct": 0,
    "harvest.terminal_pct": 0, "freshwater.mainstem_dams": 1,
    "setup.years": 4, "setup.iterations": 5000,
})  # fmt: skip

# The default river with a run of its own. Each parr gives this many spawners.
WILD = SCHEMA.new({**NO_RELEASES, "ages.prior_spawners": [500] * 6})
SPAWNERS_PER_PARR = 0.75 * 0.029 * 0.89 * 0.97 * 0.98 * 0.8 * 0.95


def value(scenario, key):
    return solve(scenario).estimates[key].value
