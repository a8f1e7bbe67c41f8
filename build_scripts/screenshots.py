"""Takes the manual's screenshots: `python -m build_scripts.screenshots`. Needs pdftoppm."""

import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QApplication

from popcycle_app.analysis.alternatives import held_scenarios, keeping
from popcycle_app.common.paths import bundled
from popcycle_app.estimation.calibration.priors import uncalibrated
from popcycle_app.gui.actions.baseline import pin_baseline
from popcycle_app.gui.theme import apply_theme
from popcycle_app.gui.window import DETAILS, EXPLORE, STOCHASTIC, SUMMARY, Window
from popcycle_app.models.life_cycle.inputs.own_river import RIVER, scenario_of_river
from popcycle_app.models.opening import open_scenario
from popcycle_app.questions.opening import open_study
from popcycle_app.report.content import Report
from popcycle_app.report.drawing.pdf import page_layout, pdf_of

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "images"
_PASSAGE = "schedule.freshwater.smolt_passage_pct"
_HATCHERY_PLANS: dict[str, dict[str, Any]] = {
    "No hatchery": {"fitness.model": "ford"},
    "Integrated": {"hatchery.program": "integrated"},
    "Phased out": {"schedule.hatchery.smolts": [[15, 100_000], [25, 0]]},
}


def take_first_page(report: Report) -> None:
    command = ["pdftoppm", "-png", "-singlefile", "-r", "100", "-", str(FOLDER / "printed")]
    subprocess.run(command, input=pdf_of(report, page_layout("letter")), check=True)


def take_all(window: Window) -> None:
    document = window.scenarios.document

    def example(model: str, name: str) -> None:
        document.load(open_scenario(bundled("scenarios", model, f"{name}.scenario")))

    def take(name: str, tab: int | None = None) -> None:
        screen: Any = window.screen_shown
        if tab is not None:
            screen.tabs.setCurrentIndex(tab)
        quiet = 0
        while quiet < 20:
            QApplication.processEvents()
            time.sleep(0.01)
            quiet = quiet + 1 if window.page.calculation.current else 0
        window.grab().save(str(FOLDER / f"{name}.png"))

    take("summary")
    screen: Any = window.screen_shown
    screen.with_output(lambda output: take_first_page(output.printed))
    window.show_screen(DETAILS)
    take("detailed_inputs")

    river = {"river.spawners": 200, "river.productivity": 45, "river.smolt_passage_pct": 50}
    document.load(scenario_of_river(RIVER.new({"title": "My river", **river}).values))
    document.edit({_PASSAGE: [[10, 90]], "explore.result": "quasi_extinction_risk"})
    document.explore_requested.emit("limit", f"{_PASSAGE}[1][1]")
    take("break_even")

    example("life_cycle", "upper_lewis_coho")
    for name, changes in _HATCHERY_PLANS.items():
        document.edit(changes)
        document.edit(keeping(document.scenario, document.scenario, name))
    document.edit(document.scenario.changes_to(held_scenarios(document.scenario)[0]))
    window.show_screen(EXPLORE)
    take("compare", tab=3)

    example("life_cycle", "auke_creek_coho")
    document.switch_to(uncalibrated(document.scenario), "The calibration was removed.")
    window.show_screen(EXPLORE)
    take("calibrate", tab=4)

    example("life_cycle", "upper_lewis_dam_by_dam")
    window.show_screen(SUMMARY)
    screen = window.screen_shown
    take("passage")
    screen.viewer.options.button(1).click()
    take("passage")
    screen.viewer.options.button(0).click()

    example("life_cycle", "swift_steelhead")
    pin_baseline(window, document)
    document.edit(
        {"ocean.variation": "normal", "setup.iterations": 1000, "depensation.level": "high"}
    )
    window.show_screen(STOCHASTIC)
    take("baseline")

    example("stock_recruit", "tule_category_b")
    document.edit({"explore.rules": ["Fixed 37% | | 37", "Three tiers | 40000 100000 | 27 37 47"]})
    window.show_screen(EXPLORE)
    take("harvest_rules", tab=4)

    window.tables.study.load(open_study(bundled("scenarios", "tables", "tule_lewis.popdata")))
    take("table")
    take("fit", tab=2)
    take("create", tab=3)
    take("benchmarks", tab=5)
    window.tables.study.load(open_study(bundled("scenarios", "tables", "tule_by_age.popdata")))
    take("forecast", tab=6)
    noisy = bundled("scenarios", "tables", "with_counting_error.popdata")
    window.tables.study.load(open_study(noisy))
    take("state_space", tab=2)
    example("cohort", "tule_lewis")
    take("rebuilding")


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ |= {"POPCYCLE_HOME": home, "QT_QPA_PLATFORM": "offscreen"}
        QApplication([])
        apply_theme("light")
        window = Window()
        window.resize(1366, 700)
        window.show()
        window.begin()
        take_all(window)
        window.close()


if __name__ == "__main__":
    main()
