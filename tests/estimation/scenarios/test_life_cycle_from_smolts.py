"""A river that is simulated, tabled and recreated gives back its inputs."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from popcycle_app import load, solve
from popcycle_app.models.life_cycle.inputs.own_river import RIVER, scenario_of_river
from popcycle_app.models.life_cycle.inputs.schema import SCHEMA
from tests.engine.probes import Draws
from tests.models.life_cycle import plain_life_cycle, plain_rates
from tests.tables.made_up import broods_of

YEARS, PRODUCTIVITY, CAPACITY = 60, 130, 60_000
COHO = SCHEMA.new({
    "releases.adults": 0, "releases.smolts": 0,
    "ages.prior_spawners": [60] * 6, "ages.smolt_age_pct": [0, 100, 0, 0],
    "ages.ocean_age_pct": [10, 90, 0, 0], "reproduction.fecundity": 2600,
    "reproduction.max_survival_pct": 10, "reproduction.capacity": CAPACITY,
    "freshwater.smolt_passage_pct": 100, "freshwater.adult_passage_pct": 100,
    "freshwater.prespawn_pct": 100, "ocean.survival_pct": 4, "ocean.variation": "lognormal",
    "ocean.cv_pct": 60, "ocean.autocorrelation": 0.5, "harvest.ocean_pct": 0,
    "harvest.lower_river_pct": 0, "harvest.terminal_pct": 40,
})  # fmt: skip
FALLING_HARVEST = {
    "schedule.harvest.terminal_pct": [[20, 70], [40, 20]],
    "harvest.terminal_pct": 70,
}
SPANS = ("before_fishing", "spawners", None)


@cache
def history(river, iteration=0):
    """By brood: its spawners and smolts, their survival by each span, and that year's harvest."""
    draws = Draws(1, iteration)
    years = plain_life_cycle.simulate(river.replace({"setup.years": YEARS + 8}), draws)[:YEARS]
    rates = [plain_rates.rates(river, t + 1, draws) for t in range(YEARS + 2)]
    return {
        "spawners": np.array([y["spawners"] for y in years]),
        "smolts": np.array([y["parr"] for y in years]),
        "harvest": np.array([r["terminal"] for r in rates[:YEARS]]),
        "survival": {
            "before_fishing": np.array([r["ocean_survival"] for r in rates[2:]]),
            "spawners": np.array([y["produced"] / y["parr"] for y in years]),
        },
    }


@pytest.fixture
def recreate(saved, answer, tmp_path):
    def run(past, span, *flags, with_harvest=True):
        columns = {"year": 1960 + np.arange(YEARS), **{k: past[k] for k in ("spawners", "smolts")}}
        columns |= {"smolt_to_adult_survival": past["survival"][span]} if span else {}
        columns |= {"harvest_rate": past["harvest"]} if with_harvest else {}
        rows = [",".join(f"{x:.8g}" for x in row) for row in zip(*columns.values(), strict=True)]
        table, path = saved("\n".join([",".join(columns), *rows])), tmp_path / "new.scenario"
        answer("create", table, "--model", "life_cycle", "--save", path, *flags)
        return load(path)

    return run


def equilibrium(survival_to_spawners):
    return CAPACITY * (survival_to_spawners - 1 / PRODUCTIVITY)


def cv_pct(survivals):
    return 100 * np.sqrt(np.expm1(np.log(survivals).var(ddof=1)))


@pytest.mark.parametrize("span", SPANS)
def test_the_curve_ages_and_counts_come_back(recreate, span):
    made = recreate(past := history(COHO), span)
    for key in ("max_survival_pct", "capacity", "fecundity"):
        assert made[f"reproduction.{key}"] == approx(COHO[f"reproduction.{key}"], rel=1e-4)
    for key in ("ages.smolt_age_pct", "ages.ocean_age_pct", "harvest.terminal_pct"):
        assert made[key] == COHO[key]
    assert made["ages.prior_spawners"] == approx(past["spawners"][:-7:-1], rel=1e-5)
    assert made["observed.spawners"] == approx(past["spawners"], rel=1e-5)
    assert made["setup.first_year"] == 1960 + YEARS


@pytest.mark.parametrize("span", SPANS)
@pytest.mark.parametrize("changes", [{}, FALLING_HARVEST], ids=["steady", "falling"])
def test_the_ocean_comes_back_whatever_the_harvest_was(recreate, span, changes):
    """A count of spawners cannot show the last three broods, and mixes two of the others."""
    made = recreate(past := history(COHO.replace(changes)), span)
    ocean, harvest = past["survival"]["before_fishing"], past["harvest"][-1]
    if span is None:
        adults, smolts = (
            np.convolve(x, [0.1, 0.9], "valid")[:-2]
            for x in (ocean * past["smolts"], past["smolts"])
        )
        ocean = adults / smolts
    assert made["harvest.terminal_pct"] == approx(100 * harvest)
    assert made["ocean.survival_pct"] == approx(100 * ocean.mean(), rel=1e-4)
    assert made["ocean.cv_pct"] == approx(cv_pct(ocean), abs=0.06)
    settled = equilibrium(ocean.mean() * (1 - harvest))
    assert solve(made).summary["equilibrium"] == approx(settled, rel=1e-3)


