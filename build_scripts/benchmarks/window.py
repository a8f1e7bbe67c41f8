"""From a key to a redrawn screen, and from a double-click to the first results."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from build_scripts.benchmarks.timing import Row, under
from build_scripts.desktop import Desktop, virtual_desktop, wait_for

_BUILT = Path(__file__).resolve().parents[2] / "dist" / "PopCycle" / "PopCycle-Desktop"
_REDRAWS = {"plain": 0.05, "everything on": 0.05, "three populations": 0.075, "six ranges": 0.1}


def _edit_times(case: str) -> Iterator[float]:
    from PySide6.QtCore import QEventLoop
    from PySide6.QtTest import QTest

    from build_scripts.benchmarks import kernels
    from popcycle_app.gui.app import Application
    from popcycle_app.gui.screens.scenario.results import SummaryScreen
    from popcycle_app.gui.theme import apply_theme
    from popcycle_app.gui.widgets.cells import Cell
    from popcycle_app.gui.window import Window

    app = Application([])
    apply_theme("light")
    window = Window()
    window.showMaximized()
    window.begin()
    scenarios = {
        "plain": kernels.life_cycle(),
        "everything on": kernels.with_everything(kernels.life_cycle()),
        "three populations": kernels.basin_of(3),
        "six ranges": kernels.with_six_ranges(kernels.life_cycle()),
    }
    window.scenarios.start(kernels.sized(scenarios[case], 1000, 50))
    solved = QEventLoop()
    window.solver.updated.connect(solved.quit)
    solved.exec()
    screen = window.page
    assert isinstance(screen, SummaryScreen)
    [cell] = screen.form.fields["freshwater.smolt_passage_pct"].findChildren(Cell)
    for option in screen.viewer.options.buttons():
        option.click()
        times = []
        for digit in "1234567890" * 3:
            QTest.qWait(20)
            cell.setSelection(1, 1)
            start = time.perf_counter()
            QTest.keyClicks(cell, digit)
            solved.exec()
            for _ in range(3):  # layout, the plot's scene, painting
                app.processEvents()
            times.append(time.perf_counter() - start)
        yield statistics.median(times)
    window.scenarios.document.mark_saved(Path())
    window.close()


def _launch(desktop: Desktop, home: Path) -> tuple[float, float]:
    """Seconds until the window shows, and until its results have been written out."""
    results = home / "lastrun" / "lastrun2.txt"
    results.unlink(missing_ok=True)
    command = [str(_BUILT)] if _BUILT.exists() else [sys.executable, "-m", "popcycle_app"]
    environment = {**os.environ, "DISPLAY": desktop.display, "POPCYCLE_HOME": str(home)}
    start = time.perf_counter()
    with subprocess.Popen(command, env=environment) as program:
        desktop.wait_for_window("PopCycle")
        shown = time.perf_counter() - start
        wait_for(results.exists, "the first results")
        solved = time.perf_counter() - start
        program.kill()
    return shown, solved


def rows() -> Iterator[Row]:
    with virtual_desktop() as desktop, tempfile.TemporaryDirectory() as home:
        built = _BUILT.exists()
        launches = [_launch(desktop, Path(home, str(k) if built else "")) for k in range(6)]
        shown, solved = map(statistics.median, zip(*launches, strict=True))
        kind = "Built program, empty user folder" if built else "From source"
        yield under(f"{kind}: window shown", shown, 1.5)
        yield under(f"{kind}: first results", solved, 2)
        environment = {**os.environ, "DISPLAY": desktop.display, "POPCYCLE_HOME": home}
        for case, target in _REDRAWS.items():
            slowest = subprocess.check_output(
                [sys.executable, "-m", __name__, case], env=environment
            )
            yield under(f"A key to a redrawn Summary (1,000 x 50), {case}", float(slowest), target)


if __name__ == "__main__":
    print(max(_edit_times(sys.argv[1])))
