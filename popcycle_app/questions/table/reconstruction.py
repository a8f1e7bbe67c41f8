"""How many recruits did each brood produce?"""

import numpy as np

from popcycle_app.common.references import FORD_2007
from popcycle_app.common.views import with_cautions
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.questions.question import Question, Record, panel_of
from popcycle_app.questions.study.broods import reconstruct
from popcycle_app.questions.study.cautions import table_cautions
from popcycle_app.questions.study.description import command_notices, recruits_in_words
from popcycle_app.questions.study.reading import has_spawners
from popcycle_app.questions.study.settings import WILD_ONLY, years_setting
from popcycle_app.questions.study.table_settings import has_origin_and_run
from popcycle_app.questions.views.broods import brood_views
from popcycle_app.scenario.inputs import Choice, Number, Numbers, Switch
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.reading.roles import SMOLT_KINDS

_FILLING = {
    "brood": "as if every brood had the same ages",
    "calendar": "as if every year had the same ages",
    "mixed": "halfway between constant ages by brood and by year",
}


_RECRUITS = (
    Numbers(
        "reconstruction.natural_mortality_pct", "Natural mortality at age", (50, 40, 30, 20, 10),
        "This is the share of fish at sea that dies in a year. Used with fishing rates by age.",
        captions=("1", "2", "3", "4", "5"), high=99,
        used=lambda v: any(role.startswith(("mixed_", "mature_")) for role in v["table.roles"]),
    ),
    Number(
        "reconstruction.smolt_survival_pct", "Smolt-to-adult survival", 0,
        "This survival, before harvest, turns smolts into recruits in a table that has no "
        "recruits. Leave it empty to use the table's own column.",
        blank="table's", extra=True,
        used=lambda v: any(role in SMOLT_KINDS for role in v["table.roles"]),
        likely_fraction=0.1,
    ),
    Switch(
        WILD_ONLY, "Catch or run is of wild fish", False,
        "Otherwise it is taken to hold the same share of hatchery fish as the spawners, unless "
        "its heading says that it is wild.",
        used=has_origin_and_run, extra=True,
    ),
)  # fmt: skip
_AGES = (
    Choice(
        "ages.method", "Ages in years without samples", "mixed",
        "Years without age samples are filled as if the age composition were the same in every "
        "brood, the same in every return year, or midway between those two.",
        options={
            "mixed": "Brood and return year", "brood": "Constant by brood year",
            "calendar": "Constant by return year",
        },
    ),
    Choice(
        "ages.counted", "Counts include", "total",
        "Say whether the yearly counts include fish of age 2 and younger.",
        options={"total": "All ages", "adults": "Ages 3 and up"},
    ),
    years_setting("ages.distrusted", "Ignore age samples in", "These years get estimated ages."),
    Numbers(
        "ages.start_pct", "Typical ages 2 to 8", (0,) * 7,
        "This is the age composition of a typical brood. If all are 0, the mean of the samples is "
        "used.",
        captions=tuple("2345678"),
    ),
    Number(
        "ages.river_years", "Smolt age, for sea ages", 0,
        "Most smolts spend this many years in the river. It turns ages such as 1SW into total "
        "ages; MSW is taken as two winters.",
        high=6, whole=True, blank="not given", extra=True,
        used=lambda v: any(role.startswith("sea_age") for role in v["table.roles"]),
    ),
    Number(
        "ages.power", "Exponent of the fitting error", 2,
        "Ages are filled so as to minimize the errors in each year's total, raised to this power. "
        "Use 2 for least squares, or 1 for least absolute error.",
        low=1, high=4,
    ),
)  # fmt: skip


def _methods(study: Scenario) -> str:
    broods, sentences = reconstruct(study), [recruits_in_words(study)]
    if broods.cohorts and broods.returns:
        sentences.append("The equations are those of Ford et al. (2007).")
    if broods.returns and broods.returns.filled.any():
        sentences.append(
            f"Ages were filled in for years without samples, {_FILLING[study['ages.method']]}."
        )
    if broods.estimated.any():
        sentences.append("Broods that are marked as estimated have not returned at every age.")
    return " ".join([*sentences, "No curve was fitted."])


def _record(_: Scenario, broods: Broods) -> Record:
    known = np.isfinite(broods.recruits)
    return {
        "brood_year": broods.years[known].astype(int),
        "spawners": broods.spawners[known],
        "recruits": broods.recruits[known],
        "exploitation_pct": 100 * broods.exploitation[known],
        "estimated": broods.estimated[known],
    }


RECONSTRUCTION = Question(
    id="reconstruction",
    title="Reconstruction",
    tab="2  Reconstruct",
    help="Recruits by brood are worked out from whatever the table holds. A table that already "
    "gives them needs none of these settings.",
    help_page="data.md#reconstruct",
    settings=(*_RECRUITS, *_AGES),
    panels=[panel_of("Recruits", _RECRUITS), panel_of("Years without ages", _AGES)],
    available=has_spawners,
    compute=lambda study, _: reconstruct(study),
    views=lambda study, broods: with_cautions(
        brood_views(broods), [*table_cautions(study, broods)]
    ),
    methods=_methods,
    references=[FORD_2007],
    command="reconstruct",
    purpose="make a brood table from counts",
    record=_record,
    notices=command_notices,
    in_terminal=lambda views: views[:1],
)
