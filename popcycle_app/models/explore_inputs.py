"""The Explore screen's settings, which are saved with the scenario so that others can repeat it."""

from dataclasses import replace

from popcycle_app.scenario.inputs import MOST_FISH, Choice, Input, Number, Switch, Text, Texts, when
from popcycle_app.scenario.report_inputs import REPORT_INPUTS


def _range(prefix: str, label: str, help_text: str, used: bool = False) -> list[Input]:
    chosen = when(f"{prefix}_input") if used else None
    return [
        Text(f"{prefix}_input", label, "", help_text),
        Number(
            f"{prefix}_from", "From", 0, "This is the lowest value.", low=-MOST_FISH, used=chosen
        ),
        Number(f"{prefix}_to", "To", 0, "This is the highest value.", low=-MOST_FISH, used=chosen),
        Number(f"{prefix}_step", "Step", 1, "This is the distance between values.", used=chosen),
    ]


_SETTINGS: list[Input] = [
    Text(
        "explore.result", "Result", "",
        "This is the result to plot. In a file, it goes by its name in commands.",
    ),
    *_range("explore.sweep", "Input", "This is the input to sweep."),
    *_range("explore.second", "Second input", "This is a second input, for a heat map.", used=True),
    *_range("explore.limit", "Input", "This is the input whose break-even value is wanted.")[:3],
    Choice(
        "explore.goal", "Keep it", "at_least", "Choose which side of the target is good enough.",
        options={"at_least": "At least", "at_most": "At most"},
    ),
    Number(
        "explore.target", "Target", 300,
        "Give the target in fish, or as a percentage for a risk or a share.",
    ),
    Number(
        "explore.swing_pct", "Change each input by", 20,
        "Each input is moved down and then up by this share of its value.",
        low=0.1,
    ),
    Texts("explore.baseline", "Baseline", (), "This is the pinned scenario, as the text of its "
    "file."),
    Texts("explore.compared", "Alternatives", (), "Each is held as the text of a scenario file."),
    Switch(
        "explore.compare_alike", "Run all with the same variation", False,
        "Every compared scenario takes the iterations, seed and variation of the first random one.",
    ),
    Texts(
        "explore.rules", "Harvest rules", (),
        "Each rule is written as name | breaks | rates. The first is the base.",
    ),
    Number(
        "explore.risk_margin_pct", "Risk margin", 3.5,
        "A change in risk counts when it is more than this many percentage points.",
    ),
    Number(
        "explore.short_risk_margin_pct", "Short-term risk margin", 0.25,
        "A change in short-term risk counts when it is more than this many percentage points.",
    ),
    Number(
        "explore.catch_margin_pct", "Catch margin", 3,
        "A change in catch counts when it is more than this percentage of the base rule's.",
    ),
    Choice(
        "explore.risk_span", "Judge risk over", "all_years", "Choose which risk decides a rule's "
        "class.",
        options={"all_years": "All years", "short_term": "Short term"},
    ),
]  # fmt: skip
EXPLORE_INPUTS = tuple(replace(item, optional=True) for item in _SETTINGS)
SETTINGS = (*EXPLORE_INPUTS, *REPORT_INPUTS)