@pytest.mark.parametrize("span", SPANS[1:])
@pytest.mark.parametrize("flags", [(), ("--set", "create.harvest_pct=40")])
def test_harvest_within_the_survival_is_not_taken_twice(recreate, span, flags):
    made = recreate(past := history(COHO), span, *flags, with_harvest=False)
    assert made["harvest.terminal_pct"] == 40 * bool(flags)
    to_spawners = made["ocean.survival_pct"] / 100 * (1 - made["harvest.terminal_pct"] / 100)
    broods = slice(None) if span else slice(1, -3)
    assert to_spawners == approx(past["survival"]["spawners"][broods].mean(), rel=0.02)


def test_harvest_that_the_table_leaves_out_is_found_from_the_later_spawners(recreate):
    made = recreate(history(COHO), "before_fishing", with_harvest=False)
    assert made["harvest.terminal_pct"] == approx(40)


def test_a_new_harvest_rate_does_not_change_the_ocean(recreate):
    made = recreate(past := history(COHO), "spawners", "--set", "create.harvest_pct=10")
    ocean = past["survival"]["before_fishing"].mean()
    assert (made["ocean.survival_pct"], made["harvest.terminal_pct"]) == approx(
        (100 * ocean, 10), rel=1e-4
    )


@pytest.mark.parametrize("span", SPANS[:2])
def test_a_loss_after_the_fisheries_is_counted_once(recreate, span):
    made = recreate(past := history(COHO.replace({"freshwater.adult_passage_pct": 70})), span)
    settled = equilibrium(past["survival"]["spawners"].mean())
    assert solve(made).summary["equilibrium"] == approx(settled, rel=1e-3)


def test_a_survival_of_zero_lowers_the_mean_unless_it_may_be_yet_to_return(recreate):
    past = history(COHO)
    ocean = past["survival"]["before_fishing"].copy()
    ocean[[30, -2, -1]] = 0
    made = recreate(past | {"survival": {"before_fishing": ocean}}, "before_fishing")
    assert made["ocean.survival_pct"] == approx(100 * ocean[:-2].mean(), rel=1e-4)
    assert "Survivals of 0" in made["notes"]


def test_a_typical_survival_does_not_vary_with_the_harvest(recreate):
    past = history(COHO.replace(FALLING_HARVEST))
    flags = "--set", "reconstruction.smolt_survival_pct=2", "--set", "create.survival_span=spawners"
    made = recreate(past, None, *flags)
    assert made["ocean.survival_pct"] == approx(2 / (1 - past["harvest"].mean()), rel=1e-4)
    assert made["ocean.variation"] == "none"


def test_the_notes_do_not_credit_you_with_a_choice_you_did_not_make(recreate):
    assert "by you" not in recreate(history(COHO), None)["notes"]


def test_many_rivers_average_the_true_ocean(recreate):
    made = [recreate(history(COHO, iteration), "spawners") for iteration in range(30)]
    for key in ("ocean.survival_pct", "ocean.cv_pct", "ocean.autocorrelation"):
        found = np.array([scenario[key] for scenario in made])
        assert found.mean() == approx(COHO[key], abs=3 * found.std(ddof=1) / 30**0.5), key


@pytest.mark.parametrize(
    ("span", "survival_pct"), [("ocean", 4), ("before_fishing", 3.2), ("spawners", 1.728)]
)
def test_the_answers_about_a_new_river_count_passage_and_harvest_once(span, survival_pct):
    answers = {
        "species": "coho", "productivity": PRODUCTIVITY, "capacity": CAPACITY, "span": span,
        "survival_pct": survival_pct, "harvest_pct": 40, "smolt_passage_pct": 80,
        "adult_passage_pct": 90, "cv_pct": 0,
    }  # fmt: skip
    made = scenario_of_river(RIVER.new({f"river.{k}": x for k, x in answers.items()}).values)
    assert made["ocean.survival_pct"] == approx(4)
    assert solve(made).summary["equilibrium"] == approx(equilibrium(0.01728))


@pytest.mark.parametrize("span", SPANS[:2])
def test_adult_recruits_are_before_harvest_however_survival_was_measured(span):
    past = history(COHO)
    columns = [1960 + np.arange(YEARS), past["spawners"], past["smolts"], past["survival"][span]]
    header = ["year", "spawners", "smolts", "smolt_to_adult_survival", "harvest_rate"]
    broods = broods_of([header, *np.column_stack([*columns, past["harvest"]]).tolist()])
    truth = past["smolts"] * past["survival"]["before_fishing"]
    assert broods.recruits == approx(truth, rel=1e-6)
