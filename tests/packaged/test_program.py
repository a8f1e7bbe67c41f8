import json
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader

import popcycle_app
from build_scripts.desktop import wait_for
from tests.packaged.steps import open_the_manual_and_quit

ROOT = Path(__file__).resolve().parents[2]
TO_SMOLT_PASSAGE = ["Tab"] * 5  # from the first field, past the releases


@pytest.fixture(scope="module")
def program(public_folder):
    [archive] = (ROOT / "dist").glob("PopCycle-*-linux-*.tar.xz")
    folder = public_folder / "Programs partagés"
    folder.mkdir()
    subprocess.run(["tar", "-xf", archive, "-C", folder], check=True)
    subprocess.run(["chmod", "-R", "a+rX,a-w", folder], check=True)
    return folder / "PopCycle"


@pytest.fixture(scope="module")
def user(make_user):
    return make_user(ordinary=True)


def from_source(*words):
    command = [sys.executable, "-m", "popcycle_app", *words]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout


def test_open_solve_save_and_export_a_pdf(program, user, desktop, tmp_path):
    example = program / "examples" / "life_cycle" / "steelhead_with_trout.scenario"
    window = user.start(program / "PopCycle-Desktop", example)
    desktop.wait_for_window("steelhead_with_trout.scenario - PopCycle")
    wait_for(lambda: user.lastrun(3), "the first results")
    desktop.press(*TO_SMOLT_PASSAGE, "ctrl+a")
    desktop.enter("60")
    wait_for(lambda: "smolt_passage_pct\t60\t" in user.lastrun(1), "the edit to be solved")

    desktop.press("ctrl+shift+s")
    desktop.wait_for_window("Save Scenario")
    desktop.enter("Lower passage")
    desktop.wait_for_window("Lower passage.scenario - PopCycle")
    desktop.press("ctrl+shift+e")
    desktop.wait_for_window("Save PDF")
    desktop.enter("Report")
    wait_for((user.home / "Report.pdf").exists, "the PDF")
    desktop.wait_for_window("- PopCycle")
    open_the_manual_and_quit(desktop)
    assert window.wait(60) == 0

    saved = user.home / "Lower passage.scenario"
    scenario = popcycle_app.load(example).replace({"freshwater.smolt_passage_pct": 60})
    assert popcycle_app.load(saved) == scenario
    from_source("run", saved, "--out", tmp_path)
    for number in (1, 2, 3):
        assert user.lastrun(number) == (tmp_path / f"lastrun{number}.txt").read_text("utf-8")
    mean = popcycle_app.solve(scenario).stochastic["mean_spawners"]
    pages = PdfReader(user.home / "Report.pdf").pages
    text = " ".join(word for page in pages for word in page.extract_text().split())
    assert f"Mean spawners, all iterations {mean:,.0f}" in text
    assert not (user.data / "errors.log").exists()


def test_edits_come_back_after_a_kill(program, user, desktop):
    window = user.start(program / "PopCycle-Desktop")
    desktop.wait_for_window("Swift spring Chinook - PopCycle")
    desktop.press(*TO_SMOLT_PASSAGE, "ctrl+a")
    desktop.enter("41")
    copies = user.data / "recovery"
    wait_for(lambda: any(b"= 41 " in p.read_bytes() for p in copies.glob("*.json")), "the copy")
    window.kill()
    window.wait()

    window = user.start(program / "PopCycle-Desktop")
    wait_for(lambda: desktop.title() == "PopCycle", "the offer")
    desktop.press("Return")
    desktop.wait_for_window("Swift spring Chinook* - PopCycle")
    desktop.press("ctrl+s")
    desktop.wait_for_window("Save Scenario")
    desktop.enter("Recovered")
    desktop.wait_for_window("Recovered.scenario - PopCycle")
    desktop.press("ctrl+q")
    assert window.wait(60) == 0
    assert popcycle_app.load(user.home / "Recovered.scenario")["freshwater.smolt_passage_pct"] == 41
    assert not list(copies.glob("*.json"))


