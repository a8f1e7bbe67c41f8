import json
import subprocess
import sys

import pytest

from popcycle_app.cli.main import main
from popcycle_app.common.paths import PACKAGE, bundled
from tests.models.cohort.sample_rav import rav

SWIFT = bundled("scenarios", "life_cycle", "swift_spring_chinook.scenario")
TULE, TIERS = (
    bundled("scenarios", "stock_recruit", f"tule_{name}.scenario")
    for name in ("category_b", "rule_30_35_38_41")
)
LEWIS = bundled("scenarios", "cohort", "tule_lewis.scenario")
SMOLTS = "freshwater.smolt_passage_pct"


@pytest.fixture
def command(capsys):
    def run(*words):
        assert main([*map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)

    return run


def test_run_at_one_iteration(command):
    found = command("run", SWIFT)
    assert found["stochastic"] is None
    assert found["deterministic"]["year"] == list(range(1, 51))
    assert found["deterministic"]["spawners"][:2] == pytest.approx([475, 572.89], abs=0.005)
    assert {"eggs", "parr", "smolts", "trout_adults"} <= found["deterministic"].keys()
    assert found["summary"]["equilibrium"] == pytest.approx(475.9865)


def test_run_with_settings(command):
    found = command(
        "run",
        SWIFT,
        "--set",
        "setup.iterations=200",
        "--set",
        "ocean.variation=normal",
        "--set",
        "title=2024",
        "--set",
        "ages.smolt_age_pct=[0, 100, 0, 0]",
    )
    assert found["title"] == "2024"
    statistics = found["stochastic"]
    assert statistics["intervals"]["mean_spawners"][0] < statistics["mean_spawners"]
    for key in (
        "years_below_concern",
        "years_above_large_run",
        "ending_above_recovery",
        "quasi_extinction_risk",
    ):
        assert 0 <= statistics["intervals"][key][0] <= statistics[key] <= 1


def test_run_of_a_harvest_rule(command):
    statistics = command("run", TIERS)["stochastic"]
    assert statistics["quasi_extinction_risk"] == pytest.approx(0.173, abs=0.04)
    assert statistics["risk_category"] == "medium"
    assert len(statistics["tier_frequency"]) == 4
    assert sum(statistics["tier_frequency"]) == pytest.approx(1)
    assert statistics["percentiles"].keys() >= {"1", "5", "10", "25", "50", "75", "90", "99"}
    assert statistics.keys() >= {
        "short_term_risk",
        "median_spawners",
        "hatchery_harvest",
        "wild_harvest",
    }


def test_run_writes_its_files(command, tmp_path):
    command("run", SWIFT, "--out", tmp_path / "out")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        f"lastrun{n}.txt" for n in (1, 2, 3)
    ]


def test_a_result_that_does_not_exist_is_null(command):
    growth = ("--set", "reproduction.curve=density_independent", "--set", "ocean.survival_pct=50")
    assert command("run", SWIFT, *growth)["summary"]["equilibrium"] is None
    assert (
        command("sweep", SWIFT, *growth, "--vary", f"{SMOLTS}=50:50:1")["rows"][0]["equilibrium"]
        is None
    )


def test_sweep(command):
    rows = command(
        "sweep", SWIFT, "--vary", f"{SMOLTS}=50:75:25", "--vary", "ocean.survival_pct=2.9:5.8:2.9"
    )["rows"]
    assert [(row[SMOLTS], row["ocean.survival_pct"]) for row in rows] == [
        (50, 2.9),
        (50, 5.8),
        (75, 2.9),
        (75, 5.8),
    ]
    growth = [1.99705 * factor for factor in (2 / 3, 4 / 3, 1, 2)]
    assert [row["recruits_per_spawner"] for row in rows] == pytest.approx(growth, abs=1e-4)


def test_compare_applies_settings_to_every_file(command):
    settings, risk = ("--set", "setup.iterations=300"), "quasi_extinction_risk"
    base, other = command("compare", TULE, TIERS, *settings)["rows"]
    assert other[risk] == command("run", TIERS, *settings)["stochastic"][risk]
    assert base["differences"] is None
    assert other["differences"][risk] == pytest.approx(other[risk] - base[risk])


def test_limit(command):
    found = command(
        "limit", SWIFT, "--vary", f"{SMOLTS}=0:100", "--goal", "recruits_per_spawner>=1"
    )
    assert found["value"] == pytest.approx(75 / 1.99705, abs=1e-3)
    assert (
        command("limit", SWIFT, "--vary", f"{SMOLTS}=0:30", "--goal", "equilibrium>1")["value"]
        is None
    )
    found = command(
        "limit", TULE, "--vary", "harvest.rate_pct=0:70", "--goal", "quasi_extinction_risk<=0.05"
    )
    assert 20 < found["interval"][0] < found["value"] < found["interval"][1] < 35


