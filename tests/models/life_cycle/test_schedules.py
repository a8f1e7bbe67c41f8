"""Inputs that change over time, and the fifth ocean age."""

import numpy as np
import pytest
from pytest import approx

from popcycle_app import InputError, load, save, sweep
from popcycle_app.models.life_cycle.inputs.schema import SCHEDULES, SCHEMA
from popcycle_app.models.solve import solve
from tests.engine.probes import all_spawners
from tests.models.life_cycle.simple_rivers import CONDUIT, SPAWNERS_PER_PARR, WILD, value
from tests.models.random_inputs import random_scenario

PASSAGE = "schedule.freshwater.smolt_passage_pct"
HEAD = 'format = 1\nmodel = "life_cycle"\n'
ALWAYS = {f"releases.{s}_years": 1000 for s in ("adult", "egg", "smolt")} | {"hatchery.years": 1000}


def spawners(scenario):
    return solve(scenario).series["spawners"]


@pytest.mark.parametrize("seed", range(12))
def test_constant_schedules_equal_the_plain_inputs(seed):
    plain = random_scenario("life_cycle", seed).replace(ALWAYS | {s.key: [] for s in SCHEDULES})
    first = plain["setup.first_year"]
    years = [first + after for after in ((0,), (-3, 2), (2, 5, 90))[seed % 3]]
    scheduled = plain.replace({s.key: [[y, plain[s.of.key]] for y in years] for s in SCHEDULES})
    found, expected = solve(scheduled), solve(plain)
    for key, series in expected.series.items():
        np.testing.assert_allclose(found.series[key], series, rtol=1e-12, err_msg=key)
    for key, estimate in expected.estimates.items():
        if estimate.value is not None:  # a schedule of 0 still reports its kind of fish
            assert found.estimates[key].value == approx(estimate.value), key
    np.testing.assert_allclose(all_spawners(scheduled), all_spawners(plain), rtol=1e-12)


def test_the_plain_input_holds_then_a_straight_line_then_the_last_value():
    scenario = CONDUIT.replace({"setup.years": 8, PASSAGE: [[3, 20], [6, 50]]})
    assert spawners(scenario) == approx([1000, 1000, 200, 300, 400, 500, 500, 500])


@pytest.mark.parametrize(
    ("key", "rate", "first_year_hit"),
    [
        ("freshwater.smolt_passage_pct", 50, 7), ("freshwater.smolt_mainstem_pct", 50, 7),
        ("ocean.survival_pct", 50, 7), ("releases.smolts", 500, 7), ("harvest.ocean_pct", 50, 5),
        ("harvest.terminal_pct", 50, 5), ("freshwater.adult_passage_pct", 50, 5),
        ("freshwater.prespawn_pct", 50, 5),
    ],
)  # fmt: skip
def test_a_rate_belongs_to_the_year_of_its_step(key, rate, first_year_hit):
    scenario = CONDUIT.replace({
        "setup.years": 9, "setup.iterations": 1, "ages.ocean_age_pct": [0, 0, 100, 0],
        f"schedule.{key}": [[5, rate]],
    })  # fmt: skip
    assert spawners(scenario)[2:] == approx(
        [1000] * (first_year_hit - 3) + [500] * (10 - first_year_hit)
    )


def test_a_scheduled_release_ignores_its_years_from_the_first_listed():
    changes = {"releases.smolt_years": 2, "schedule.releases.smolts": [[5, 300]], "setup.years": 6}
    assert spawners(CONDUIT.replace(changes)) == approx([1000, 1000, 0, 0, 300, 300])


def test_a_cv_varies_about_the_value_of_its_year():
    changes = {PASSAGE: [[1, 10], [4, 40]], "freshwater.smolt_passage_cv_pct": 20}
    found = all_spawners(CONDUIT.replace(changes))
    assert found.mean(axis=1) == approx([100, 200, 300, 400], rel=4 * 0.2 / 5000**0.5)
    assert found.std(axis=1) == approx([20, 40, 60, 80], rel=4 / 10_000**0.5)


def test_the_first_year_only_names_the_years():
    early = WILD.replace({PASSAGE: [[10, 90], [20, 40]]})
    renamed = {"setup.first_year": 2030}
    late = early.replace(renamed | SCHEMA.moves_with(early.values, renamed))
    assert late[PASSAGE] == ((2039, 90), (2049, 40))
    assert spawners(late).tolist() == spawners(early).tolist()
    assert solve(late).series["year"][[0, -1]].tolist() == [2030, 2079]


def test_closed_forms_use_the_last_year_of_the_run():
    scenario = WILD.replace({
        PASSAGE: [[40, 50], [60, 70]], "schedule.harvest.terminal_pct": [[5, 20]],
        "schedule.reproduction.capacity": [[50, 1e5], [51, 0]],
    })  # fmt: skip
    per_parr = SPAWNERS_PER_PARR * (60 / 75) * (80 / 98)
    growth = 2100 * 0.068 * per_parr
    assert value(scenario, "recruits_per_spawner") == approx(growth)
    assert value(scenario, "equilibrium") == approx(1e5 * per_parr * (1 - 1 / growth))
    assert value(scenario, "harvest_rate_pct") == approx(100 * (1 - 0.89 * 0.97 * 0.8))


