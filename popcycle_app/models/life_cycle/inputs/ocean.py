"""Steps 1 and 2: smolts go down the river, and some survive the ocean."""

import csv
from functools import cache

from popcycle_app.common.paths import bundled
from popcycle_app.models.life_cycle.inputs.passage import FROM_THE_DAMS, NO_DAMS, smolt_passage
from popcycle_app.models.life_cycle.inputs.step import Step, survival_inputs
from popcycle_app.scenario.inputs import Choice, Input, Number, Numbers, StandIn, when


@cache
def steelhead_series() -> dict[str, tuple[float, ...]]:
    """The nine series of smolt-to-adult survival in the manual's Table B-2."""
    text = bundled("resources", "steelhead_ocean_survival_pct.csv").read_text(encoding="utf-8")
    _, *columns = zip(*csv.reader(text.splitlines()), strict=True)
    return {
        name.replace("_", " ").title(): tuple(float(cell) for cell in cells if cell)
        for name, *cells in columns
    }


_INPUTS: list[Input] = [
    Numbers(
        "ages.smolt_age_pct", "Smolts leaving at age", (10, 90, 0, 0),
        "This is the age composition of a brood's smolts, with age counted in years from spawning.",
        captions=("1", "2", "3", "4"), shares=True, manual="21",
    ),
    Numbers(
        "ages.ocean_age_pct", "Adults by years at sea", (0, 10, 60, 30),
        "This is the share of returning adults that spend each number of years at sea.",
        captions=("0", "1", "2", "3", "4"), shares=True, last_is_optional=True, manual="22",
        also_called=("Maturation", "Ocean age"),
    ),
    *survival_inputs(
        "parr_to_smolt", "Parr to smolt", 100,
        "This share of parr lives to migrate. Use 100 if the capacity is in smolts.", "23",
    ),
    *survival_inputs(
        "smolt_passage", "Smolt passage", 75,
        "This share of smolts is collected and survives the projects on the way down.", "24 (C)",
        also_called=("Collection efficiency", "Downstream passage", "Juvenile passage"),
        replaced=(NO_DAMS, StandIn(lambda v: 100 * smolt_passage(v), FROM_THE_DAMS)),
    ),
    *survival_inputs(
        "smolt_mainstem", "Smolt mainstem survival", 100,
        "This share of smolts survives from below the projects to the ocean.", "25 (D)",
    ),
    Choice(
        "ocean.variation", "Ocean variation", "none",
        "This is how ocean survival differs between years. Autocorrelated follows an observed "
        "series from a random start, so that poor years come in runs. It needs more than one "
        "iteration.",
        options={
            "none": "Non-random", "normal": "Random normal", "lognormal": "Random lognormal",
            "autocorrelated": "Autocorrelated",
        },
        manual="30 (M)",
    ),
    Number(
        "ocean.survival_pct", "Ocean survival", 2.9,
        "This is the smolt-to-adult return (SAR) from ocean entry, before any fishing.",
        manual="31",
        likely_fraction=0.1, effect="helps",
        also_called=("SAR", "Smolt-to-adult return", "Smolt-to-adult survival", "Marine survival"),
    ),
    Number(
        "ocean.cv_pct", "Ocean survival, CV", 29,
        "This is the variation between years, as a percentage of the mean. The original manual's "
        "29% is a CV of ln(survival); the Deschutes series itself has a CV of 71%. The original "
        "applied 29% as a plain CV, and so does PopCycle.",
        high=1000, manual="32", used=when("ocean.variation", "normal", "lognormal"),
        likely_fraction=0.99,
    ),
    Number(
        "ocean.autocorrelation", "Ocean autocorrelation", 0,
        "This is the lag-1 autocorrelation of ln(survival). Above 0, good and poor years come in "
        "runs. The mean and CV stay the same.",
        low=-1, high=1, used=when("ocean.variation", "lognormal"), extra=True,
        also_called=("AR(1)",),
    ),
    Numbers(
        "ocean.series_pct", "Survival series", steelhead_series()["Deschutes"],
        "Only the pattern of these yearly survivals is used. Pick one of nine steelhead series, or "
        "paste your own.",
        presets=steelhead_series, manual="30", used=when("ocean.variation", "autocorrelated"),
    ),
]  # fmt: skip

OCEAN = Step(
    _INPUTS,
    rates=(
        "parr_to_smolt",
        "smolt_passage",
        "mainstem",
        "ocean_survival",
        "ocean_state",
        "ocean_sigma",
        "ocean_fresh",
    ),
    series={
        "smolts": "Smolts leaving",
        "smolts_past_project": "Smolts past the projects",
        "smolts_to_ocean": "Smolts reaching the ocean",
    },
)
