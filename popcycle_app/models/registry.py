"""The models there are. A new one is added here and nowhere else."""

from popcycle_app.models.cohort.model import COHORT
from popcycle_app.models.life_cycle.model import LIFE_CYCLE
from popcycle_app.models.model import Model
from popcycle_app.models.stock_recruit.model import STOCK_RECRUIT
from popcycle_app.scenario.scenario import Scenario

MODELS = {model.name: model for model in (LIFE_CYCLE, STOCK_RECRUIT, COHORT)}
SCHEMAS = {name: model.schema for name, model in MODELS.items()}


def model_of(scenario: Scenario) -> Model:
    return MODELS[scenario.schema.name]
