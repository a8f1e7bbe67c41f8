"""Several populations: the identities that must hold, a second calculation, files and errors."""

import json
from itertools import combinations

import numpy as np
import pytest

import popcycle_app
from popcycle_app import InputError, load, save
from popcycle_app.analysis.findings import examine
from popcycle_app.analysis.variables import find_variable
from popcycle_app.cli.main import main
from popcycle_app.common.paths import bundled
from popcycle_app.engine.threads import Control
from popcycle_app.models.basin import showing
from popcycle_app.models.life_cycle.basin import editing as basin_editing
from popcycle_app.models.life_cycle.inputs.schema import OWN_KEYS, SCHEMA
from popcycle_app.models.life_cycle.inputs.steps import TRACED
from popcycle_app.models.solve import solve
from popcycle_app.report.lastrun import write_lastrun
from popcycle_app.report.records import plain, run_record
from popcycle_app.report.reports import full_report, summary_report
from popcycle_app.scenario.writing import fresh_text
from tests.engine.probes import all_spawners
from tests.models.life_cycle import plain_basin, plain_life_cycle
from tests.models.life_cycle.simple_rivers import CONDUIT, NO_RELEASES, WILD
from tests.models.random_inputs import ITERATIONS, random_scenario

CLOSE = {"rtol": 1e-7, "atol": 1e-6}
NAMES = "ABCDEFGHIJKL"
COHO = bundled("scenarios", "life_cycle", "upper_lewis_coho.scenario")
TRAITS = {"natural_trait", "hatchery_trait"}
COUNTS = set(TRACED) - TRAITS - {"fitness"}
PASSAGE = "schedule.freshwater.smolt_passage_pct"


def basin(first, *others, **shared):
    """Each other population is given by the inputs that differ."""
    values = {f"basin.{key}": value for key, value in {"name": "A", **shared}.items()}
    for number, own in enumerate(others, 2):
        own = {"name": NAMES[number - 1], **own}
        values |= {f"population{number}.{key}": value for key, value in own.items()}
    return first.replace(values)


