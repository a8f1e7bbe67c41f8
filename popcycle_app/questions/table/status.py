"""How large is the run, which way is it going, and how likely is it to be lost?"""

from dataclasses import replace

import numpy as np

from popcycle_app.common.references import DENNIS_1991, HOLMES_2001
from popcycle_app.estimation.trend.diffusion import TrendSettings
from popcycle_app.estimation.trend.state_space import Trend, estimate_trend, recent_spawners
from popcycle_app.questions.question import Question, Record, extras, panel_of
from popcycle_app.questions.study.description import sheets_in_words
from popcycle_app.questions.study.other_risk import create_beside
from popcycle_app.questions.study.reading import has_spawners, read_counts, settings_of
from popcycle_app.questions.study.settings import year_setting
from popcycle_app.questions.views.status import hatchery_pct_shown, trend_views
from popcycle_app.scenario.inputs import Number, Switch
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.reading.needs import Need

_SETTINGS = extras(
    year_setting(
        "trend.first_year", "From year",
        "Leave this empty to start at the table's first year.", blank="first",
    ),
    year_setting(
        "trend.last_year", "To year",
        "Leave this empty to end at the table's last year.", blank="last",
    ),
    Switch(
        "trend.natural_only", "Count natural-origin spawners only", False,
        "This needs a column that gives the hatchery share.",
    ),
    Number(
        "trend.recent_years", "Recent years", 5,
        "The geometric mean and the hatchery share are taken over this many years.",
        low=1, high=100, whole=True,
    ),
    Number(
        "trend.threshold", "Quasi-extinction threshold", 50,
        "The risk is of the run's underlying level falling below this.", unit="fish", low=0.001,
    ),
    Number(
        "trend.years", "Years of risk", 100,
        "The risk is that of quasi-extinction within this many years.",
        low=1, high=1000, whole=True,
    ),
)  # fmt: skip
_METHODS = (
    "Growth and process variance were estimated from the logarithms of the counts with a "
    "state-space model, by restricted likelihood. Risk is that of a diffusion (Dennis et al. "
    "1991), averaged over posterior draws. It allows for counting error but not for density "
    "dependence."
)


def trend_of(study: Scenario, *, by_year: bool = True) -> Trend:
    settings = settings_of(study, "trend", TrendSettings)
    return estimate_trend(read_counts(study, Need.SPAWNERS).in_fish(), settings, by_year=by_year)


def _record(_: Scenario, trend: Trend) -> Record:
    draws = {"growth": trend.growth_draws, "risk": trend.risk_draws}
    return {
        "recent_spawners": recent_spawners(trend),
        "hatchery_pct": hatchery_pct_shown(trend),
        "state_space": {
            **trend.state_space._asdict(),
            "observation_variance": trend.observation_variance,
            "mean_risk": trend.risk_draws.mean(),
            "intervals": {key: np.quantile(each, [0.025, 0.975]) for key, each in draws.items()},
        },
        "running_sum": trend.running_sum and trend.running_sum._asdict(),
        "dennis": trend.dennis._asdict(),
    }


STATUS = Question(
    id="status",
    title="Status",
    tab="Status",
    help="This gives the recent size, trend and risk of the run, from its counts alone.",
    help_page="data.md#status",
    settings=_SETTINGS,
    panels=[panel_of("Status", _SETTINGS)],
    available=has_spawners,
    needs=lambda _: Need.SPAWNERS,
    compute=lambda study, _: trend_of(study),
    views=lambda study, trend: trend_views(trend, create_beside(study, trend)),
    methods=lambda _: _METHODS,
    references=[DENNIS_1991, HOLMES_2001],
    uses_recruits=False,
    command="trend",
    purpose="give the status, trend and risk of a table's counts",
    record=_record,
    notices=lambda study, trend: [
        *sheets_in_words(study),
        *trend.counts.notices,
        *trend.counts.flag_notices(),
    ],
    in_terminal=lambda views: [replace(views[0], table=None), *views[1:]],
)
