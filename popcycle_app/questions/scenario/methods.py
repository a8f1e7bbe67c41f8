"""What the methods of every question about a scenario start with."""

from popcycle_app.models.registry import model_of
from popcycle_app.scenario.scenario import Scenario

SAME_DRAWS = "Where anything is random, every run used the same random draws."


def with_model_methods(scenario: Scenario, own: str) -> str:
    return f"{model_of(scenario).methods_in_full(scenario.values)} {own}"
