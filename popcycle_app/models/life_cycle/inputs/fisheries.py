"""Step 3: adults return through the fisheries and past the mainstem dams."""

from popcycle_app.models.life_cycle.inputs.options import FISHERIES, has_weir, is_selective
from popcycle_app.models.life_cycle.inputs.step import Step, cv_input, only_with, survival_inputs
from popcycle_app.scenario.inputs import Input, Number, Numbers, Switch, when

_SELECTIVE: list[Input] = [
    *(
        Switch(
            f"harvest.{key}_selective", f"{name} fishery is mark-selective", False,
            "It keeps only marked fish, and some of those that it releases die.",
        )
        for key, name in FISHERIES.items()
    ),
    Number(
        "harvest.marked_pct", "Hatchery smolts marked", 100,
        "This mark rate applies to the program's smolts and to the fixed smolt releases.",
        used=lambda v: is_selective(v) or has_weir(v), likely_fraction=1,
        also_called=("Mark rate", "Adipose clip"),
    ),
    Number(
        "harvest.release_mortality_pct", "Release mortality", 10,
        "This is the share of unmarked fish that die after a selective fishery releases them.",
        used=is_selective, likely_fraction=0.5, effect="harms",
        also_called=("Hooking mortality",),
    ),
]  # fmt: skip
_INPUTS: list[Input] = [
    Number(
        "freshwater.mainstem_dams", "Mainstem dams", 0,
        "This is the number of dams that returning adults must pass.",
        high=20, whole=True, manual="26",
    ),
    *survival_inputs(
        "per_dam", "Adult survival per dam", 95, "This share of adults gets past each mainstem "
        "dam.", "26",
        when("freshwater.mainstem_dams"),
        also_called=("Conversion rate",),
    ),
    Number(
        "harvest.ocean_pct", "Ocean harvest", 11,
        "This is the share of adults that ocean fisheries take.",
        manual="33", likely_fraction=0.9, effect="harms",
        also_called=("Exploitation rate",),
    ),
    cv_input("harvest.ocean_cv_pct", "Ocean harvest", "34"),
    Numbers(
        "harvest.ocean_age_scalars", "Ocean harvest multiplier at age", (1, 1, 1, 1, 1),
        "Ocean harvest is multiplied by these at each total age. Younger and older fish take the "
        "nearest age's.",
        captions=("2", "3", "4", "5", "6"), high=100, fraction=True, manual="35",
    ),
    Number(
        "harvest.lower_river_pct", "Lower river harvest", 3,
        "This is the share of adults that lower Columbia sport and commercial fisheries take.",
        manual="36",
        effect="harms",
    ),
    Number(
        "harvest.zone6_sport_pct", "Zone 6 sport harvest", 0,
        "This is the share of adults that sport fishing takes between Bonneville and McNary dams.",
        manual="37",
        effect="harms",
    ),
    Number(
        "harvest.zone6_treaty_pct", "Zone 6 treaty harvest", 0,
        "This is the share of adults that treaty fisheries take between Bonneville and McNary "
        "dams.",
        manual="38 (E)",
        effect="harms",
    ),
    cv_input("harvest.lower_river_cv_pct", "Lower river harvest", "39"),
    Number(
        "harvest.terminal_pct", "Terminal harvest", 2,
        "This is the share of adults that sport and tribal fisheries take in the home river.",
        manual="40 (F)",
        effect="harms",
    ),
    *only_with(None, _SELECTIVE),
]  # fmt: skip

FISHING = Step(
    _INPUTS,
    rates=(
        "ocean_harvest",
        "lower_river_harvest",
        "per_dam",
        "all_dams",
        "stray_share",
        "not_straying",
    ),
    series={
        "ocean_adults": "Adults before fishing",
        "ocean_catch": "Ocean catch",
        "river_mouth_adults": "Adults at the river mouth",
        "lower_river_catch": "Lower river catch",
        "zone6_sport_catch": "Zone 6 sport catch",
        "zone6_treaty_catch": "Zone 6 treaty catch",
        "adults_past_dams": "Adults past mainstem dams",
        "terminal_catch": "Terminal catch",
    },
    origin_series={
        "natural_catch": "Wild catch",
        "hatchery_catch": "Hatchery catch",
        "release_deaths": "Release deaths, all origins",
    },
)
