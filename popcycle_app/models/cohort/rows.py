"""The rows of the kernel's outputs."""

from popcycle_app.engine.parameters import record_of
from popcycle_app.models.outputs import OWN_SCORES

(
    YEARS_BELOW, YEARS_ABOVE, REBUILT, EXTINCT, LAST_YEAR, CATCH, CALENDAR_RATE, BROOD_RATE, SCORES,
) = range(OWN_SCORES, OWN_SCORES + 9)  # fmt: skip

SERIES = {
    "spawners": "Escapement, ages 2 to 5",
    "spawners_age2": "Age 2",
    "spawners_age3": "Age 3",
    "spawners_age4": "Age 4",
    "spawners_age5": "Age 5",
    "preterminal_catch": "Pre-terminal catch",
    "terminal_catch": "Terminal catch",
    "exploitation_pct": "Exploitation rate (%)",
    "recruits": "Recruits from this brood",
}
YEAR = record_of(*SERIES)
