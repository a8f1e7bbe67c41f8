"""Installs the pinned dependencies into .venv, then runs one job. Needs only Python itself.

python build_scripts/start.py [FILE]    open the window
python build_scripts/start.py test      run the tests; further arguments go to pytest
python build_scripts/start.py lint      run ruff, mypy and import-linter
python build_scripts/start.py build     make this system's program and archive in dist/
python build_scripts/start.py drive     test that archive, the wheel and a git install (Linux)
python build_scripts/start.py measure   run the benchmark (Linux)
"""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
TOOLS = VENV / ("Scripts" if os.name == "nt" else "bin")
# PopCycle is not installed yet, so this one file of it is read by its path.
QT_LIBRARIES = runpy.run_path(str(ROOT / "popcycle_app/common/system_libraries.py"))["QT_LIBRARIES"]
SCREEN = ["desktop-file-utils", "git", "openbox", "shared-mime-info", "xdotool", "xvfb"]
JOBS: dict[str, tuple[list[str], list[list[str]]]] = {  # further packages, commands
    "test": ([], [["pytest", "-n", "2", "--dist", "loadfile"]]),
    "lint": ([], [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]]),
    "build": (["binutils"], [["python", "-m", "build_scripts.packaging"]]),
    "drive": (SCREEN, [["pytest", "-o", "addopts=--import-mode=importlib", "tests/packaged"]]),
    "measure": (SCREEN, [["python", "-m", "build_scripts.benchmarks"]]),
}


def _is_installed(package: str) -> bool:
    return any(
        "ok installed"
        in subprocess.run(
            ["dpkg-query", "-W", "-f=${Status}", name], capture_output=True, text=True
        ).stdout
        for name in (package, f"{package}t64")  # newer releases rename some
    )


def install_system_packages(packages: list[str]) -> None:
    if not shutil.which("apt-get"):
        return
    if not (missing := [package for package in packages if not _is_installed(package)]):
        return
    sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
    install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *missing]
    if not sudo or shutil.which("sudo"):
        subprocess.run([*sudo, "apt-get", "update", "-qq"])
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        if subprocess.run([*sudo, *install], env=quiet, stdout=subprocess.DEVNULL).returncode == 0:
            return
    line = f"sudo apt-get update && sudo apt-get install {' '.join(missing)}"
    print(f"Some system packages are missing. If PopCycle fails, run:\n\n    {line}\n", flush=True)


def install_python_packages() -> None:
    lock, done = ROOT / "requirements.lock", VENV / "installed"
    wanted = hashlib.sha256(lock.read_bytes() + os.fsencode(ROOT)).hexdigest()
    if done.is_file() and done.read_text(encoding="utf-8") == wanted:
        return
    print("Installing PopCycle's dependencies into .venv. This happens once.", flush=True)
    make = [sys.executable, "-m", "venv", "--clear", str(VENV)]
    if subprocess.run(make).returncode:
        install_system_packages(["python3-venv"])
        subprocess.run(make, check=True)
    pip = [str(TOOLS / "python"), "-m", "pip", "install", "-q", "--disable-pip-version-check"]
    subprocess.run([*pip, "-r", str(lock)], check=True)
    subprocess.run([*pip, "--no-deps", "--no-build-isolation", "-e", str(ROOT)], check=True)
    done.write_text(wanted, encoding="utf-8")


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("PopCycle needs Python 3.11 or later.")
    job = words.pop(0) if words and words[0] in JOBS else ""
    packages, commands = JOBS.get(job, ([], [["popcycle"]]))
    try:
        install_system_packages(QT_LIBRARIES + packages)
        install_python_packages()
        for tool, *options in commands:
            subprocess.run([TOOLS / tool, *options, *words], cwd=ROOT if job else None, check=True)
    except subprocess.CalledProcessError as error:
        return error.returncode
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