def random_basin(seed, stray_pct, count=3):
    """With each population as a scenario of its own."""
    first = random_scenario("life_cycle", seed)
    first = first.replace({
        "basin.stray_pct": stray_pct, "basin.correlation": seed % 5 / 4, "harvest.marked_pct": 100,
    })  # fmt: skip
    drawn = [random_scenario("life_cycle", seed + 1000 * k) for k in range(1, count)]
    others = [{key: other[key] for key in OWN_KEYS} for other in drawn]
    if seed % 4 == 0:
        for own in others[seed % 8 // 4 :]:
            own["reproduction.capacity"] = 0
    return basin(first, *others), [first, *(first.replace(own) for own in others)]


def runs_of(scenario, name):
    return all_spawners(showing(scenario, name))


def test_without_straying_each_population_is_its_own_single_run():
    steady = {
        key: 0
        for key in OWN_KEYS
        if key.endswith(("cv_pct", "chance_pct", "sd_c")) and "range" not in key
    }
    for seed in range(15):
        _, each = random_basin(seed, 0)
        each = [own.replace(steady) for own in each]  # only the ocean and harvest vary
        whole = basin(each[0], *({key: own[key] for key in OWN_KEYS} for own in each[1:]))
        for found, own in zip(solve(whole).populations.values(), each, strict=True):
            alone = solve(own)
            np.testing.assert_equal(dict(found.series), dict(alone.series))
            assert found.estimates == alone.estimates, seed
            np.testing.assert_equal(found.spread.percentiles, alone.spread.percentiles)


def test_the_first_population_s_draws_never_change():
    for seed in range(10):
        whole, each = random_basin(seed, 0, count=2 + seed)
        counting = {"setup.whole_fish": seed % 2 == 1}
        np.testing.assert_equal(
            runs_of(whole.replace(counting), "A"), all_spawners(each[0].replace(counting))
        )


@pytest.mark.parametrize("stray_pct", [3, 100])
def test_identical_populations_are_unchanged_by_straying(stray_pct):
    for seed in range(8):
        one = random_scenario("life_cycle", seed)
        whole = basin(one, {}, {}, stray_pct=stray_pct, correlation=1)
        np.testing.assert_allclose(runs_of(whole, "C"), all_spawners(one), **CLOSE)
        np.testing.assert_allclose(all_spawners(whole), 3 * all_spawners(one), **CLOSE)


def test_straying_loses_no_fish_and_totals_add_up():
    for seed in range(16):
        scenario, _ = random_basin(seed, 30)
        total = solve(scenario)
        s, each = total.series, total.populations.values()
        for key in COUNTS & s.keys():
            np.testing.assert_allclose(s[key], sum(own.series[key] for own in each), **CLOSE)
        np.testing.assert_allclose(
            all_spawners(scenario), sum(runs_of(scenario, name) for name in "ABC"), **CLOSE
        )
        for key in ("average_spawners", "mean_spawners"):
            parts = sum(own.estimates[key].value for own in each)
            assert total.estimates[key].value == pytest.approx(parts)
    rooms = [{"reproduction.capacity": room} for room in (0, 5000, 300_000)]
    s = solve(basin(WILD, *rooms, stray_pct=30)).series
    np.testing.assert_allclose(s["natural_at_trap"], s["adults_past_dams"] - s["terminal_catch"])


def test_an_empty_population_is_colonized_if_it_has_habitat():
    empty = {"ages.prior_spawners": [0] * 6}
    scenario = basin(WILD, empty, {**empty, "reproduction.capacity": 0}, stray_pct=2)
    home, colony, barren = (own.series["spawners"] for own in solve(scenario).populations.values())
    assert colony[0] == pytest.approx(home[0] * 2 / 98)
    assert colony[-1] == pytest.approx(home[-1], rel=0.05)
    assert not barren.any()
    assert not solve(basin(WILD, empty)).populations["B"].series["spawners"].any()


def test_the_years_before_any_fish_can_arrive_are_no_extinction():
    late = SCHEMA.new({
        **NO_RELEASES, "schedule.releases.adults": [[15, 3000]], "setup.iterations": 20,
    })  # fmt: skip
    empty = {"schedule.releases.adults": []}
    assert solve(late).estimates["quasi_extinction_risk"].value == 0
    assert solve(basin(late, empty)).estimates["quasi_extinction_risk"].value == 0
    assert solve(basin(late, empty)).estimates["any_population_risk"].value == 1
    assert solve(basin(late, empty, stray_pct=40)).estimates["any_population_risk"].value == 0


def test_strays_from_a_population_without_inherited_fitness_are_fully_fit():
    result = solve(basin(WILD, {"fitness.model": "ford"}, stray_pct=10))
    assert result.populations["B"].estimates["fitness"].value == pytest.approx(1)


def test_a_hatchery_in_one_population_is_printed_and_varied_but_gives_the_basin_no_pni():
    scenario = basin(WILD, {"hatchery.program": "integrated", "reproduction.capacity": 9000}, {})
    scenario = scenario.replace({"report.methods": True})
    assert SCHEMA.by_key["hatchery.smolts"].in_use(scenario.values)
    assert find_variable(scenario, "reproduction.capacity").label == "Rearing capacity, A and C"
    report = summary_report(examine(showing(scenario, "B"), Control()))
    views = {view.title: view for view in report.views}
    key_inputs = dict(views["Key inputs"].table.rows())
    assert key_inputs["Rearing capacity, B (fish)"] == "9,000"
    assert key_inputs["Release target (fish)"] == "100,000"
    assert "A hatchery program" in views["Methods"].text
    total = solve(scenario)
    assert total.estimates["pni"].value is None
    assert total.populations["B"].estimates["pni"].value > 0


def test_a_workbook_has_the_populations_side_by_side_as_numbers():
    views = full_report(examine(basin(WILD, {}), Control())).views
    [table] = [view.table for view in views if view.title == "Populations"]
    [(a, b, total)] = [row[1:] for row in table.rows() if row[0] == "Equilibrium spawners"]
    assert (a, b, total) == pytest.approx((475.8, 475.8, 951.6), abs=0.5)


def test_observed_counts_stay_with_the_first_population():
    scenario = basin(WILD.replace({"observed.years": [1], "observed.spawners": [400]}), {})
    total = solve(scenario)
    counted = [own.values["observed.spawners"] for own in (*total.populations.values(), total)]
    assert counted == [(400,), (), ()]
    assert not scenario.replace(basin_editing.removing(scenario.values, "A"))["observed.spawners"]


@pytest.mark.parametrize("correlation", [0, 0.3, 0.9])
def test_every_pair_has_the_freshwater_correlation(correlation):
    one = CONDUIT.replace({"freshwater.prespawn_pct": 50, "freshwater.prespawn_cv_pct": 10})
    scenario = basin(one, {}, {}, {}, correlation=correlation)
    runs = [runs_of(scenario, name).ravel() for name in "ABCD"]
    assert [run.std() for run in runs] == pytest.approx([50] * 4, rel=0.02)
    for a, b in combinations(runs, 2):
        assert np.corrcoef(a, b)[0, 1] == pytest.approx(correlation, abs=0.025)


def test_every_series_with_straying_matches_a_plain_calculation():
    for seed in range(40):
        scenario, each = random_basin(seed, 2.5 * seed + 2.5, count=2 + seed % 3)
        found = solve(scenario).populations.values()
        for own, result, years in zip(each, found, plain_basin.simulate(each), strict=True):
            idle = TRAITS if own["fitness.model"] == "none" else set()
            for key in result.series.keys() - {"year", "spawners_per_spawner"} - idle:
                expected = [year[key] for year in years]
                np.testing.assert_allclose(
                    result.series[key], expected, **CLOSE, err_msg=f"{key}, {seed}"
                )


def test_every_iteration_and_risk_with_straying_matches_a_plain_calculation():
    risks = set()
    for seed in range(25):
        scenario, each = random_basin(seed, 10)
        runs = [plain_basin.simulate(each, iteration) for iteration in range(ITERATIONS)]
        for place, own in enumerate(each):
            expected = [plain_life_cycle.counted(own, run[place]) for run in runs]
            np.testing.assert_allclose(runs_of(scenario, NAMES[place]).T, expected, **CLOSE)
        if all(own["ages.prior_spawners"][5] > 300 for own in each):
            lost = np.array([
                [plain_life_cycle.scores(own, years)["quasi_extinction_risk"]
                 for own, years in zip(each, run, strict=True)]
                for run in runs
            ])  # fmt: skip
            found = solve(scenario).estimates
            assert found["any_population_risk"].value == pytest.approx(lost.any(axis=1).mean())
            assert found["every_population_risk"].value == pytest.approx(lost.all(axis=1).mean())
            risks.add((lost.any(), lost.all()))
    assert len(risks) > 1


def test_independent_populations_are_lost_by_the_laws_of_chance():
    one = CONDUIT.replace({
        "bad_years.prespawn_chance_pct": 30, "bad_years.prespawn_loss_pct": 100,
        "ages.smolt_age_pct": [100, 0, 0, 0], "setup.risk_start_year": 4,
    })  # fmt: skip
    for correlation, expected in ((0, (1 - 0.7**3, 0.3**3)), (1, (0.3, 0.3))):
        found = solve(basin(one, {}, {}, correlation=correlation)).estimates
        risks = [found[f"{which}_population_risk"].value for which in ("any", "every")]
        assert risks == pytest.approx(expected, abs=0.015)


def test_the_basin_s_thresholds_are_the_sum_until_they_are_given():
    one = CONDUIT.replace({"setup.concern_threshold": 900, "setup.iterations": 2})
    for other, shared, below in (
        (900, {}, 0),
        (1200, {}, 1),
        (900, {"concern_threshold": 2001}, 1),
    ):
        result = solve(basin(one, {"setup.concern_threshold": other}, **shared))
        assert result.estimates["years_below_concern"].value == below
        assert result.populations["A"].estimates["years_below_concern"].value == 0


def test_results_are_the_same_with_any_number_of_threads():
    scenario = random_basin(3, 5)[0].replace({"setup.iterations": 3000, "setup.whole_fish": True})
    one, *others = (plain(run_record(solve(scenario, Control(threads=n)))) for n in (1, 2, 3, 16))
    assert others == [one] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[population13]\nname = "M"', "at most 12 populations"),
        ('[population4]\nname = "yale "', "already used"),
        ('[population4]\nname = "Swift"', "already used"),
        ("[population4.habitat]\ncondition_pct = 50", "population4.name.*is needed"),
        ("[population2.ocean]\nsurvival_pct = 5", "cannot differ"),
        ("[population2.setup]\nyears = 5", "cannot differ"),
        ("[population2.schedule.harvest]\nocean_pct = [[5, 5]]", "cannot differ"),
        ("[population2.bad_years]\nocean_chance_pct = 5", "cannot differ"),
        ("[population2.habitat]\ncondition_pct = -5", "population2.habitat.condition_pct"),
        ("[population2.ages]\nsmolt_age_pct = [50, 0, 0, 0]", "population2.ages.smolt_age_pct"),
    ],
)
def test_a_bad_population_is_refused(tmp_path, text, message):
    start = (
        'format = 1\nmodel = "life_cycle"\n[basin]\nname = "Swift"\n[population2]\nname = "Yale"'
    )
    (path := tmp_path / "b.scenario").write_text(f"{start}\n{text}\n", encoding="utf-8")
    with pytest.raises(InputError, match=message):
        load(path)


