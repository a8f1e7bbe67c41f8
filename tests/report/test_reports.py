"""What is on the printed pages, and the reports that commands write."""

import openpyxl
import pytest

from popcycle_app import load, save, solve
from popcycle_app.analysis.alternatives import embedded
from popcycle_app.cli.main import main
from popcycle_app.common.paths import bundled
from popcycle_app.models.opening import STARTING_EXAMPLE
from tests.gui.driver import page_texts

pytestmark = pytest.mark.usefixtures("qapp")
SWIFT, PASSAGE = str(STARTING_EXAMPLE), "freshwater.smolt_passage_pct"
TULE, LEWIS, TABLE = (
    str(bundled("scenarios", *name.split("/")))
    for name in (
        "stock_recruit/rule_klamath.scenario",
        "cohort/tule_lewis.scenario",
        "tables/tule_lewis.popdata",
    )
)


def printed(tmp_path, *words):
    assert main([*words, "--pdf", str(tmp_path / "report.pdf")]) == 0
    return page_texts(tmp_path / "report.pdf")


@pytest.mark.parametrize("paper", ["letter", "a4"])
@pytest.mark.parametrize("path", [SWIFT, TULE, LEWIS])
def test_page_one_stands_alone(tmp_path, path, paper):
    first, *rest = printed(tmp_path, "run", path, "--paper", paper)
    assert all(part in first for part in ("Key results", "Figure 1.", "Key inputs"))
    assert all(f"{load(path)['title']}. Summary" in page for page in rest)
    off = [f"--set=report.{name}=false" for name in ("notes", "results", "figures", "inputs")]
    assert len(printed(tmp_path, "run", path, "--paper", paper, *off)) == 1


def test_only_inputs_in_use_are_printed_and_methods_on_request(tmp_path):
    text = " ".join(printed(tmp_path, "run", SWIFT))
    assert "Freshwater survival rates" in text
    assert "Average egg-to-parr survival" not in text
    assert "Moussalli" not in text
    assert "Moussalli" in " ".join(printed(tmp_path, "run", SWIFT, "--set=report.methods=true"))


def test_a_baseline_that_is_drawn_is_defined(tmp_path):
    swift = load(SWIFT)
    changed = swift.replace({PASSAGE: 60, "explore.baseline": [embedded(swift, "Baseline")]})
    save(changed, tmp_path / "s.scenario")
    first = printed(tmp_path, "run", str(tmp_path / "s.scenario"))[0]
    assert "Intrinsic productivity (recruits per spawner) 1.60 2.00" in first
    assert "Smolt passage (%) 75 60" in first


@pytest.mark.parametrize(
    "words",
    [
        ["run", SWIFT],
        ["sweep", SWIFT, "--vary", f"{PASSAGE}=50:90:20"],
        ["compare", SWIFT.replace(".scenario", "_alternatives.scenario")],
        ["limit", SWIFT, "--vary", f"{PASSAGE}=0:100", "--goal", "ending_spawners>=300"],
        ["rebuild", LEWIS],
        ["reconstruct", TABLE],
        ["fit", TABLE, "--set=report.methods=true"],
        ["create", TABLE, "--model", "stock_recruit", "--save", "new.scenario"],
    ],
    ids=lambda words: words[0],
)
def test_every_command_prints_and_exports(tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    assert "Figure 1." in printed(tmp_path, *words, "--xlsx", "book.xlsx")[0]
    sheets = openpyxl.load_workbook("book.xlsx").worksheets
    assert any(isinstance(cell.value, float) for s in sheets[1:-1] for row in s for cell in row)


def test_a_sweep_of_two_inputs_is_printed_as_a_grid(tmp_path):
    vary = [f"--vary={PASSAGE}=0:100:5", "--vary=ocean.survival_pct=1:6:0.5"]
    first, _ = printed(tmp_path, "sweep", SWIFT, *vary)
    swift = load(SWIFT).replace({PASSAGE: 100})
    ends = [solve(swift.replace({"ocean.survival_pct": pct})).summary for pct in (1, 1.5)]
    assert "Smolt passage (%) 1 1.5 2 " in first
    assert " 100 " + " ".join(f"{end['average_spawners']:,.0f}" for end in ends) in first


def test_captions_keep_names_and_do_not_repeat_themselves(tmp_path):
    assert "Figure 3. Parr against spawners." in " ".join(printed(tmp_path, "run", SWIFT))
    assert "against ricker" not in " ".join(printed(tmp_path, "fit", TABLE))


def test_a_table_that_runs_on_is_named_again(tmp_path):
    pages = printed(tmp_path, "sweep", SWIFT, f"--vary={PASSAGE}=0:100:0.5")
    assert "Sweep (Figure 1), continued" in pages[1]


def test_a_report_never_replaces_the_table_that_it_is_of(tmp_path, capsys):
    (path := tmp_path / "counts.xlsx").write_bytes(b"mine")
    assert main(["fit", str(path), "--xlsx", str(path)]) == 2
    assert "choose another name" in capsys.readouterr().err
    assert path.read_bytes() == b"mine"


def test_realized_spawners_per_spawner_without_density_dependence():
    """Every brood then has the same ratio."""
    changes = {
        "reproduction.curve": "density_independent",
        "releases.adults": 0,
        "releases.smolts": 0,
    }
    scenario = load(SWIFT).replace({**changes, "ages.prior_spawners": [100] * 6})
    expected = 2100 * 0.034 * 0.75 * 0.029 * 0.89 * 0.97 * 0.98 * 0.8 * 0.95
    assert solve(scenario).summary["realised_spawners_per_spawner"] == pytest.approx(expected)
