"""Replay against the model's own run, and calibration against rivers whose truth is known."""

import numpy as np
import pytest
from pytest import approx

from build_scripts.validation.calibration import covered
from build_scripts.validation.reintroductions import reintroduction
from popcycle_app import InputError, load, save
from popcycle_app.common.paths import bundled
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.calibration.calibration import calibrate
from popcycle_app.estimation.calibration.cautions import calibration_cautions
from popcycle_app.estimation.calibration.priors import uncalibrated
from popcycle_app.estimation.calibration.replay import replay_of
from popcycle_app.models.calibrated import saved_draws
from popcycle_app.models.life_cycle.inputs.monitoring import SERIES
from popcycle_app.models.life_cycle.model import LIFE_CYCLE
from popcycle_app.models.solve import solve
from popcycle_app.questions.views.calibration import replay_sentence, was_moved
from tests.engine.probes import Draws, all_spawners
from tests.models.life_cycle import plain_life_cycle
from tests.models.life_cycle.simple_rivers import WILD
from tests.models.life_cycle.test_basin import basin
from tests.models.life_cycle.test_passage import EVERYTHING
from tests.tables.made_up import text

OCEAN, CAPACITY = "ocean.survival_pct", "reproduction.capacity"
MOST, PASSAGE = "reproduction.max_survival_pct", "freshwater.smolt_passage_pct"
RIVER = reintroduction(0, 12, collector=True).scenario
AUKE = load(bundled("scenarios", "life_cycle", "auke_creek_coho.scenario"))
BUSY = WILD.replace({
    "setup.first_year": 2001, "setup.years": 25,
    "ages.prior_spawners": [200, 900, 50, 400, 700, 90],
    "freshwater.parr_to_smolt_pct": 80, "freshwater.smolt_mainstem_pct": 90,
    "freshwater.mainstem_dams": 2, "ocean.survival_pct": 6, "depensation.level": "high",
    "harvest.ocean_age_scalars": [0, 0.5, 1, 2, 2], "releases.adults": 150,
    "releases.adult_years": 12, f"schedule.{PASSAGE}": [[2008, 50], [2015, 95]],
    "schedule.harvest.terminal_pct": [[2012, 30]],
})  # fmt: skip


def calibrated(scenario):
    return calibrate(scenario, Control()).scenario


def until(scenario, year):
    keys = (f"monitoring.{name}" for name in SERIES)
    return scenario.replace({k: [row for row in scenario[k] if row[0] <= year] for k in keys})


@pytest.mark.parametrize(
    ("adults_at", "smolts_at", "returns_at"),
    [("spawning", "leaving", "before_fishing"), ("hauled", "collected", "trap"),
     ("spawning", "collected", None)],
)  # fmt: skip
def test_a_scenario_replays_its_own_run_exactly(adults_at, smolts_at, returns_at):
    years = plain_life_cycle.simulate(BUSY)

    def rows(of):
        return [(2001 + t, of(y)) for t, y in enumerate(years)]

    returns = {"before_fishing": "ocean_adults", "trap": "natural_at_trap"}.get(returns_at)
    smolts = "smolts" if smolts_at == "leaving" else "smolts_past_project"
    surviving = 0.95 if adults_at == "hauled" else 1
    seen = replay_of(BUSY.replace({
        "monitoring.spawners": rows(lambda y: y["spawners"] / surviving),
        "monitoring.hatchery_pct": rows(lambda y: 100 * y["hatchery_spawners"] / y["spawners"]),
        "monitoring.smolts_by_year": rows(lambda y: y[smolts]),
        "monitoring.returns": rows(lambda y: y[returns]) if returns else [],
        "monitoring.adults_at": adults_at, "monitoring.smolts_at": smolts_at,
        "monitoring.returns_at": returns_at or "auto",
    }))  # fmt: skip
    assert seen.smolts.predicted[2:25] == approx(seen.smolts.counted[2:25], rel=1e-6)
    if returns_at == "trap":  # the hauled adults that are no natural returns are from a hatchery
        unmarked = replay_of(seen.scenario.replace({"monitoring.hatchery_pct": []}))
        assert unmarked.hatchery_share[:25] == approx(seen.hatchery_share[:25], abs=1e-9)
    # A year's smolts are taken to have the usual ages, which the ocean's fishery tells apart.
    assert seen.adults.predicted[3:25] == approx(seen.adults.counted[3:25], rel=0.02)
    assert "is close to the counts" in replay_sentence(seen)


