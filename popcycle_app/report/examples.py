"""An example's notes vouch for its inputs, so a report says which of them have been changed."""

from functools import cache

from popcycle_app.analysis.comparison_views import differing_inputs
from popcycle_app.common.numbers import counted
from popcycle_app.common.views import View
from popcycle_app.models.opening import example_paths, open_scenario
from popcycle_app.scenario.scenario import Scenario


@cache
def _examples(model_name: str) -> list[Scenario]:
    return [open_scenario(path) for path in example_paths(model_name)]


def _example_behind(scenario: Scenario) -> Scenario | None:
    """The nearest one whose notes the scenario still carries or, failing that, whose title."""
    if not (notes := scenario["notes"].strip()):
        return None
    examples = _examples(scenario.schema.name)
    found = [each for each in examples if each["notes"] and each["notes"] in notes]
    found = found or [each for each in examples if each["title"] == scenario["title"]]
    return min(found, key=lambda each: len(each.differences(scenario)), default=None)


def changes_from_example(scenario: Scenario) -> list[View]:
    """Empty unless the scenario is an example that has been edited."""
    example = _example_behind(scenario)
    if example is None or not (inputs := scenario.differences(example)):
        return []
    table = differing_inputs(inputs, ("The example", "This scenario"), (example, scenario))
    text = (
        f"This scenario differs from the example \u201c{example['title']}\u201d in "
        f"{counted(len(inputs), 'input')}. Any notes that came with the example describe it as it "
        "was before these changes."
    )
    return [View("Changes from the example", table=table, text=text)]
