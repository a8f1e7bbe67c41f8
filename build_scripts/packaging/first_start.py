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
        window = subprocess.Popen([folder / "PopCycle-Desktop", example], env=environment)
        results, deadline = home / "lastrun" / "lastrun2.txt", time.monotonic() + 180
        while not results.exists() and window.poll() is None and time.monotonic() < deadline:
            time.sleep(0.5)
        window.kill()
        command = [str(folder / "popcycle"), "run", str(example), "--out", name]
        subprocess.run([*command, "--pdf", str(home / "report.pdf")], env=environment, check=True)
        if not results.exists() or results.read_bytes() != (home / results.name).read_bytes():
            sys.exit("The window did not give the command line's results.")


if __name__ == "__main__":
    main()
