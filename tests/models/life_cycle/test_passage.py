"""Dams, early migrants, warm water and kelts. The figures were worked out apart from the model."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from popcycle_app import InputError, load, save
from popcycle_app.analysis.alternatives import held_scenarios
from popcycle_app.analysis.findings import examine
from popcycle_app.common.paths import bundled
from popcycle_app.engine.threads import Control
from popcycle_app.models.life_cycle.basin.editing import adding, not_taken
from popcycle_app.models.life_cycle.inputs.passage import DAM_RATES
from popcycle_app.models.life_cycle.inputs.schema import SCHEMA
from popcycle_app.models.life_cycle.results.passage import river_of
from popcycle_app.models.solve import solve
from tests.engine.probes import all_spawners
from tests.models.life_cycle import plain_rates
from tests.models.life_cycle.simple_rivers import CONDUIT, WILD, value
from tests.models.life_cycle.test_basin import basin
from tests.models.random_inputs import random_scenario


def dams(count, **changes):
    parts = {
        "reservoir_pct": 90, "collection_pct": 85, "transport_pct": 98, "adult_trap_pct": 95,
        "adult_transport_pct": 95, **changes,
    }  # fmt: skip
    each = {f"dam{k}.{name}": x for k in range(1, count + 1) for name, x in parts.items()}
    return {"passage.dams": count, **each}


def early(kind, share, passage, survival, age):
    names = "share_pct", "passage_pct", "survival_pct", "smolt_age"
    return {f"{kind}.{k}": x for k, x in zip(names, (share, passage, survival, age), strict=True)}


FRY, SUBYEARLINGS = early("fry", 30, 20, 30, 1), early("subyearlings", 30, 60, 50, 2)
WARM = {"prespawn.model": "temperature", "prespawn.temperature_c": 20}
KELTS = {"kelts.survival_pct": 12, "kelts.passage_pct": 50, "kelts.fecundity_ratio": 1.48}
EVERYTHING = WILD.replace({**dams(2), **FRY, **SUBYEARLINGS, **WARM, **KELTS})


def said(scenario):
    return " ".join(caution.text for caution in solve(scenario).cautions)


@pytest.mark.parametrize(
    ("changes", "passage", "equilibrium"),
    [
        (dams(1), (74.97, 90.25), 597.7),
        (dams(3, release="next_reservoir"), (42.14, 73.51), None),
        (dams(1, collection_pct=30), (26.46, 90.25), 0),
        (dams(1, collection_pct=30, other_routes_pct=50), (57.96, 90.25), 353.8),
        (FRY, None, 319.4),
        (SUBYEARLINGS, None, 571.9),
        (WARM, None, 313.4),
        (KELTS, None, 528.9),
    ],
)
def test_worked_cases(changes, passage, equilibrium):
    found = solve(SCHEMA.new({**changes, "setup.years": 600})).estimates
    both = [found[f"{fish}_passage_pct"].value for fish in ("smolt", "adult")]
    assert both == (approx(passage, abs=0.005) if passage else [None, None])
    if equilibrium is not None:
        assert found["equilibrium"].value == approx(equilibrium, abs=0.05)
        assert found["ending_spawners"].value == approx(equilibrium, abs=0.05)


def test_the_example_has_the_manual_s_adult_passage():
    b = load(bundled("scenarios", "life_cycle", "swift_passage_dam_by_dam.scenario"))
    found = [round(value(each, "adult_passage_pct")) for each in held_scenarios(b)]
    assert found == [90, 74, 81]


def test_dams_are_the_two_boxes_at_their_products_with_their_cvs():
    varied = WILD.replace({
        "freshwater.smolt_passage_cv_pct": 30, "freshwater.adult_passage_cv_pct": 20,
        "setup.iterations": 300,
    })  # fmt: skip
    by_dam = varied.replace({**dams(1, delayed_pct=80), "freshwater.smolt_passage_pct": 1})
    boxes = {"freshwater.smolt_passage_pct": 74.97 * 0.8, "freshwater.adult_passage_pct": 90.25}
    assert all_spawners(by_dam) == approx(all_spawners(varied.replace(boxes)))


def test_a_count_of_smolts_past_the_dams_leaves_the_d_factor_out():
    series = solve(CONDUIT.replace({**dams(1, delayed_pct=80), "setup.iterations": 1})).series
    assert series["smolts_past_project"][0] == series["smolts_to_ocean"][0] == approx(749.7)
    assert series["ocean_adults"][0] == approx(749.7 * 0.8)


def test_the_river_diagram_accounts_for_every_fish():
    drawn = [v for seed in range(60) if (v := random_scenario("life_cycle", seed))["passage.dams"]]
    assert len(drawn) > 15
    for scenario in drawn:
        river, expected = river_of(scenario.values, ""), plain_rates._past_the_dams(scenario, -99)
        going_down = [
            k for dam in river.dams for k in (dam.reservoir, dam.other_routes, dam.transport)
        ]
        going_up = [k for dam in river.dams[::-1] for k in (dam.adult_trap, dam.adult_transport)]
        for steps, key in ((going_down, "smolts_counted"), (going_up, "adult_passage")):
            assert [k.left for k in steps] == approx(100 - np.cumsum([k.lost for k in steps]))
            assert steps[-1].left == approx(100 * expected[key])
        assert river.after_d == approx(100 * expected["smolt_passage"])


def test_populations_share_the_dams_but_not_their_number():
    whole = basin(WILD.replace(dams(3, release="next_reservoir")), {"passage.dams": 1})
    found = [own.estimates["smolt_passage_pct"].value for own in solve(whole).populations.values()]
    assert found == approx([100 * 0.7497**3, 74.97])
    with pytest.raises(InputError, match="whole basin"):
        whole.replace({"population2.dam1.collection_pct": 50})


def test_the_break_even_collection_efficiency(answer, tmp_path):
    save(WILD.replace(dams(1)), path := tmp_path / "a.scenario")
    found = answer(
        "limit", path, "--vary", "dam1.collection_pct=0:100", "--goal", "recruits_per_spawner>=1"
    )
    at_85 = 2100 * 0.068 * 0.7497 * 0.029 * 0.89 * 0.97 * 0.98 * 0.9025 * 0.95
    assert found["value"] == approx(85 / at_85, rel=1e-3)


def test_collecting_can_do_harm_and_a_sweep_says_why(answer, tmp_path):
    save(
        WILD.replace(dams(1, other_routes_pct=95, delayed_pct=60)), path := tmp_path / "a.scenario"
    )
    found = answer("sweep", path, "--vary", "dam1.collection_pct=0:100:50")
    assert "turbines and spill do better" in " ".join(found["cautions"])


@pytest.mark.parametrize(
    ("key", "lower", "higher"),
    [
        *((f"dam2.{name}", 80, 99) for name in DAM_RATES),
        *((f"{kind}.passage_pct", 20, 40) for kind in ("fry", "subyearlings", "kelts")),
        *((f"{kind}.survival_pct", 20, 40) for kind in ("fry", "subyearlings", "kelts")),
        ("kelts.fecundity_ratio", 1, 2),
        ("prespawn.temperature_c", 20, 16),
    ],
)  # fmt: skip
def test_directions(key, lower, higher):
    river = EVERYTHING.replace({"ocean.survival_pct": 4, "dam2.other_routes_pct": 50})
    for result in ("ending_spawners", "equilibrium"):
        assert value(river.replace({key: lower}), result) < value(
            river.replace({key: higher}), result
        )


def test_temperature_is_normal_and_sets_survival_by_the_curve():
    river = CONDUIT.replace({**WARM, "prespawn.temperature_sd_c": 1.5})
    survival = all_spawners(river).ravel() / 1000
    degrees = (np.log((1 - survival) / survival) + 9.053) / 0.387
    assert stats.kstest(degrees, stats.norm(20, 1.5).cdf).pvalue > 1e-4
    assert solve(river).is_random
    for temperature, expected in ((16, 95), (20, 79)):
        found = value(river.replace({"prespawn.temperature_c": temperature}), "ending_spawners")
        assert round(found / 10) == expected


def test_early_migrants_that_replace_their_parents_have_no_limit():
    river = WILD.replace(early("fry", 80, 90, 90, 1))
    assert value(river, "equilibrium") is None
    assert "Early migrants alone" in said(river)
    assert "Early migrants alone" not in said(WILD.replace(FRY))


def test_yearlings_are_a_smaller_share_when_spawners_are_many():
    def reared(spawners):
        series = solve(WILD.replace({**FRY, "ages.prior_spawners": [spawners] * 6})).series
        return series["adults_from_parr"][0] / series["river_mouth_adults"][0]

    assert reared(5000) < reared(500) < reared(50)


def test_each_kind_s_share_of_the_adults():
    found = solve(WILD.replace({**FRY, **KELTS, "setup.years": 600})).estimates
    again = 0.12 * 0.5 * 0.97 * 0.98 * 0.8 * 0.95
    by_fry = 2100 * (1 + 0.48 * again) * 0.068 * 0.3 * 0.2 * 0.3 * 0.029 * 0.89 * 0.97 * 0.98 * 0.76
    shares = [found[f"share_{k}"].value for k in ("repeating", "from_fry", "from_parr")]
    assert shares == approx([again, by_fry, 1 - again - by_fry])
    assert found["share_from_subyearlings"].value is None


def test_prior_spawners_give_kelts_and_released_adults_do_not():
    barren = CONDUIT.replace(
        {"releases.smolts": 0, "kelts.survival_pct": 50, "setup.iterations": 1}
    )
    wild = solve(barren.replace({"ages.prior_spawners": [800, 900, 0, 0, 0, 0]})).series
    assert wild["natural_spawners"] == approx([400, 200, 100, 50])
    assert wild["repeat_spawners"] == approx(wild["spawners"])
    hauled = solve(barren.replace({"releases.adults": 800, "releases.adult_years": 1})).series
    assert hauled["spawners"] == approx([800, 0, 0, 0])


def test_kelts_keep_their_origin_long_after_the_last_release():
    river = CONDUIT.replace({
        "releases.smolt_years": 1, "kelts.survival_pct": 50, "setup.years": 12,
    })  # fmt: skip
    assert solve(river).series["hatchery_smolt_spawners"] == approx(1000 * 0.5 ** np.arange(12))


def test_whole_fish_have_the_same_mean():
    large = EVERYTHING.replace({"ocean.survival_pct": 4, "setup.iterations": 1000})
    found = value(large.replace({"setup.whole_fish": True}), "mean_spawners")
    assert found == approx(value(large, "average_spawners"), rel=0.01)


def test_a_range_turns_a_kind_on_even_where_its_median_is_0():
    for key in ("subyearlings.share_pct", "kelts.survival_pct"):
        river = WILD.replace({f"range.{key}": [0, 30], "setup.iterations": 400, "setup.years": 300})
        result = solve(river)
        assert result.over_ranges["equilibrium"][2] > 1.1 * result.estimates["equilibrium"].value
        assert result.spread.percentiles[95][-1] == approx(
            result.over_ranges["equilibrium"][2], rel=0.02
        )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fry.share_pct": 60, "subyearlings.share_pct": 50}, "reach 110"),
        ({"fry.share_pct": 60, "schedule.subyearlings.share_pct": [[5, 10], [9, 45]]}, "reach 105"),
        ({"passage.dams": 4}, "from 0 to 3"),
        ({"dam4.collection_pct": 50}, "at most 3 dams"),
        ({"prespawn.temperature_c": 68}, "from -2 to 40"),
        ({"fry.smolt_age": 3}, "from 1 to 2"),
    ],
)
def test_what_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        SCHEMA.new(changes)


def test_what_is_said_of_inputs_that_are_replaced_or_borrowed():
    scheduled = {"schedule.freshwater.smolt_passage_pct": [[10, 90]]}
    assert "has no effect" in said(WILD.replace({**dams(1), **scheduled}))
    assert said(WILD.replace(WARM)) == ""
    for other in (KELTS, {"ages.ocean_age_pct": [10, 90, 0, 0]}):
        assert "not for other species" in said(WILD.replace({**WARM, **other}))
    assert "No fish are lost" in said(WILD.replace({"passage.dams": 2}))
    assert said(WILD.replace({**WARM, **KELTS, "prespawn.slope": 0.3})) == ""


def test_when_off_they_show_nowhere_and_when_on_they_are_saved(tmp_path):
    def titles(scenario):
        return {view.title for view in examine(scenario, Control()).deterministic}

    assert titles(EVERYTHING) - titles(WILD) == {"Passage", "Life histories", "Warm water"}
    save(WILD, path := tmp_path / "a.scenario")
    assert not any(f"[{k}" in path.read_text("utf-8") for k in ("dam", "passage", "fry", "kelts"))
    more = {"dam2.name": "Swift \u00e9", "range.dam1.collection_pct": [70, 95]}
    edited = load(path).replace({**WILD.changes_to(EVERYTHING), **more})
    save(edited, path)
    assert load(path) == edited
    assert math.isfinite(value(edited, "equilibrium"))


def test_an_added_population_brings_the_dams_that_the_basin_lacks():
    lower, upper = WILD.replace(dams(1)), WILD.replace(dams(2, collection_pct=50))
    whole = lower.replace(adding(lower.values, "Upper", upper.values))
    assert (whole["dam1.collection_pct"], whole["dam2.collection_pct"]) == (85, 50)
    [lost] = not_taken(lower.values, upper)
    assert "dam 1" in lost
