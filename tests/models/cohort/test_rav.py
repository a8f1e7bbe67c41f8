import numpy as np
import pytest

from popcycle_app import InputError, load, save
from popcycle_app.models.cohort.inputs import SCHEMA, search_range
from popcycle_app.models.cohort.rav_reading import SHIFTED, read_rav
from popcycle_app.models.cohort.rav_writing import rav_text
from popcycle_app.models.solve import solve
from tests.engine.probes import all_spawners
from tests.models.cohort.sample_rav import rav
from tests.models.random_inputs import random_scenario

FOUR_AND_SIX = {37: "0.5", 38: "0.4", 39: "0.3", 40: "0.2", 41: "0.1", 42: "0, Age 6 mortality"}


def test_every_line_reaches_its_input():
    scenario = read_rav(rav())
    expected = {
        "title": "Test Creek", "setup.seed": 7, "setup.iterations": 20, "setup.years": 12,
        "setup.tolerance_pct": 0.2, "setup.method": "vrap", "recruitment.curve": "hockey_stick",
        "recruitment.productivity": 4.5, "recruitment.capacity": 1800,
        "marine.centre": -0.1, "marine.coefficient": 0.6, "marine.mean": 1.1, "marine.cv_pct": 40,
        "marine.pattern": "autocorrelated", "marine.autocorrelation": 0.3, "marine.start": 0.9,
        "flow.centre": 2.1, "flow.coefficient": -0.02, "flow.mean": 2.2, "flow.cv_pct": 10,
        "flow.pattern": "cycle", "flow.amplitude": 1.5, "flow.period": 11, "flow.phase": 3,
        "recruitment.depensation": "fraction", "recruitment.depensation_threshold": 350,
        "setup.quasi_extinction_threshold": 60, "recruitment.depensation_share_pct": 25,
        "recruitment.spawners": "all", "variation.error": "lognormal", "variation.variance": 0.35,
        "variation.autocorrelation": 0.15, "variation.smolt_survival": True,
        "variation.smolt_alpha": 8, "variation.smolt_beta": 2, "harvest.use_breakpoint": False,
        "harvest.rate_pct": 40, "harvest.management_error": True, "harvest.error_shape": 50,
        "harvest.error_scale": 0.02, "setup.lower_threshold": 210, "setup.upper_threshold": 640,
        "setup.ending_years": 4, "rebuilding.search": "rate", "rebuilding.rate_step_pct": 2,
        "rebuilding.first_rate_pct": 10, "rebuilding.last_rate_pct": 60,
        "population.start": (9000, 4100, 1900, 650, 120),
        "population.natural_mortality_pct": (55, 45, 35, 25, 15),
        "population.maturation_pct": (2, 20, 65, 100),
        "harvest.preterminal_pct": (4, 14, 24, 34), "harvest.terminal_pct": (6, 16, 26, 36),
    }  # fmt: skip
    assert {key: scenario[key] for key in expected} == expected
    assert not scenario.notices


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (
            {8: "RIC3", 9: "4, 900, -0.5", 10: "unused"},
            {"flow.coefficient": -0.5, "flow.centre": 2.1, "marine.pattern": "none"},
        ),
        (
            {8: "bev2", 9: "4,900,0,0", 20: "2, 0.6, label"},
            {"variation.error_scale": 0.6, "flow.pattern": "none"},
        ),
        ({7: "NO, Debug file flag"}, {"marine.centre": 0, "flow.centre": 0}),
        (
            {11: "Trend", 12: "-0.02, 0, 0"},
            {"marine.pattern": "compound_trend", "marine.trend_pct": -2},
        ),
        (
            {11: "Trend", 12: "-0.02, 1, 0"},
            {"marine.pattern": "linear_trend", "marine.step": -0.02},
        ),
        ({17: "350, 60, 1"}, {"recruitment.depensation": "replacement"}),
        ({30: "Pop"}, {"rebuilding.first_capacity_pct": 25, "rebuilding.last_capacity_pct": 150}),
        (
            {23: "1", 24: "2", 25: "500, 0.1\n0.45"},
            {
                "harvest.low_rate_pct": 10,
                "harvest.rate_pct": 45,
                "harvest.first_regime": "above",
                "setup.lower_threshold": 210,
            },
        ),
    ],
)
def test_other_forms(lines, expected):
    scenario = read_rav(rav(lines))
    assert {key: scenario[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("number", "line"),
    [
        (3, "many"), (3, "1,000, Runs"), (4, "5000"), (5, "3, 6"), (8, "Ric5"), (9, "4.5, 1800"),
        (9, "4.5, 1,800, 0.6, -0.02"), (11, "Random"), (16, "MAYBE"), (17, "Depensation"),
        (23, "2"),
        (24, "2"), (25, "40"), (25, "0,4, Rate"), (29, "1,040, 5"), (31, "0"), (33, "9,000, Age 1"),
        (35, "-1"), (39, "45"), (39, "0,45, Age 2"), (48, "0.14"), (48, "0,14,0,16"),
    ],
)  # fmt: skip
def test_a_malformed_line_is_refused_by_number(number, line):
    with pytest.raises(InputError, match=f"^line {number}: "):
        read_rav(rav({number: line}))


def test_a_file_cut_short_is_refused():
    for count in range(1, 50):
        with pytest.raises(InputError, match="is missing"):
            read_rav("\n".join(rav().splitlines()[:count]))


def test_depensation_described_but_off_opens_off_with_a_notice():
    scenario = read_rav(rav({16: "NO"}))
    assert scenario["recruitment.depensation"] == "none"
    assert "VRAP refuses" in scenario.notices[0]


@pytest.mark.parametrize("label", [", Age 6 mortality", ""])
@pytest.mark.parametrize(
    ("reading", "start", "mortality"),
    [
        ("vrap", (9000, 4100, 1900, 650, 0.5), (40, 30, 20, 10, 0)),
        ("ages_1_4", (9000, 4100, 1900, 650, 0), (50, 40, 30, 20, 10)),
        ("ages_2_5", (18_000, 9000, 4100, 1900, 650), (50, 40, 30, 20, 10)),
    ],
)
def test_a_shifted_file_is_never_read_silently(reading, start, mortality, label):
    scenario = read_rav(rav(FOUR_AND_SIX | {42: f"0{label}"}), reading)
    assert (scenario["population.start"], scenario["population.natural_mortality_pct"]) == (
        start,
        mortality,
    )
    assert SHIFTED in scenario.notices[0]
    assert SHIFTED in scenario["notes"]


def test_noaas_faulty_files(peer_files):
    assert len(load(peer_files / "vrap" / "Stilliguamish-covariates-Ric.rav").notices) == 2
    with pytest.raises(InputError, match=r"line 17: .* lines 31 and 32"):
        load(peer_files / "vrap" / "Demo-ER.rav")


def test_noaas_files_survive_an_export(peer_files):
    paths = [p for p in (peer_files / "vrap").glob("*.rav") if p.stem != "Demo-ER"]
    assert len(paths) >= 9
    for scenario in map(load, paths):
        again = read_rav(rav_text(scenario)[0])
        assert search_range(again.values) == pytest.approx(search_range(scenario.values))
        assert solve(again).series["spawners"] == pytest.approx(solve(scenario).series["spawners"])


def test_an_export_reads_back_to_the_same_iterations():
    exported = 0
    for seed in range(120):
        scenario = random_scenario("cohort", seed).replace({"setup.method": "vrap"})
        covariates = {scenario["marine.pattern"], scenario["flow.pattern"]} != {"none"}
        if not scenario["harvest.rate_pct"] or (
            covariates and scenario["variation.error"] == "gamma"
        ):
            with pytest.raises(InputError, match="VRAP"):
                rav_text(scenario)
            continue
        text, notices = rav_text(scenario)
        again, exported = read_rav(text), exported + 1
        np.testing.assert_allclose(all_spawners(again), all_spawners(scenario), rtol=1e-7)
        assert search_range(again.values) == pytest.approx((0, 1, 81))
        assert not notices
        assert not again.notices
    assert exported > 50


def test_an_export_says_what_vrap_cannot_repeat():
    changes = {
        "variation.error": "lognormal",
        "variation.autocorrelation": 0.5,
        "rebuilding.criteria": "relative",
    }
    text, notices = rav_text(SCHEMA.new(changes))
    assert read_rav(text)["variation.variance"] == 1.5  # which VRAP shrinks to a third
    assert "variance is rescaled" in notices[0]
    assert "no criteria" in notices[1]


def test_saving_never_replaces_a_rav(tmp_path):
    path = tmp_path / "creek.RAV"
    path.write_text(rav(), encoding="utf-16")
    with pytest.raises(InputError, match=r"not over a \.rav"):
        save(load(path), path)
    assert path.read_text(encoding="utf-16") == rav()
    save(load(path), path.with_suffix(".scenario"))
    assert load(path.with_suffix(".scenario")) == load(path)
