"""Which harvest rules gain catch, and which lower the risk?"""

from popcycle_app.analysis.rule_table import rule_table_views
from popcycle_app.common.references import PFMC_2011
from popcycle_app.questions.question import Question
from popcycle_app.questions.scenario.methods import with_model_methods
from popcycle_app.scenario.layout import Panel

FORECAST_INPUTS = ("harvest.index", "harvest.ocean_rate_pct", "harvest.forecast_cv_pct")
_JUDGING = (
    "setup.method",
    "harvest.northern_rate_pct",
    "explore.risk_span",
    "explore.risk_margin_pct",
    "explore.short_risk_margin_pct",
    "explore.catch_margin_pct",
)

HARVEST_RULES = Question(
    id="harvest_rules",
    title="Harvest rules",
    tab="Harvest rules",
    help="Type in the empty row, or paste three columns from Excel. One rate, such as 37, is a "
    "fixed rule. Breaks 40000 100000 with rates 27 37 47 are three tiers. As many rates as breaks "
    "make a sloped rule. To find breaks, type the shares of years that you want in their place: "
    "25% 50% 25%.",
    help_page="explore.md#harvest-rules",
    panels=[Panel("Judging them", _JUDGING), Panel("For rules with breaks", FORECAST_INPUTS)],
    available=lambda scenario: "harvest.rule" in scenario.values,
    compute=rule_table_views,
    views=lambda _, views: views,
    methods=lambda scenario: with_model_methods(
        scenario,
        "This was repeated under each harvest rule with the same random draws. Rules were classed "
        "by their change in risk and catch from the first, as by the Pacific Fishery Management "
        "Council (2011).",
    ),
    references=[PFMC_2011],
)
