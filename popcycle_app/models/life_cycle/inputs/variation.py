"""Bad years, and the room that each year's random draws need."""

from popcycle_app.models.life_cycle.inputs.step import Step
from popcycle_app.scenario.inputs import Input, Number, when

BAD_YEARS = ("parr", "ocean", "prespawn")


def _bad_years(stage: str, name: str, example: str) -> list[Input]:
    chance = f"bad_years.{stage}_chance_pct"
    return [
        Number(
            chance, f"Chance of a bad {name} year", 0,
            f"{example} Each year has this chance, whatever the last year was like.",
            extra=True, effect="harms", likely_fraction=0.5,
        ),
        Number(
            f"bad_years.{stage}_loss_pct", f"Loss in a bad {name} year", 0,
            "Such a year kills this share of the fish. The deterministic run loses the "
            "average, chance times loss, every year.",
            extra=True, effect="harms", likely_fraction=0.99, used=when(chance),
        ),
    ]  # fmt: skip


_INPUTS: list[Input] = [
    *_bad_years("parr", "rearing", "A flood or drought kills parr after density dependence has "
    "acted."),
    *_bad_years("ocean", "ocean", "A marine heat wave kills smolts in the year that they go to "
    "sea."),
    *_bad_years("prespawn", "prespawn", "Warm water kills adults before they spawn."),
]  # fmt: skip

VARIATION = Step(
    _INPUTS,
    rates=(
        "draw", "other_draw", "shared_weight", "own_weight",
        *(f"bad_{stage}_below" for stage in BAD_YEARS),
    ),
)  # fmt: skip