def test_a_thirteenth_population_cannot_be_added():
    twelve = basin(WILD, *[{}] * 11)
    assert len(solve(twelve).populations) == 12
    with pytest.raises(InputError, match="at most 12"):
        basin_editing.adding(twelve.values, "M", WILD.values)


def test_the_limit_on_iteration_years_counts_each_population():
    large = WILD.replace({"setup.years": 500, "setup.iterations": 100_000})
    basin(large, {})
    with pytest.raises(InputError, match="population"):
        basin(large, {}, {})


def test_a_basin_is_saved_and_read_back(tmp_path):
    path = tmp_path / "b.scenario"
    for seed in range(6):
        scenario, _ = random_basin(seed, 4)
        save(scenario, path)
        assert load(path).values == scenario.values
    edited = load(COHO)
    for changes in (
        {f"population3.{PASSAGE}": [[10, 90]], "population2.hatchery.program": "integrated"},
        {PASSAGE: [[5, 50]], f"population2.{PASSAGE}": [], "hatchery.smolts": 5000},
        lambda v: basin_editing.adding(v, 'The "fourth"', WILD.values),
        lambda v: basin_editing.removing(v, "Swift"),
        lambda v: basin_editing.removing(v, "Merwin"),
        lambda v: basin_editing.removing(v, "Yale"),
    ):
        edited = edited.replace(changes(edited.values) if callable(changes) else changes)
        save(edited, path)
        assert load(path).values == edited.values
        edited = load(path)
    assert "[population" not in path.read_text(encoding="utf-8")