def test_replay_allows_for_trout_and_the_starting_fitness():
    river = WILD.replace({
        "competition.trout_parr": 90_000, "competition.strength_pct": 40, "setup.years": 12,
        "fitness.model": "ford", "fitness.natural_start": 94, "fitness.heritability": 0,
        "ocean.survival_pct": 5,
    })  # fmt: skip
    years = plain_life_cycle.simulate(river)
    counts = {
        f"monitoring.{name}": [(1 + t, y[key]) for t, y in enumerate(years)]
        for name, key in (("spawners", "spawners"), ("smolts_by_brood", "parr"))
    }
    seen = replay_of(river.replace(counts))
    assert seen.smolts.predicted[3:12] == approx(seen.smolts.counted[3:12], rel=1e-4)
    assert seen.adults.predicted[5:12] == approx(seen.adults.counted[5:12], rel=1e-6)


def test_one_sentence_says_where_the_scenario_is_off_and_by_how_much():
    seen = replay_of(AUKE)
    mean = (seen.adults.counted / seen.adults.predicted)[seen.adults.used].mean()
    said = replay_sentence(replay_of(AUKE.replace({OCEAN: 3 * mean * AUKE[OCEAN]})))
    assert "is off from smolt to adult:" in said
    assert "3.00 times the counted adults" in said


def test_intervals_of_the_inputs_and_of_later_spawners_cover():
    found = [covered(seed, (5, 10)[seed % 4 > 1], collector=seed % 8 > 3) for seed in range(120)]
    shares = np.mean([each for each in found if each], axis=0)
    assert (shares > 0.8).all()
    assert 0.85 < shares.mean() < 0.95


def test_each_iteration_takes_one_saved_draw_of_every_input():
    scenario = calibrated(RIVER).replace({"setup.iterations": 1004})
    spawners, draws = all_spawners(scenario), saved_draws(scenario.values)
    for k in (0, 700, 1003):
        known = uncalibrated(scenario).replace({key: row[k % 1000] for key, row in draws.items()})
        years = plain_life_cycle.simulate(known, Draws(known["setup.seed"], k))
        assert spawners[:, k] == approx([y["spawners"] for y in years], rel=1e-5)


def test_it_starts_in_the_year_after_the_counts_with_the_releases_that_are_left():
    scenario, hauled = calibrated(RIVER), dict(RIVER["monitoring.spawners"])
    assert (scenario["setup.first_year"], scenario["releases.adult_years"]) == (2013, 10)
    parents = 0.9 * (hauled[2012] - 0.3 * RIVER["releases.adults"])
    assert scenario["ages.prior_spawners"][0] == approx(parents, abs=0.5)
    fan = solve(scenario.replace({"releases.adults": 0})).spread.percentiles
    assert fan[95][0] > 3 * fan[5][0]  # the prior broods vary


@pytest.mark.parametrize("passage", [[], [[2008, 90]]])
def test_smolts_that_were_counted_start_the_projection(passage):
    smolts = dict(RIVER["monitoring.smolts_by_year"]) | {2012: 1000}
    changes = {"monitoring.smolts_by_year": [*smolts.items()], f"schedule.{PASSAGE}": passage}
    scenario = calibrated(RIVER.replace(changes))
    at_the_trap = 1000 * scenario[OCEAN] / 100 * 0.8
    assert solve(scenario).series["natural_at_trap"][0] == approx(
        at_the_trap, rel=1e-3
    )  # whole parr


@pytest.mark.parametrize(("place", "rate"), [("trap", 20), ("before_fishing", 25)])
def test_a_catch_is_a_rate_of_the_returns_before_fishing(place, rate):
    catch = [(year, fish / 4) for year, fish in RIVER["monitoring.returns"]]
    seen = replay_of(RIVER.replace({"monitoring.catch": catch, "monitoring.returns_at": place}))
    assert seen.counts.harvest_pct[5:12] == approx(rate)


