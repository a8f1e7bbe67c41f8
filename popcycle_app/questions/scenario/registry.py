"""Every question about a scenario, in the order of their tabs."""

from typing import Any

from popcycle_app.questions.question import Question
from popcycle_app.questions.scenario.break_even import BREAK_EVEN
from popcycle_app.questions.scenario.calibration import CALIBRATION
from popcycle_app.questions.scenario.comparison import COMPARISON
from popcycle_app.questions.scenario.harvest_rules import HARVEST_RULES
from popcycle_app.questions.scenario.rebuilding import REBUILDING
from popcycle_app.questions.scenario.sweep import SWEEP
from popcycle_app.questions.scenario.what_matters_most import WHAT_MATTERS_MOST

SCENARIO_QUESTIONS: tuple[Question[Any], ...] = (
    SWEEP,
    BREAK_EVEN,
    WHAT_MATTERS_MOST,
    COMPARISON,
    CALIBRATION,
    HARVEST_RULES,
    REBUILDING,
)
