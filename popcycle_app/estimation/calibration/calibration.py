"""Drawing a scenario's inputs from their posterior, given its counts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import counted
from popcycle_app.common.views import Array
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.calibration import predictions, priors
from popcycle_app.estimation.calibration.likelihoods import (
    ocean_likelihood,
    smolt_likelihood,
)
from popcycle_app.estimation.calibration.priors import figures
from popcycle_app.estimation.calibration.replay import Replay, replay_of
from popcycle_app.estimation.calibration.sampling import Posterior, sample_posterior
from popcycle_app.estimation.calibration.timing import starting_after
from popcycle_app.models.calibrated import middle_draw
from popcycle_app.models.life_cycle.inputs.schema import uncertain
from popcycle_app.models.life_cycle.results import steady_state
from popcycle_app.models.shared import USUAL_ITERATIONS
from popcycle_app.models.uncertain import Uncertain
from popcycle_app.scenario.inputs import Values, changed
from popcycle_app.scenario.ranges import RANGE
from popcycle_app.scenario.scenario import Scenario

SAVED_DRAWS, FEWEST_YEARS = 1000, 3
_FEWEST_EFFECTIVE = 5  # draws
# Draws in the last round of sampling. The ocean's likelihood takes the longer.
_TRIED_IN_FRESH_WATER, _TRIED_AT_SEA, _TRIED_TOGETHER = 12_000, 5000, 8000


class Calibrated(NamedTuple):
    prior: Uncertain
    had_range: bool
    z: Array  # its posterior draws, on the scale on which its prior is standard normal
    draws: tuple[float, ...]


@dataclass(frozen=True)
class Calibration:
    scenario: Scenario
    inputs: Sequence[Calibrated]
    effective_size: float  # the least of any part's
    survivals_then: tuple[float, ...]  # of an earlier calibration that this one replaces
    before: Replay  # at the scenario's values before any calibration
    after: Replay


def _check(seen: Replay) -> None:
    m, v = seen.counts, seen.scenario.values
    if (years := int(np.isfinite(m.spawners).sum())) < FEWEST_YEARS:
        raise InputError(
            f"calibration needs at least {FEWEST_YEARS} years of counts, and this table has "
            f"{counted(years, 'year')} of spawners"
        )
    if not (m.smolts > 0).any():
        raise InputError("calibration needs counts of smolts, and this table has none")
    all_survive = changed(v, {"ocean.survival_pct": 100, "schedule.ocean.survival_pct": ()})
    parts = predictions.adult_parts(predictions.rates_by_year(all_survive, m.years), m, seen.source)
    most = predictions.predicted(parts)
    if (impossible := (seen.adults.counted > most) & (most > 0)).any():
        raise InputError(
            f"the counts of {m.listed(impossible)} give more adults than smolts, once passage and "
            "harvest are allowed for. Check the smolts' unit and timing, where each count was "
            "made, and whether the trap counts the same fish as the adult counts do"
        )


def _parr_seen(seen: Replay) -> Array:
    m = seen.counts
    reaching, _ = predictions.either_side_of_the_count(
        predictions.rates_by_year(seen.scenario.values, m.years), m
    )
    return np.asarray((m.smolts / np.where(reaching > 0, reaching, 1))[m.smolts > 0])


class _Part(NamedTuple):
    """Of the likelihood. Its parameters are its inputs' draws, and last the counting error's."""

    inputs: list[Uncertain]
    likelihood: Callable[[Values, Array], Array]
    tried: int


def _parts(seen: Replay) -> list[_Part]:
    """Both rest on counted fish, so they are sampled apart unless an input is in both."""
    v, m = seen.scenario.values, seen.counts

    def young(r: Values) -> list[predictions.Part]:
        return predictions.smolt_parts(r, m, seen.hatchery_share)

    def grown(r: Values) -> list[predictions.Part]:
        return predictions.adult_parts(r, m, seen.source)

    def in_fresh_water(r: Values, _: Array) -> Array:
        return smolt_likelihood(seen.smolts, young(r), r)

    def at_sea(r: Values, tau: Array) -> Array:
        return ocean_likelihood(seen.adults, grown(r), r, tau)

    def inputs(
        parts: Callable[[Values], list[predictions.Part]], own: Sequence[str]
    ) -> list[Uncertain]:
        def bears_on_it(each: Uncertain) -> bool:
            r = predictions.rates_by_year(v, m.years, [(each, np.array([-2.0, 2.0]))])
            ends = np.atleast_2d(np.nan_to_num(predictions.predicted(parts(r))))
            return not np.allclose(ends[0], ends[-1], rtol=1e-9, atol=0)

        return [k for k in uncertain(v) if k.has_effect and (k.key in own or bears_on_it(k))]

    fresh = inputs(young, priors.IN_FRESH_WATER)
    ocean = inputs(grown, (priors.OCEAN_SURVIVAL, *priors.OCEAN_VARIATION))
    if set(fresh).isdisjoint(ocean):
        return [
            _Part(fresh, in_fresh_water, _TRIED_IN_FRESH_WATER),
            _Part(ocean, at_sea, _TRIED_AT_SEA),
        ]
    both = list(dict.fromkeys([*fresh, *ocean]))
    return [_Part(both, lambda r, tau: in_fresh_water(r, tau) + at_sea(r, tau), _TRIED_TOGETHER)]


@np.errstate(all="ignore")  # a draw may give no fish at all, and then has no weight
def _sampled(seen: Replay, part: _Part, rng: np.random.Generator, control: Control) -> Posterior:
    def log_likelihood(z: Array) -> Array:
        control.check()
        draws = [*zip(part.inputs, z.T, strict=False)]
        r = predictions.rates_by_year(seen.scenario.values, seen.counts.years, draws)
        return np.broadcast_to(part.likelihood(r, priors.counting_error(z[:, -1])), len(z))

    return sample_posterior(log_likelihood, len(part.inputs) + 1, part.tried, SAVED_DRAWS, rng)


def river_survivals_pct(v: Values) -> tuple[float, ...]:
    """On the way out, and on the way home with every fishery, at the base values."""
    steps = steady_state.survivals(v)
    sea = next(place for place, step in enumerate(steps) if step.at_sea)
    out, home = map(steady_state.through, (steps[:sea], steps[sea + 1 :]))
    return figures(100 * out * steady_state.d_factor(v)), figures(100 * home)


def _applied(before: Scenario, seen: Replay, found: Sequence[Calibrated]) -> Scenario:
    v, keys = seen.scenario.values, [each.prior.key for each in found]
    changes: dict[str, Any] = {
        "calibration.inputs": keys,
        "calibration.years": [seen.counts.years[0], seen.counts.last_year],
        "calibration.priors": [[before[key], *before[RANGE + key]] for key in keys],
        "calibration.survivals_pct": river_survivals_pct(before.values),
        "calibration.draws": [each.draws for each in found],
        "setup.iterations": max(v["setup.iterations"], USUAL_ITERATIONS),
    }
    for key, each in zip(keys, found, strict=True):
        changes |= {**priors.moving(v, key, middle_draw(each.draws)), RANGE + key: ()}
    scenario = seen.scenario.replace(changes)
    return scenario.replace(starting_after(scenario.values, seen.counts))


def calibrate(scenario: Scenario, control: Control) -> Calibration:
    """It starts from the priors even if it has been calibrated, so no year counts twice."""
    plain = replay_of(priors.uncalibrated(scenario))
    _check(plain)
    has_returns = bool(plain.adults.used.any())
    seen = replay_of(priors.with_priors(plain.scenario, _parr_seen(plain), has_returns=has_returns))
    rng, found, sizes = np.random.default_rng(scenario["setup.seed"]), [], []
    for part in _parts(seen):
        posterior = _sampled(seen, part, rng, control)
        if posterior.effective_size < _FEWEST_EFFECTIVE:  # its draws would all be nearly alike
            raise InputError(
                "the posterior could not be sampled, because almost no draw from the ranges fits "
                "these counts. Check the counts and where they were made, or widen the ranges"
            )
        sizes.append(posterior.effective_size)
        for each, z in zip(part.inputs, posterior.draws.T, strict=False):
            draws = tuple(map(figures, each.distribution.value_at(z, each.median).tolist()))
            found.append(Calibrated(each, bool(plain.scenario[RANGE + each.key]), z, draws))
    calibrated = _applied(plain.scenario, seen, found)
    return Calibration(
        calibrated,
        found,
        min(sizes),
        scenario["calibration.survivals_pct"],
        plain,
        replay_of(calibrated),
    )
