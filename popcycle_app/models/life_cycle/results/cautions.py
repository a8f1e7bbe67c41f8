"""When a life-cycle scenario's inputs do not do what they seem to."""

import math
from collections.abc import Iterator

import numpy as np

from popcycle_app.common.cautions import Caution, distinct
from popcycle_app.common.numbers import brief, percent, rounded
from popcycle_app.models import input_cautions
from popcycle_app.models.input_cautions import CAPPED, MOVED
from popcycle_app.models.life_cycle.inputs.kelts import has_kelts
from popcycle_app.models.life_cycle.inputs.options import HAS_PROGRAM
from popcycle_app.models.life_cycle.inputs.passage import HAS_DAMS, adult_passage, smolt_passage
from popcycle_app.models.life_cycle.inputs.releases import released_at_all
from popcycle_app.models.life_cycle.inputs.schema import SCHEDULES, SCHEMA, SURVIVALS
from popcycle_app.models.life_cycle.inputs.species import SPECIES
from popcycle_app.models.life_cycle.inputs.variation import BAD_YEARS
from popcycle_app.models.life_cycle.inputs.warm_water import (
    FOR_SPRING_CHINOOK,
    has_the_default_curve,
)
from popcycle_app.models.life_cycle.inputs.yearly import (
    PRIOR_YEARS,
    by_year,
    changing_keys,
    in_year,
)
from popcycle_app.models.life_cycle.results import steady_state
from popcycle_app.models.life_cycle.results.hatchery_cautions import hatchery_input_cautions
from popcycle_app.models.wording import no_fish
from popcycle_app.scenario.inputs import Values, changed

_MANY = 0.05  # of adults
_STAGES = ("adult", "egg", "smolt")
_MOST_RELEASED = {
    "releases.adults": input_cautions.MOST_ADULTS_RELEASED,
    "releases.eggs": input_cautions.MOST_EGGS_RELEASED,
    "releases.smolts": input_cautions.MOST_JUVENILES_RELEASED,
    "hatchery.smolts": input_cautions.MOST_JUVENILES_RELEASED,
    "hatchery.prior_smolts": input_cautions.MOST_JUVENILES_RELEASED,
}
_RATES = (*(f"freshwater.{name}" for name in SURVIVALS), "harvest.ocean", "harvest.lower_river")


def cautions(v: Values) -> Iterator[Caution]:
    released = [released_at_all(f"releases.{stage}s")(v) for stage in _STAGES]
    if not any([*v["ages.prior_spawners"], *released, HAS_PROGRAM(v), v["basin.stray_pct"]]):
        yield no_fish("the prior spawners of a run that exists, or releases to start a new one")
    for stage in _STAGES:
        are_over = bool(v["calibration.inputs"])  # their years may have gone by
        if v[f"releases.{stage}s"] and not (are_over or by_year(v, f"releases.{stage}s").any()):
            yield Caution(f"No {stage}s are released, because their years of release are 0.")
    yield from _implausible_releases(v)
    yield from _schedules(v)
    yield from hatchery_input_cautions(v)
    yield from _life_histories(v)
    for stage in BAD_YEARS:
        if v[key := f"bad_years.{stage}_chance_pct"] and not v[f"bad_years.{stage}_loss_pct"]:
            yield Caution(
                f"\u201c{SCHEMA.by_key[key].label}\u201d has no effect until its loss is above 0."
            )
    yield from _older_than_the_prior_broods(v)
    if v["setup.whole_fish"] and v["setup.iterations"] == 1:
        yield Caution(
            "Demographic stochasticity acts only in simulations, which need more than 1 iteration."
        )
    if v["setup.iterations"] > 1:
        if v["setup.risk_start_year"] > v["setup.years"]:
            yield Caution(
                "The run ends before risk starts to count, so its risk of 0 means nothing."
            )
        moved = (
            *_moved_means(in_year(v, 0)),
            *(_moved_means(in_year(v, -1)) if changing_keys(v) else ()),
        )
        yield from distinct(moved)
    if (
        highest := by_year(v, "harvest.ocean_pct").max() * max(v["harvest.ocean_age_scalars"])
    ) > 100:
        yield Caution(
            f"Ocean harvest times its largest scalar is {brief(highest)}%, so it is held to 100% "
            "and no fish of that age return.",
            topic=CAPPED,
        )
    productivity = steady_state.recruits_per_spawner(in_year(v, -1))
    if productivity > input_cautions.PLAUSIBLE_PRODUCTIVITY[1]:
        yield Caution(
            f"Each spawner produces {rounded(productivity)} spawners in empty habitat, which is "
            "more than is plausible for salmon. Check egg-to-parr and ocean survival."
        )