def test_a_what_if_is_not_taken_for_the_past_without_a_caution():
    what_if = calibrated(RIVER).replace({PASSAGE: 95})
    said = calibration_cautions(calibrate(what_if, Control()))[0].text
    assert "was 50.0% at the last calibration, and is now 95.0%" in said


def test_next_year_s_row_starts_again_from_the_priors():
    river = RIVER.replace({f"range.{OCEAN}": [1, 9], f"schedule.{CAPACITY}": [[2020, 150_000]]})
    at_once, last_year = calibrated(river), calibrated(until(river, 2011))
    counts = {f"monitoring.{name}": river[f"monitoring.{name}"] for name in SERIES}
    assert calibrated(last_year.replace(counts)) == at_once
    assert calibrated(at_once) == at_once
    restored = uncalibrated(at_once)
    assert (restored[OCEAN], restored[f"range.{OCEAN}"]) == (river[OCEAN], (1, 9))
    moved = at_once[f"schedule.{CAPACITY}"][0][1] / 150_000
    assert moved == approx(at_once[CAPACITY] / river[CAPACITY])


def test_three_years_are_enough_and_what_they_cannot_move_is_said():
    found = calibrate(until(RIVER, 2003), Control())
    unmoved = {each.prior.key for each in found.inputs if not was_moved(each)}
    assert {OCEAN, "ocean.cv_pct", "ocean.autocorrelation"} <= unmoved
    assert found.scenario[OCEAN] == approx(RIVER[OCEAN], rel=0.02)
    with pytest.raises(InputError, match="at least 3 years"):
        calibrated(until(RIVER, 2002))


def test_a_collector_cannot_part_passage_from_the_river_s_smolts():
    def width(scenario, *keys):
        draws = saved_draws(scenario.values)
        return np.log(np.prod([draws[key] for key in keys], axis=0)).std()

    twice_the_eggs = {"reproduction.fecundity": 2 * AUKE["reproduction.fecundity"]}
    sure = calibrated(
        AUKE.replace({PASSAGE: 50, "monitoring.smolts_at": "collected", **twice_the_eggs})
    )
    unsure = calibrated(sure.replace({f"range.{PASSAGE}": [25, 75]}))
    assert sure[CAPACITY] == approx(2 * AUKE[CAPACITY], rel=0.02)
    assert width(unsure, CAPACITY) > 3 * width(sure, CAPACITY)
    assert width(unsure, CAPACITY, PASSAGE) == approx(width(sure, CAPACITY), rel=0.25)


def test_an_input_in_both_parts_is_drawn_once():
    found = calibrate(
        AUKE.replace({"fitness.model": "ford", "range.fitness.natural_start": [90, 101]}), Control()
    )
    assert found.scenario["calibration.inputs"].count("fitness.natural_start") == 1
    assert found.effective_size > 500


def test_a_sure_but_wrong_prior_gets_a_caution():
    wrong = AUKE.replace({CAPACITY: 18_000, f"range.{CAPACITY}": [14_000, 22_000]})
    assert "widen the range" in calibration_cautions(calibrate(wrong, Control()))[0].text
    assert not calibration_cautions(calibrate(AUKE, Control()))


def test_what_ifs_still_work_and_an_edit_says_what_happens_to_the_draws():
    def risk(changes):
        return solve(AUKE.replace(changes)).estimates["years_below_concern"].value

    assert risk({"harvest.terminal_pct": 10}) < risk({}) < risk({PASSAGE: 70})
    halved = AUKE.replace({CAPACITY: AUKE[CAPACITY] / 2})
    before, after = (
        next(each.ends for each in LIFE_CYCLE.ranges(s.values) if each.key == CAPACITY)
        for s in (AUKE, halved)
    )
    assert after == approx(np.array(before) / 2, rel=0.005)
    [caution] = solve(halved).cautions
    assert halved.replace(caution.remedy.changes) == AUKE
    assert "takes the place" in solve(AUKE.replace({f"range.{OCEAN}": [5, 30]})).cautions[0].text


def test_counts_without_jacks_take_them_out_of_the_ages_until_that_is_unsaid():
    assert AUKE["ages.ocean_age_pct"] == (0, 100, 0, 0)
    assert calibrated(AUKE.replace({"monitoring.jacks": "included"}))["ages.ocean_age_pct"][0] == 10


