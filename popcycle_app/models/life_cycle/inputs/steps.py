"""The steps of the life cycle, and all of their inputs and yearly series."""

from popcycle_app.models.life_cycle.basin.inputs import STRAYING_INPUTS
from popcycle_app.models.life_cycle.inputs.early_migrants import EARLY_MIGRANTS
from popcycle_app.models.life_cycle.inputs.fisheries import FISHING
from popcycle_app.models.life_cycle.inputs.fitness import FITNESS
from popcycle_app.models.life_cycle.inputs.hatchery import HATCHERY
from popcycle_app.models.life_cycle.inputs.kelts import KELTS
from popcycle_app.models.life_cycle.inputs.ocean import OCEAN
from popcycle_app.models.life_cycle.inputs.passage import PASSAGE
from popcycle_app.models.life_cycle.inputs.rearing import REARING
from popcycle_app.models.life_cycle.inputs.releases import RELEASES
from popcycle_app.models.life_cycle.inputs.setup import SETUP
from popcycle_app.models.life_cycle.inputs.spawning import SPAWNING
from popcycle_app.models.life_cycle.inputs.variation import VARIATION
from popcycle_app.models.life_cycle.inputs.warm_water import WARM_WATER
from popcycle_app.scenario.inputs import Input, Number

STEPS = (
    SETUP, RELEASES, OCEAN, FISHING, HATCHERY, SPAWNING, REARING, FITNESS, VARIATION, PASSAGE,
    EARLY_MIGRANTS, WARM_WATER, KELTS,
)  # fmt: skip
SERIES = {key: label for step in STEPS for key, label in step.series.items()}
HATCHERY_SERIES = {key: label for step in STEPS for key, label in step.origin_series.items()}
LIFE_HISTORY_SERIES = {k: label for step in STEPS for k, label in step.life_history_series.items()}
TRACED = (*SERIES, *HATCHERY_SERIES, *LIFE_HISTORY_SERIES)

_SECTIONS = (  # in the order of a file, which is that of the original manual's Table B-1
    "setup", "releases", "competition", "habitat", "depensation", "reproduction", "ages",
    "freshwater", "ocean", "harvest", "bad_years",
)  # fmt: skip


def _place_in_file(item: Input) -> int:
    section = item.key.partition(".")[0]
    return _SECTIONS.index(section) if section in _SECTIONS else len(_SECTIONS)


INPUTS = [
    *sorted((item for step in STEPS for item in step.inputs), key=_place_in_file),
    *STRAYING_INPUTS,
]
# Any single number about the fish, the river or the fisheries may have a range, and so may differ
# between iterations. Settings of the run may not, and nor may whole numbers such as years.
MAY_BE_UNCERTAIN = [
    item
    for item in INPUTS
    if type(item) is Number and not item.whole and not item.key.startswith("setup.")
]