def _life_histories(v: Values) -> Iterator[Caution]:
    if (early := steady_state.recruits_from_early_migrants(in_year(v, -1))) >= 1:
        yield Caution(
            f"Early migrants alone give {rounded(early)} spawners for each spawner, and no habitat "
            "limits them, so the run has no limit. Check their share, passage and survival."
        )
    # Chinook do not spawn twice, and some of them stay at sea for three years.
    is_another = has_kelts(v) or not any(v["ages.ocean_age_pct"][3:])
    is_another |= v["monitoring.species"] in SPECIES.keys() - {"spring_chinook"}
    if HAS_DAMS(v) and smolt_passage(last := in_year(v, -1)) == adult_passage(last) == 1:
        yield Caution("No fish are lost at the dams. Enter each dam's rates, which start at 100%.")
    if has_the_default_curve(v) and is_another:
        yield Caution(f"{FOR_SPRING_CHINOOK} Enter this stock's own, under Warm water.")


def _implausible_releases(v: Values) -> Iterator[Caution]:
    for key, most in _MOST_RELEASED.items():
        if HAS_PROGRAM(v) or not key.startswith("hatchery."):
            label, largest = SCHEMA.by_key[key].label, by_year(v, key).max()
            yield from input_cautions.implausible_release(label, largest, most)


def _older_than_the_prior_broods(v: Values) -> Iterator[Caution]:
    ages = steady_state.ages(v)
    older = sum(share for in_river, at_sea, share in ages if in_river + at_sea > PRIOR_YEARS)
    if older > _MANY and v["ages.prior_spawners"][-1]:
        yield Caution(
            f"{percent(older)} of adults are older than {PRIOR_YEARS}, but there are only "
            f"{PRIOR_YEARS} prior broods. The first year lacks those fish, so the run starts low."
        )


def _schedules(v: Values) -> Iterator[Caution]:
    first, last = v["setup.first_year"], v["setup.first_year"] + v["setup.years"] - 1
    for item in SCHEDULES:
        if v[item.key] and item.of.stand_in and not item.in_use(v):
            yield Caution(
                f"The schedule for \u201c{item.of.label}\u201d has no effect, because that is "
                f"worked out {item.of.stand_in.source}."
            )
        if not item.in_use(v):
            continue
        years, values = zip(*v[item.key], strict=True)
        if years[0] > last or years[-1] < first - 1:
            yield Caution(
                f"The schedule for \u201c{item.of.label}\u201d lies outside the run, whose years "
                "are "
                f"{first} to {last}. Check its years, or the first year."
            )
        if text := input_cautions.fraction_for_percentage(item.of, max(values)):
            yield Caution(f"In its schedule, {text}")


def _means_as_drawn(v: Values) -> Iterator[tuple[str, float]]:
    """Each input that varies, with the mean of its draws once they are held to their range."""
    pairs = [(f"{rate}_pct", f"{rate}_cv_pct", 100.0) for rate in _RATES]
    pairs += [(f"releases.{stage}s", f"releases.{stage}_cv_pct", math.inf) for stage in _STAGES]
    ocean, variation = v["ocean.survival_pct"], v["ocean.variation"]
    if variation == "normal":
        pairs.append(("ocean.survival_pct", "ocean.cv_pct", 100))
    elif variation == "lognormal":
        variance = math.log1p((v["ocean.cv_pct"] / 100) ** 2)
        yield (
            "ocean.survival_pct",
            ocean * input_cautions.capped_lognormal_share(ocean, variance, 100),
        )
    elif variation == "autocorrelated":
        series = np.array(v["ocean.series_pct"])
        yield "ocean.survival_pct", float(np.minimum(ocean * series / series.mean(), 100).mean())
    for key, cv_key, most in pairs:
        if v[cv_key] and SCHEMA.by_key[cv_key].in_use(v):
            yield key, input_cautions.clipped_normal_mean(v[key], v[cv_key] / 100, most)


def _moved_means(v: Values) -> Iterator[Caution]:
    if HAS_DAMS(v):  # the two CVs then apply to the products
        products = {"smolt": smolt_passage(v), "adult": adult_passage(v)}
        v = changed(v, {f"freshwater.{k}_passage_pct": 100 * x for k, x in products.items()})
    for key, drawn in _means_as_drawn(v):
        if abs(drawn - v[key]) > MOVED * v[key]:
            item = SCHEMA.by_key[key]
            sign = "%" if key.endswith("_pct") else ""
            limit = "above 100%" if drawn < v[key] else "below 0"
            yield Caution(
                f"\u201c{item.label}\u201d averages {rounded(drawn)}{sign} in the simulations, not "
                f"{brief(v[key])}{sign}, because draws {limit} are cut off. Use less variation.",
                topic=CAPPED,
            )