def test_more_adults_than_smolts_is_refused_with_the_years():
    returns = dict(AUKE["monitoring.returns"]) | {1990: 9000, 2001: 9000}
    with pytest.raises(InputError, match="1990, 2001 give more adults than smolts"):
        calibrated(AUKE.replace({"monitoring.returns": [*returns.items()]}))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"calibration.inputs": ["setup.years"] * 6}, "calibration.inputs"),
        ({"calibration.draws": AUKE["calibration.draws"][1:]}, "calibration.draws"),
        ({"calibration.draws": [[-5.0]] * 6}, "must each be"),
        ({"calibration.priors": [[1, 2]] * 6}, "calibration.priors"),
        ({"monitoring.spawners": [[2001, 5], [2001, 6]]}, "each given once"),
        ({"monitoring.harvest_pct": [[2001, 140]]}, "from 0 to 100"),
        ({"monitoring.returns": [[1700, 1]]}, "at most 150 years"),
        ({"monitoring.returns": [1, 2]}, "lists of 2 values"),
    ],
)
def test_a_damaged_calibration_is_refused_by_name(changes, said):
    with pytest.raises(InputError, match=said):
        AUKE.replace(changes)


def test_the_command_says_what_it_assumes_and_saves_the_draws(saved, answer, refusal, tmp_path):
    names = ("spawners", "smolts_by_year", "returns", "hatchery_pct")
    rows = [["Year", "Adults hauled", "Smolts by outmigration year", "Natural returns", "pHOS (%)"]]
    rows += [[y, *(dict(RIVER[f"monitoring.{k}"])[y] for k in names)] for y in range(2001, 2013)]
    bare = {item.key: item.default for item in RIVER.inputs if item.key.startswith("monitoring.")}
    save(RIVER.replace(bare), path := tmp_path / "river.scenario")
    words = "calibrate", path, saved(text(rows), "coho.csv"), "--save", tmp_path / "new.scenario"
    assert "--set monitoring.smolts_at=collected" in " ".join(answer(*words)["assumptions"])
    assert "--strict" in refusal(*words, "--strict")
    places = "--set", "monitoring.smolts_at=collected", "--set", "monitoring.returns_at=trap"
    found = answer(*words, *places, "--accept")
    assert not found["assumptions"]
    whole = calibrated(RIVER)
    assert [row["after"][1] for row in found["rows"]] == [
        load(words[-1])[key] for key in whole["calibration.inputs"]
    ]
    for key in (MOST, CAPACITY, OCEAN):
        assert load(words[-1])[key] == approx(whole[key], rel=0.01)
    shorter = answer("calibrate", words[-1], saved(text([rows[0], *rows[5:]]), "coho.csv"))
    assert "lacks 4 years that it had, from 2001 to 2004" in " ".join(shorter["notices"])
    assert found["smolts"]["counted"][:12] == [row[2] for row in rows[1:]]


def test_what_cannot_be_calibrated_is_refused(refusal, tmp_path):
    save(basin(AUKE, {}), path := tmp_path / "a.scenario")
    assert "has several" in refusal("calibrate", path)
    assert "attach a table" in refusal(
        "calibrate", bundled("scenarios", "life_cycle", "yale_coho.scenario")
    )
    other = bundled("scenarios", "stock_recruit", "tule_category_b.scenario")
    assert "only a life-cycle" in refusal("calibrate", other)


def test_every_real_river_builds_or_is_refused_with_its_years(
    peer_files, answer, refusal, tmp_path
):
    folder, words = (
        peer_files / "real_rivers",
        ("--model", "life_cycle", "--save", tmp_path / "a.scenario"),
    )
    for path in [*folder.glob("*.csv"), *folder.glob("by_outmigration_year/*.csv")]:
        answer("create", path, *words)
        assert load(words[-1])["monitoring.species"] in path.stem
    trap = folder / "traps" / "deschutes_wa_coho_from_1986.csv"
    assert "1992, 1994, 1995, 1997" in refusal("create", trap, *words)


