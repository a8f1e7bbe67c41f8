"""Which inputs move a result the most?"""

from popcycle_app.analysis.tornado import tornado_view
from popcycle_app.common.numbers import brief
from popcycle_app.common.references import ESCHENBACH_1992
from popcycle_app.questions.question import Question
from popcycle_app.questions.scenario.choices import chosen_statistic
from popcycle_app.questions.scenario.methods import SAME_DRAWS, with_model_methods
from popcycle_app.scenario.layout import Panel

WHAT_MATTERS_MOST = Question(
    id="what_matters_most",
    title="What matters most",
    tab="What matters most",
    help="Each input in use is moved down and up by this share of its own value, one at a time. "
    "Longer bars matter more.",
    help_page="explore.md#what-matters-most",
    panels=[Panel("What matters most", ("explore.result", "explore.swing_pct"))],
    compute=lambda scenario, control: tornado_view(
        scenario, chosen_statistic(scenario), scenario["explore.swing_pct"], control
    ),
    views=lambda _, view: [view],
    methods=lambda scenario: with_model_methods(
        scenario,
        f"Each input in use was moved down and up by {brief(scenario['explore.swing_pct'])}% of "
        f"its value, one at a time and no further than its limits. {SAME_DRAWS}",
    ),
    references=[ESCHENBACH_1992],
)
