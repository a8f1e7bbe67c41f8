"""A river that is simulated, tabled and recreated gives back its inputs."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from popcycle_app import load, solve
from popcycle_app.common.cautions import ChoiceNeededError
from popcycle_app.models.calibrated import saved_draws
from popcycle_app.models.life_cycle.inputs.own_river import RIVER, scenario_of_river
from popcycle_app.models.life_cycle.inputs.schema import SCHEMA
from popcycle_app.models.life_cycle.inputs.species import species_named
from popcycle_app.questions.study.scenarios import create_scenario
from tests.engine.probes import Draws
from tests.models.life_cycle import plain_life_cycle, plain_rates
from tests.tables.made_up import broods_of, study_of, text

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
WITH_JACKS = "--set", "create.jacks=included"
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
        table, path = (
            saved("\n".join([",".join(columns), *rows]), "coho.csv"),
            tmp_path / "new.scenario",
        )
        answer("create", table, "--model", "life_cycle", "--save", path, *WITH_JACKS, *flags)
        return load(path)

    return run


def equilibrium(survival_to_spawners):
    return CAPACITY * (survival_to_spawners - 1 / PRODUCTIVITY)


def holds(made, key, value):
    low, high = np.percentile(saved_draws(made.values)[key], [5, 95])
    return low <= value <= high


def known_at_sea(span):
    """Survival before fishing, of the broods that a table of that kind can tell of."""
    ocean = history(COHO)["survival"]["before_fishing"].copy()
    ocean[YEARS if span else -3 :] = np.nan
    return history(COHO) | {"survival": {"before_fishing": ocean}}


def to_spawners(made):
    escaping = (1 - made["harvest.terminal_pct"] / 100) * made["freshwater.adult_passage_pct"] / 100
    return made["ocean.survival_pct"] / 100 * escaping


@pytest.mark.parametrize("span", SPANS)
def test_the_curve_ages_and_counts_come_back(recreate, span):
    made = recreate(past := history(COHO), span)
    for key in ("reproduction.max_survival_pct", "reproduction.capacity"):
        assert made[key] == approx(COHO[key], rel=0.01)
    for key in ("ages.smolt_age_pct", "ages.ocean_age_pct", "harvest.terminal_pct"):
        assert made[key] == COHO[key]
    assert made["ages.prior_spawners"] == approx(past["spawners"][:-7:-1], abs=0.5)
    assert made["observed.spawners"] == approx(past["spawners"], abs=0.5)
    assert made["setup.first_year"] == 1960 + YEARS


@pytest.mark.parametrize("span", SPANS)
def test_the_ocean_is_the_same_whatever_the_harvest_was(recreate, span):
    """Both rivers meet the same years at sea."""
    steady = recreate(known_at_sea(span), "before_fishing")
    falling = recreate(history(COHO.replace(FALLING_HARVEST)), span)
    assert falling["harvest.terminal_pct"] == approx(20)
    assert falling["ocean.survival_pct"] == approx(steady["ocean.survival_pct"], rel=0.04)
    assert holds(falling, "ocean.survival_pct", 100 * history(COHO)["survival"][SPANS[0]].mean())


@pytest.mark.parametrize("span", SPANS[1:])
@pytest.mark.parametrize("flags", [(), ("--set", "create.harvest_pct=40")])
def test_harvest_within_the_survival_is_not_taken_twice(recreate, span, flags):
    made = recreate(history(COHO), span, *flags, with_harvest=False)
    assert made["harvest.terminal_pct"] == 40 * bool(flags)
    assert to_spawners(made) == approx(
        to_spawners(recreate(known_at_sea(span), SPANS[0])), rel=0.04
    )


def test_harvest_that_the_table_leaves_out_is_found_from_the_later_spawners(recreate):
    made = recreate(history(COHO), "before_fishing", with_harvest=False)
    assert made["harvest.terminal_pct"] == approx(40)


def test_a_new_harvest_rate_does_not_change_the_ocean(recreate):
    made = recreate(history(COHO), "spawners", "--set", "create.harvest_pct=10")
    assert made["harvest.terminal_pct"] == 10
    assert made["calibration.draws"] == recreate(history(COHO), "spawners")["calibration.draws"]


@pytest.mark.parametrize("span", SPANS[:2])
def test_a_loss_after_the_fisheries_is_counted_once(recreate, span):
    made = recreate(history(COHO.replace({"freshwater.adult_passage_pct": 70})), span)
    without_it = to_spawners(recreate(history(COHO), span))
    assert to_spawners(made) == approx(0.7 * without_it, rel=0.04)


def test_last_survivals_of_zero_may_be_yet_to_return(recreate):
    past = history(COHO)
    ocean = past["survival"]["before_fishing"].copy()
    ocean[[30, -2, -1]] = 0
    made = recreate(past | {"survival": {"before_fishing": ocean}}, "before_fishing")
    recruits = dict(made["monitoring.recruits"])
    assert (recruits[1990], max(recruits)) == (0, 1960 + YEARS - 3)


def test_a_typed_survival_is_taken_as_known(recreate):
    past = history(COHO.replace(FALLING_HARVEST))
    flags = "--set", "reconstruction.smolt_survival_pct=2", "--set", "create.survival_span=spawners"
    made = recreate(past, None, *flags, "--set", "create.add_smolt_scatter=true")
    assert made["ocean.survival_pct"] == approx(2 / (1 - past["harvest"].mean()), rel=1e-4)
    assert "ocean.survival_pct" not in made["calibration.inputs"]


def test_the_notes_do_not_credit_you_with_a_choice_you_did_not_make(recreate):
    assert "by you" not in recreate(history(COHO), None)["notes"]


def test_years_choose_the_broods(recreate):
    made = recreate(history(COHO), None, "--years", "1970-1989")
    assert [year for year, _ in made["monitoring.smolts_by_brood"]] == [*range(1970, 1990)]


@pytest.mark.parametrize(
    ("name", "species"),
    [
        ("chiwawa_spring_chinook", ["spring_chinook"]),
        ("LewisFallChinook", ["fall_chinook"]),
        ("Tule Chinook", ["fall_chinook"]),
        ("Chinook", ["spring_chinook", "fall_chinook"]),
        ("Grays chum", ["chum"]),
        ("Pinkerton Creek", []),
    ],
)
def test_a_name_gives_its_species_by_whole_words(name, species):
    assert species_named(name) == species


def test_a_species_that_is_not_named_is_asked_for(saved, answer, refusal, tmp_path):
    past, words = history(COHO), ("--model", "life_cycle", "--save", tmp_path / "a.scenario")
    rows = [["Brood year", "Spawners", "Smolts"]]
    rows += np.column_stack([1960 + np.arange(YEARS), past["spawners"], past["smolts"]]).tolist()
    with pytest.raises(ChoiceNeededError, match="choose one"):
        create_scenario(study_of(rows), "life_cycle")
    assert "create.species" in refusal("create", saved(text(rows[:5])), *words)
    assert "create.species" in refusal("create", saved(text(rows)), *words, "--strict")
    [assumed] = answer("create", saved(text(rows)), *words)["assumptions"]
    assert "the species is Coho" in assumed


def test_a_reintroduction_s_table_keeps_its_trap_its_catch_and_its_species_ages():
    rows = [
        [
            "Year",
            "Adults hauled",
            "pHOS",
            "Smolts (outmigration year)",
            "Wild returns at the trap",
            "Catch",
        ]
    ]
    rows += [[2001 + k, 400, 0.5, 20_000 + 900 * k, 300 + k, 300 + k] for k in range(10)]
    made = create_scenario(study_of(rows, {"create.species": "steelhead"}), "life_cycle")
    assert (made["monitoring.returns_at"], made["harvest.terminal_pct"]) == ("trap", 50)
    assert made["freshwater.adult_passage_pct"] == approx(100 * 200 / 304.5, abs=0.05)
    assert made["ages.smolt_age_pct"] == (10, 80, 10, 0)
    assert holds(made, "ocean.survival_pct", 100 * 610 / 23_500)


def test_a_pink_run_s_off_years_stay_empty():
    rows = [
        [year, 9000 + 40 * (year % 7), 900_000 + 9000 * (year % 5)] for year in range(2001, 2020, 2)
    ]
    study = study_of([["Brood year", "Spawners", "Smolts"], *rows], {"create.species": "pink"})
    spawners = solve(create_scenario(study, "life_cycle")).deterministic.set_index("year").spawners
    assert spawners[2020] == spawners[2022] == 0 < spawners[2021]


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