def test_hatchery_smolts_that_are_still_at_sea_come_back():
    first = RIVER["monitoring.spawners"][0][0]
    planned = RIVER.replace({
        "setup.first_year": first, "setup.years": 30,
        "schedule.releases.smolts": [[first, 10_000], [first + 11, 120_000], [first + 12, 0]],
    })  # fmt: skip
    found = calibrated(planned)
    assert found["releases.prior_smolts"] == approx(range(120_000, 60_000, -10_000))
    assert calibrated(found)["releases.prior_smolts"] == found["releases.prior_smolts"]
    throughout = planned.replace(
        {OCEAN: found[OCEAN], "ages.ocean_age_pct": found["ages.ocean_age_pct"]}
    )
    returns = [solve(k).series["hatchery_smolt_spawners"] for k in (throughout, found)]
    assert returns[1][:6] == approx(returns[0][12:18])
    assert returns[1][0] > 0


def test_an_option_that_sets_calibrated_draws_aside_gets_a_caution():
    said = " ".join(c.text for c in solve(AUKE.replace({"ocean.variation": "none"})).cautions)
    assert "Ocean survival, CV\u201d was calibrated" in said


@pytest.mark.parametrize("smolts_at", ["leaving", "collected", "past_dams"])
def test_replay_allows_for_dams_early_migrants_warm_water_and_kelts(smolts_at):
    river = EVERYTHING.replace({
        "ocean.survival_pct": 5, "dam2.other_routes_pct": 60, "dam2.delayed_pct": 70,
        "kelts.fecundity_ratio": 1, "kelts.survival_pct": 40, "setup.years": 20,
        "ages.prior_spawners": [200, 900, 50, 400, 700, 90],
        "schedule.prespawn.temperature_c": [[5, 15], [15, 21]],
    })  # fmt: skip
    years = plain_life_cycle.simulate(river)
    passing = 0.9 * (0.85 * 0.98 + 0.15 * 0.6 * 0.7497)
    seen_there = {"leaving": 1, "collected": 0.9 * 0.85, "past_dams": passing}[smolts_at]
    counts = {
        f"monitoring.{name}": [(1 + t, y[key] * share) for t, y in enumerate(years)]
        for name, key, share in (
            ("spawners", "spawners", 1), ("smolts_by_year", "smolts", seen_there),
            ("returns", "natural_at_trap", 1),
        )
    }  # fmt: skip
    places = {"monitoring.smolts_at": smolts_at, "monitoring.returns_at": "trap"}
    seen = replay_of(river.replace(counts | places))
    assert seen.smolts.predicted[2:20] == approx(seen.smolts.counted[2:20], rel=1e-6)
    assert seen.adults.predicted[5:20] == approx(seen.adults.counted[5:20], rel=1e-6)
    if smolts_at == "leaving":  # counts with no error at all leave a posterior too thin to sample
        with pytest.raises(InputError, match="could not be sampled"):
            calibrated(seen.scenario)


def test_ocean_survival_comes_back_from_a_river_with_early_migrants_and_kelts():
    river = EVERYTHING.replace({
        OCEAN: 5, "setup.years": 20, "reproduction.cv_pct": 40, "ocean.variation": "lognormal",
        "ocean.cv_pct": 60, "kelts.survival_pct": 40, "monitoring.species": "spring_chinook",
        "monitoring.smolts_at": "leaving", "monitoring.returns_at": "trap",
    })  # fmt: skip
    found = []
    for seed in range(12):
        years = plain_life_cycle.simulate(river, Draws(1, seed))
        errors = np.random.default_rng(seed).lognormal(0, 0.2, len(years))
        counts = {
            "monitoring.spawners": [(t, y["spawners"]) for t, y in enumerate(years, 1)],
            "monitoring.smolts_by_year": [(t, y["smolts"]) for t, y in enumerate(years, 1)],
            "monitoring.returns": [
                (t, y["natural_at_trap"] * errors[t - 1]) for t, y in enumerate(years, 1)
            ],
        }
        draws = saved_draws(calibrated(river.replace(counts)).values)[OCEAN]
        found.append(np.percentile(draws, [5, 50, 95]))
    low, median, high = np.array(found).T
    assert ((low < 5) & (high > 5)).sum() >= 9
    assert np.median(median) == approx(5, rel=0.2)