def test_rebuild(command):
    found = command("rebuild", LEWIS)
    assert found["rate_pct"] == list(range(81))
    steps = zip(
        found["rate_pct"],
        found["years_below_lower"],
        found["runs_above_upper"],
        found["last_year_spawners"],
        strict=True,
    )
    assert found["rebuilding_rate_pct"] == max(
        rate for rate, below, above, _ in steps if below < 0.05 and above > 0.8
    )


def test_rebuild_of_a_rav_file_passes_on_its_notices(command, tmp_path):
    path = tmp_path / "creek.rav"
    path.write_text(rav({37: "0.5", 42: "0, Age 6", 30: "Pop"}), encoding="utf-8")
    found = command("rebuild", path, "--rav-reading", "ages_1_4")
    assert (found["capacity"][0], found["capacity"][-1], found["rebuilding_rate_pct"]) == (
        450,
        2700,
        None,
    )
    assert "ages 1 to 4" in found["notices"][0]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["run", SWIFT], "Equilibrium spawners"),
        (["sweep", TULE, "--vary", "harvest.rate_pct=0:70:35"], "quasi_extinction_risk"),
        (["compare", TULE, TIERS], "Inputs that differ"),
        (
            ["limit", SWIFT, "--vary", f"{SMOLTS}=0:100", "--goal", "equilibrium>=300"],
            "must be at least",
        ),
        (["rebuild", LEWIS], "The rebuilding exploitation rate is"),
    ],
)
def test_without_json_the_answer_is_text(words, expected, capsys):
    assert main(list(map(str, words))) == 0
    assert expected in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["run"], "FILE"),
        (["rnu"], "did you mean run"),
        (["run", "none.scenario"], "cannot be read"),
        (["run", SWIFT, "--js"], "--js"),
        (["run", SWIFT, "--set", "setup.years"], "section.key=VALUE"),
        (["run", SWIFT, "--set", "setup.yeers=5"], "did you mean setup.years"),
        (["run", SWIFT, "--set", "ocean.survival_pct=2,9"], "ocean.survival_pct"),
        (["run", SWIFT, "--set", "setup.iterations=2000000"], "1,000,000"),
        (["run", SWIFT, "--out", SWIFT / "out"], "cannot be made"),
        (["sweep", SWIFT, "--vary", f"{SMOLTS}=0:100"], "START:STOP:STEP"),
        (["sweep", SWIFT, "--vary", f"{SMOLTS}=0:110:10"], "0 to 100"),
        (["sweep", SWIFT, "--vary", f"{SMOLTS}=0:100:0.0001"], "100,000"),
        (["sweep", SWIFT, "--vary", "ocean.variation=0:1:1"], "not a numeric input"),
        (["sweep", SWIFT, "--vary", "ages.prior_spawners=0:1:1"], "ages.prior_spawners[1]"),
        (["compare", SWIFT, TULE], "one model"),
        (["limit", SWIFT, "--vary", f"{SMOLTS}=90:10", "--goal", "equilibrium>1"], "lower value"),
        (["limit", SWIFT, "--vary", f"{SMOLTS}=10:90", "--goal", "fish>1"], "unknown result"),
        (["rebuild", SWIFT], "cohort scenario"),
    ],
)
def test_bad_input_exits_2_with_one_line(words, cause, capsys):
    assert main([*map(str, words), "--json"]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


def test_a_command_runs_as_a_process_without_qt():
    code = (
        "import sys; from popcycle_app.cli.main import main; sys.exit(main() or 'PySide6' in "
        "sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, "run", SWIFT, "--json"],
        cwd=PACKAGE.parent,
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout)["model"] == "life_cycle"


def test_a_report_is_not_written_over_a_scenario(tmp_path, capsys):
    first = tmp_path / "a.scenario"
    first.write_bytes(SWIFT.read_bytes())
    assert main(["compare", "--pdf", str(first), str(SWIFT), str(SWIFT)]) == 2
    assert "would overwrite a.scenario" in capsys.readouterr().err
    assert first.read_bytes() == SWIFT.read_bytes()


def test_fit_gives_the_cautions_of_its_benchmarks(command):
    found = command("fit", bundled("scenarios", "tables", "snake_fall_chinook.popdata"))
    assert any("chance that the stock has no surplus" in text for text in found["cautions"])


def test_run_says_which_rate_its_results_are_for(capsys):
    assert main(["run", str(LEWIS)]) == 0
    assert "At this scenario's own exploitation rate" in capsys.readouterr().out


def test_a_sweep_down_to_one_iteration_can_be_exported(command, tmp_path):
    book = tmp_path / "sweep.xlsx"
    found = command("sweep", TULE, "--vary", "setup.iterations=1:201:100", "--xlsx", book)
    assert len(found["rows"]) == 3
    assert book.is_file()


def test_a_missing_library_of_qt_is_answered_with_the_line_that_installs_it(monkeypatch, capsys):
    def lacking(_words):
        raise ImportError("libEGL.so.1: cannot open shared object file")

    monkeypatch.setattr("popcycle_app.cli.main._window", lacking)
    assert main([]) == 1
    assert "libegl1" in capsys.readouterr().err.partition("apt-get install")[2]
