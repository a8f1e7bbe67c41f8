"""What the settings of several questions about a table have in common."""

from popcycle_app.scenario.inputs import Number, Numbers
from popcycle_app.scenario.layout import Panel

WILD_ONLY = "reconstruction.wild_run"
BROODS_PANEL = Panel("Broods", ("fit.first_year", "fit.last_year", "fit.excluded"))


def year_setting(key: str, label: str, meaning: str, blank: str) -> Number:
    return Number(key, label, 0, meaning, high=9999, whole=True, blank=blank)


def years_setting(key: str, label: str, meaning: str) -> Numbers:
    return Numbers(key, label, (), meaning, high=9999, whole=True, fewest=0, blank="none")