def test_a_later_collector_brings_more_risk():
    scenario = WILD.replace({
        "freshwater.smolt_passage_pct": 15, PASSAGE: [[10, 90]], "setup.iterations": 1000,
        "ocean.variation": "lognormal", "ocean.cv_pct": 70,
    })  # fmt: skip
    risks = sweep(scenario, {f"{PASSAGE}[1][1]": [2, 8, 12, 30]})["quasi_extinction_risk"]
    assert (np.diff(risks) > 0).all()


@pytest.mark.parametrize(
    ("pairs", "words", "cell"),
    [
        ([[10, 90], [10, 80]], "row 2, the year must be later than 10", (1, 0)),
        ([[10, 90], [20, 85], [5, 80]], "row 3, the year must be later than 20", (2, 0)),
        ([[10.5, 90]], "row 1, the year .*whole", (0, 0)),
        ([[1, 50], [10, 101]], "row 2, the value .*100", (1, 1)),
        ([[10, -1]], "row 1, the value", (0, 1)),
        ([[10, float("nan")]], "row 1, the value", (0, 1)),
        ([[float("inf"), 5]], "row 1, the year", (0, 0)),
        ([[10, "most"]], "row 1, the value", (0, 1)),
        ([[10, True]], "row 1, the value", (0, 1)),
        ([10, 90], "row 1 must be a pair", None),
        ([[1, 50], [10, 90, 3]], "row 2 must be a pair", None),
        (90, r"\[year, value\] pairs", None),
        ([[year, 50] for year in range(1001)], "at most 1,000 rows", None),
    ],
)
def test_a_bad_schedule_is_refused_at_its_cell(pairs, words, cell):
    with pytest.raises(InputError, match=words) as refusal:
        SCHEMA.new({PASSAGE: pairs})
    assert (refusal.value.key, getattr(refusal.value, "cell", None)) == (PASSAGE, cell)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "river.scenario"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[schedule.freshwater]\nsmolt_passage_pct = [[10, 190]]", "smolt_passage_pct.*row 1"),
        ("[schedule.freshwater]\nsmolt_pasage_pct = [[10, 90]]", "smolt_passage_pct"),
        ("[schedule.setup]\nyears = [[10, 90]]", "schedule.setup.years"),
        ("[freshwater]\nsmolt_passage_pct = [[10, 90]]", "smolt_passage_pct"),
    ],
)
def test_a_bad_schedule_in_a_file_is_named(path, text, words):
    path.write_text(HEAD + text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        load(path)


def test_every_schedule_survives_saving(path):
    scenario = SCHEMA.new({s.key: [[-2, 1 / 3], [7, 0], [2040, 4.5]] for s in SCHEDULES})
    save(scenario, path)
    assert load(path) == scenario
    save(SCHEMA.new(), path)
    assert "schedule" not in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "source",
    [
        "[schedule.freshwater]\nsmolt_passage_pct = [[10, 90]]\n",
        "[schedule.freshwater]\nsmolt_passage_pct = [\n  [10, 90],  # built\n]\n",
        "[schedule]\nfreshwater.smolt_passage_pct = [[10, 90]]\n",
        "[schedule]\nfreshwater = { smolt_passage_pct = [[10, 90]] }\n",
        "schedule.freshwater.smolt_passage_pct = [[10, 90]]\n",
    ],
)
@pytest.mark.parametrize(
    "changes",
    [
        {PASSAGE: [[12, 80], [20, 95.5]]},
        {PASSAGE: []},
        {"schedule.freshwater.prespawn_pct": [[3, 50]], "schedule.ocean.survival_pct": [[1, 2]]},
        {"freshwater.smolt_passage_pct": 33},
    ],
)
def test_schedules_survive_editing_a_file(path, source, changes):
    path.write_text(f"# Our collector\n{HEAD}{source}", encoding="utf-8")
    assert load(path)[PASSAGE] == ((10, 90),)
    edited = load(path).replace(changes)
    save(edited, path)
    assert load(path) == edited
    if source.startswith("[schedule.freshwater]"):
        assert "# Our collector" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("shares", [(5, 15, 50, 30), (5, 15, 50, 20, 10)])
def test_ocean_ages_read_back_as_many_as_were_given(path, shares):
    path.write_text(f"{HEAD}[ages]\nocean_age_pct = {list(shares)}\n", encoding="utf-8")
    for scenario in (load(path), SCHEMA.new({"ages.ocean_age_pct": shares})):
        save(scenario, path)
        assert scenario["ages.ocean_age_pct"] == load(path)["ages.ocean_age_pct"] == shares


def test_fish_of_the_fifth_ocean_age_return_after_four_years():
    pulse = CONDUIT.replace({"releases.smolt_years": 1, "setup.years": 6})
    found = spawners(pulse.replace({"ages.ocean_age_pct": [5, 15, 50, 20, 10]}))
    assert found == approx([50, 150, 500, 200, 100, 0])
    five = WILD.replace({"ages.ocean_age_pct": [0, 10, 60, 30, 0]})
    assert spawners(five).tolist() == spawners(WILD).tolist()