def test_one_population_is_saved_without_a_trace_of_the_basin(tmp_path):
    two = WILD.replace(basin_editing.adding(WILD.values, "B", CONDUIT.values))
    save(showing(two.replace({"basin.stray_pct": 3}), "B"), path := tmp_path / "b.scenario")
    two = load(path)
    one = two.replace(basin_editing.removing(two.values, "B"))
    save(one, path)
    assert fresh_text(one) == fresh_text(WILD)
    for word in ("basin", "population", "explore"):
        assert word not in path.read_text(encoding="utf-8")


def test_commands_and_python_give_the_total_and_each_population(capsys, tmp_path):
    def run(*more):
        assert main(["run", str(COHO), "--json", *more]) == 0
        return json.loads(capsys.readouterr().out)

    whole, yale, solution = run(), run("--population", "yale"), popcycle_app.solve(load(COHO))
    assert [own["name"] for own in whole["populations"]] == list(solution.populations)
    for part in ("deterministic", "summary", "stochastic"):
        assert whole["populations"][1][part] == yale[part] != whole[part]
    assert solution.populations["Yale"].summary == pytest.approx(yale["summary"])
    assert popcycle_app.solve(WILD).populations == {}
    assert main(["run", str(COHO), "--population", "Cougar"]) == 2
    assert "Swift, Yale, Merwin" in capsys.readouterr().err

    write_lastrun(solve(load(COHO)), tmp_path)
    inputs, yearly, random = (
        (tmp_path / f"lastrun{n}.txt").read_text(encoding="utf-8") for n in (1, 2, 3)
    )
    last = dict(zip(*(yearly.splitlines()[row].split("\t") for row in (0, -1)), strict=True))
    assert float(last["Yale: spawners"]) == pytest.approx(yale["summary"]["ending_spawners"])
    assert float(last["spawners"]) == pytest.approx(whole["summary"]["ending_spawners"])
    assert "population2.reproduction.capacity" in inputs
    assert "any_population_risk" in random
    assert "Merwin: quasi_extinction_risk" in random
