"""The built program and the installed package, as users get them. Linux only."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from build_scripts.desktop import virtual_desktop

NOBODY = 65534


class User:
    """Has a home and a screen, and nothing on PATH."""

    def __init__(self, home, display, ordinary):
        self.home, self.started = home, []
        self.data = home / ".local" / "share" / "PopCycle"
        environment = {"HOME": str(home), "DISPLAY": display, "PATH": "/none", "LANG": "C.UTF-8"}
        self.options = {"env": environment, "cwd": home}
        if ordinary and os.geteuid() == 0:
            os.chown(home, NOBODY, NOBODY)
            self.options |= {"user": NOBODY, "group": NOBODY, "extra_groups": []}

    def run(self, *command, **environment):
        options = {**self.options, "env": self.options["env"] | environment}
        done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self, *command):
        self.started.append(subprocess.Popen(command, **self.options))
        return self.started[-1]

    def lastrun(self, number):
        path = self.data / "lastrun" / f"lastrun{number}.txt"
        return path.read_text(encoding="utf-8") if path.exists() else ""


@pytest.fixture(scope="session")
def desktop():
    with virtual_desktop() as made:
        yield made


@pytest.fixture(scope="session")
def public_folder():
    """pytest's own folders are closed to other users."""
    folder = Path(tempfile.mkdtemp(prefix="popcycle-"))
    folder.chmod(0o755)
    yield folder
    subprocess.run(["chmod", "-R", "u+w", folder], check=True)
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def make_user(desktop, public_folder):
    users = []

    def make(ordinary):
        home = Path(tempfile.mkdtemp(prefix="Zoë ", dir=public_folder))
        users.append(User(home, desktop.display, ordinary))
        return users[-1]

    yield make
    for user in users:
        for process in user.started:
            process.kill()
            process.wait()