@pytest.mark.parametrize(
    ("command", "example", "rounding"),
    [
        ("run", "stock_recruit/tule_rule_30_35_38_41.scenario", 0),
        ("rebuild", "cohort/tule_lewis.scenario", 0),
        # With AVX-512, two processes have differed in a fit's last digit. A likelihood is flat at
        # its top, so that digit can move the best curve by about 1e-7.
        ("fit", "tables/tule_grays.popdata", 1e-6),
    ],
)
def test_commands_equal_those_from_source(program, user, command, example, rounding):
    words = (command, program / "examples" / example, "--json")
    built = json.loads(
        user.run(program / "popcycle", *words),
        parse_float=lambda text: pytest.approx(float(text), rel=rounding, abs=rounding**2),
    )
    assert json.loads(from_source(*words)) == built


def test_a_pdf_needs_no_display_and_no_writable_home(program, user):
    example = program / "examples" / "life_cycle" / "yale_coho.scenario"
    user.run(
        program / "popcycle", "run", example, "--pdf", "Yale.pdf", DISPLAY="", HOME=str(program)
    )
    assert "Yale" in PdfReader(user.home / "Yale.pdf").pages[0].extract_text()


def test_the_desktop_entry_installs_without_root(program, user):
    user.run(program / "add-to-desktop.sh", PATH="/usr/bin:/bin")
    data = user.data.parent
    entry = data / "applications" / "popcycle.desktop"
    subprocess.run(["desktop-file-validate", entry], check=True)
    assert f'Exec="{program}/PopCycle-Desktop" %f' in entry.read_text("utf-8")
    assert "application/x-popcycle:*.scenario" in (data / "mime" / "globs2").read_text("utf-8")
    user.run(program / "add-to-desktop.sh", "--remove", PATH="/usr/bin:/bin")
    assert not entry.exists()


def test_licenses_ship(program):
    names = {path.stem for path in (program / "licenses").iterdir()}
    assert {"PopCycle", "Python", "Qt", "LGPL-3.0", "numba", "numpy", "scipy"} <= names


def test_no_model_or_analysis_waits_on_a_compile(program, make_user):
    user, examples = make_user(ordinary=True), program / "examples"
    for example in examples.glob("*/*.scenario"):
        user.run(program / "popcycle", "run", example, "--set", "setup.iterations=200")
    table = examples / "tables" / "tule_lewis.popdata"
    user.run(
        program / "popcycle", "create", table, "--model", "stock_recruit", "--save", "L.scenario"
    )
    user.run(program / "popcycle", "sweep", "L.scenario", "--vary", "harvest.rate_pct=0:50:25")
    user.run(program / "popcycle", "rebuild", examples / "cohort" / "tule_lewis.scenario")
    assert user.lastrun(3)
    assert not (user.data / "cache").exists()


def test_on_another_processor_it_compiles_and_can_be_closed_meanwhile(program, make_user, desktop):
    user = make_user(ordinary=True)
    user.options["env"]["NUMBA_CPU_NAME"] = "x86-64"
    user.options["stderr"] = subprocess.PIPE
    window = user.start(program / "PopCycle-Desktop")
    desktop.wait_for_window("Swift spring Chinook - PopCycle")
    assert any(b"Compiling" in line for line in window.stderr)
    desktop.press("ctrl+q")
    assert window.wait(60) == 0
    assert not (user.data / "cache").exists()  # it did not wait for the compile to end
    del user.options["stderr"]
    example = program / "examples" / "life_cycle" / "swift_spring_chinook.scenario"
    result = json.loads(user.run(program / "popcycle", "run", example, "--json"))
    assert result["summary"]["ending_spawners"] == pytest.approx(476.187, abs=5e-4)
    assert (user.data / "cache").exists()
