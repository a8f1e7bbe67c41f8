"""When a calibration should not be trusted, or leaves something out."""

from collections.abc import Iterator

import numpy as np

from popcycle_app.common.cautions import Caution
from popcycle_app.common.numbers import percent, rounded
from popcycle_app.estimation.calibration.calibration import Calibration
from popcycle_app.estimation.calibration.likelihoods import Compared
from popcycle_app.estimation.calibration.monitored import has_any
from popcycle_app.estimation.calibration.predictions import has_hatchery_fish
from popcycle_app.estimation.calibration.priors import FRESHWATER_CV, OCEAN_VARIATION
from popcycle_app.estimation.calibration.replay import Replay
from popcycle_app.estimation.calibration.timing import years_gone_by
from popcycle_app.models.life_cycle.inputs.early_migrants import has_early_migrants
from popcycle_app.models.life_cycle.inputs.options import HAS_PROGRAM
from popcycle_app.models.life_cycle.inputs.yearly import in_year
from popcycle_app.models.life_cycle.results import steady_state
from popcycle_app.scenario.ranges import Z90

_FEW_DRAWS = 200  # effective ones
_FAR_OFF = 1.5  # times
_OTHER_HARVEST = 0.1
_RECENT = 5  # years


def times_the_counts(compared: Compared, *, of_means: bool) -> float:
    """Predicted over counted. The curve is the smolts' median, and ocean survival is a mean."""
    ratios = compared.fish / compared.predicted[compared.used]
    return float(1 / (ratios.mean() if of_means else np.exp(np.log(ratios).mean())))


def replay_cautions(seen: Replay) -> Iterator[Caution]:
    m, v = seen.counts, seen.scenario.values
    for what, compared, why in (
        ("Smolts", seen.smolts, "the count or the prediction is 0"),
        ("Adults", seen.adults, "the scenario predicts none"),
    ):
        differ = np.isfinite(compared.counted) & (compared.counted + compared.predicted > 0)
        if (left_out := differ & ~compared.used).any():
            yield Caution(f"{what} of {m.listed(left_out)} are left out, because {why}.")
    if has_early_migrants(v):
        yield Caution(
            "The counted smolts are taken to be only those that reared above the dams. Early "
            "migrants are predicted from the spawners, and no count tests their inputs."
        )
    if not seen.adults.used.any():
        yield Caution(
            "No natural returns come from counted smolts yet, so the counts say nothing of the "
            "ocean. Hauled or hatchery adults are not returns: give the natural returns, or the "
            "hatchery share."
        )
    elif (
        HAS_PROGRAM(v)
        and seen.source.place in ("spawning", "hauled")
        and not has_any(m.harvest_pct)
    ):
        yield Caution(
            "Wild fish that were taken as broodstock are not in these counts, so ocean survival "
            "is understated. Use the returns to the trap."
        )


def _in_a_tail(found: Calibration) -> Iterator[Caution]:
    for each in sorted(found.inputs, key=lambda each: not each.had_range):
        is_variation = each.prior.key in (FRESHWATER_CV, *OCEAN_VARIATION)
        if abs(z := np.median(each.z)) > Z90 and (each.had_range or not is_variation):
            advice = (
                "Your range holds it back, so widen the range, or check the counts."
                if each.had_range
                else "Check the counts, where they were made, and the species."
            )
            yield Caution(
                f"The counts put \u201c{each.prior.label}\u201d {'above' if z > 0 else 'below'} "
                f"its prior range of {each.prior.range_shown}. {advice}"
            )


def _still_off(seen: Replay) -> Iterator[Caution]:
    for what, compared in (("smolts", seen.smolts), ("adults", seen.adults)):
        if compared.used.sum() >= _RECENT:
            times = times_the_counts(compared, of_means=compared is seen.adults)
            if not 1 / _FAR_OFF < times < _FAR_OFF:
                yield Caution(
                    f"Even calibrated, the scenario predicts {rounded(times)} times the {what} "
                    "that were counted. A range that is sure but wrong does this."
                )


def _past_rewritten(found: Calibration) -> Iterator[Caution]:
    ways = ("from parr to the ocean", "from the ocean to spawning")
    now = found.scenario["calibration.survivals_pct"]
    for way, then, since in zip(ways, found.survivals_then, now, strict=False):
        if not np.isclose(then, since, rtol=0.01):
            yield Caution(
                f"Survival {way} was {rounded(then)}% at the last calibration, and is now "
                f"{rounded(since)}%. Calibrating takes that for the counted years too. If it is a "
                "what-if or a later change, put it back or give it a schedule first."
            )


def _about_the_future(found: Calibration) -> Iterator[Caution]:
    v, m = found.scenario.values, found.after.counts
    if (v["explore.compared"] or v["explore.baseline"]) and not found.survivals_then:
        yield Caution(
            "This file's alternatives and baseline keep their own, uncalibrated inputs. Make them "
            "again from the calibrated scenario."
        )
    planned = found.before.scenario["setup.first_year"]
    if planned > m.last_year + 1 and has_hatchery_fish(v):
        yield Caution(
            f"The run now starts in {m.last_year + 1} and not in {planned}, and so do its years of "
            "release. To start them later, give the releases a schedule."
        )
    if np.isnan(m.spawners[m.years == m.last_year]).any():
        yield Caution(
            f"The table has no spawners for {m.last_year}, so the projection starts as if there "
            "were as many as were last counted."
        )
    if has_any(m.harvest_pct):
        recent = m.harvest_pct[np.isfinite(m.harvest_pct)][-_RECENT:].mean() / 100
        if abs((own := steady_state.harvest_rate(in_year(v, 0))) - recent) > _OTHER_HARVEST:
            yield Caution(
                f"The projection keeps the scenario's harvest rate of {percent(own)}, but the "
                f"table's recent rate is {percent(recent)}."
            )
    if v["habitat.condition_pct"] != 100:
        yield Caution(
            "The calibrated capacity is that of the counted years. The change in habitat is taken "
            "to be still to come."
        )
    has_begun = years_gone_by(found.before.scenario.values, m)
    if has_begun and HAS_PROGRAM(v) and not v["hatchery.prior_smolts"]:
        yield Caution(
            "The program's smolts from the counted years are not in the projection. Enter them as "
            "its smolts from each prior brood, or the first years' returns are too low."
        )


def calibration_cautions(found: Calibration) -> list[Caution]:
    cautions = [
        *_past_rewritten(found),
        *_in_a_tail(found),
        *_still_off(found.after),
        *replay_cautions(found.after),
    ]
    if found.effective_size < _FEW_DRAWS:
        text = (
            f"These draws are worth only {found.effective_size:.0f} independent ones, so their "
            "intervals are rough. Give fewer inputs a range, or wider ones."
        )
        cautions.append(Caution(text))
    return [*cautions, *_about_the_future(found)]
