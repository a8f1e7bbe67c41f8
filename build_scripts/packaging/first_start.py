"""Starts the program in dist/, on any system, and waits for its first results."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DIST = Path(__file__).resolve().parents[2] / "dist"


def main() -> None:
    folder = DIST / ("PopCycle.app/Contents/MacOS" if sys.platform == "darwin" else "PopCycle")
    example = DIST.parent / "scenarios" / "life_cycle" / "swift_spring_chinook.scenario"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        home, environment = Path(name), {**os.environ, "POPCYCLE_HOME": name}
        started = time.monotonic()
        window = subprocess.Popen([folder / "PopCycle-Desktop", example], env=environment)
        results, deadline = home / "lastrun" / "lastrun2.txt", time.monotonic() + 180
        while not results.exists() and window.poll() is None and time.monotonic() < deadline:
            time.sleep(0.05)
        print(f"First results after {time.monotonic() - started:.1f} s.")
        window.kill()
        command = [str(folder / "popcycle"), "run", str(example), "--out", name]
        subprocess.run([*command, "--pdf", str(home / "report.pdf")], env=environment, check=True)
        if not results.exists() or results.read_bytes() != (home / results.name).read_bytes():
            sys.exit("The window did not give the command line's results.")
        for example in DIST.parent.glob("scenarios/*/tule_[lr]*.scenario"):
            command = [str(folder / "popcycle"), "run", str(example)]
            subprocess.run(command, env=environment, check=True, capture_output=True)
        table = DIST.parent / "scenarios" / "tables" / "with_counting_error.popdata"
        command = [str(folder / "popcycle"), "fit", str(table)]
        subprocess.run(command, env=environment, check=True, capture_output=True)
        if (home / "cache").exists():
            sys.exit("A kernel had to be compiled, so it is missing from the build.")


if __name__ == "__main__":
    main()
