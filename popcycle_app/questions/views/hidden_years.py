"""A projection of a table's last years from its earlier ones, beside what happened."""

import numpy as np

from popcycle_app.common.errors import InputError, as_sentence
from popcycle_app.common.numbers import brief, rounded
from popcycle_app.common.views import INK, RANGE, YEAR, Chart, Column, Table, Trace, View
from popcycle_app.estimation.scenarios.hidden_years import Harvest, HiddenYears

TITLE = "Test it on my river"
_EARLIER_YEARS_SHOWN = 25
_ABOUT_THE_SAME = 1.1  # as the ratio of two losses
_HARVEST = {
    Harvest.GIVEN: "It was given those years' mean harvest, {}%.",
    Harvest.IMPLIED: "The table has no harvest, so it was given the {}% that the hidden spawners "
    "and recruits imply. That flatters it.",
    Harvest.UNKNOWN: "Those years' harvest is not known, so it took {}%.",
}


def _sentence(found: HiddenYears) -> str:
    ours, theirs, rate = found.projection, found.baseline, brief(found.scenario["harvest.rate_pct"])
    years, counts = found.years[-found.hidden :], np.isfinite(found.spawners[-found.hidden :]).sum()
    if ours.loss > _ABOUT_THE_SAME * theirs.loss:
        verdict = "worse than"
    else:
        verdict = "better than" if theirs.loss > _ABOUT_THE_SAME * ours.loss else "about as well as"
    return (
        f"With {years[0]:.0f} to {years[-1]:.0f} hidden, the 90% band held {ours.inside} of the "
        f"{counts} counts. A baseline from past spawners alone held {theirs.inside}. The "
        f"projection did {verdict} the baseline: its quantile loss is {rounded(ours.loss, 2)} "
        f"against {rounded(theirs.loss, 2)}, and less is better. "
        f"{_HARVEST[found.harvest].format(rate)} One river's years run together, so this is a weak "
        "test."
    )


def hidden_years_view(found: HiddenYears | InputError) -> View:
    if isinstance(found, InputError):
        return View(TITLE, text=as_sentence(found.reason))
    hidden, earlier = (
        slice(-found.hidden, None),
        slice(-found.hidden - _EARLIER_YEARS_SHOWN, -found.hidden),
    )
    years, seen = found.years[hidden], found.spawners[hidden]
    low, _, lower, median, upper, _, high = found.projection.fan
    base_low, *_, base_high = found.baseline.fan
    traces = [
        Trace(RANGE, years, high, "band", base=low),
        Trace("25th to 75th", years, upper, "band", base=lower),
        Trace("Median", years, median),
        *(Trace("Baseline, 5th and 95th", years, x, "dashed", 2) for x in (base_low, base_high)),
        Trace("Earlier counts", found.years[earlier], found.spawners[earlier], "points", INK),
        Trace("Hidden counts", years, seen, "points", 1),
    ]
    columns = {
        "Counted": seen, "5%": low, "Median": median, "95%": high, "Baseline 5%": base_low,
        "Baseline 95%": base_high,
    }  # fmt: skip
    table = Table([Column(YEAR, years, plain=True), *map(Column, columns, columns.values())])
    return View(TITLE, Chart(YEAR, "Spawners", traces), table, _sentence(found))
