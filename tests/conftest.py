import json
import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from popcycle_app.cli.main import main

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Never the user's own folder. One for all runs, so that kernels are compiled once.
os.environ["POPCYCLE_HOME"] = str(Path(__file__).resolve().parents[1] / ".pytest_cache" / "home")


def _copy_of_windows_fonts():
    """Qt's offscreen platform has no fonts there, and takes any that are in the folder given."""
    import winreg

    folder = Path(os.environ["POPCYCLE_HOME"]).with_name("fonts")
    folder.mkdir(parents=True, exist_ok=True)
    fonts = r"Software\Microsoft\Windows NT\CurrentVersion\Fonts"
    with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, fonts) as key:
        for name in ("Tahoma", "Tahoma Bold"):
            file = Path(
                os.environ["WINDIR"], "Fonts", winreg.QueryValueEx(key, f"{name} (TrueType)")[0]
            )
            shutil.copyfile(file, folder / file.name)
    return str(folder)


if sys.platform == "win32" and "QT_QPA_FONTDIR" not in os.environ:
    os.environ["QT_QPA_FONTDIR"] = _copy_of_windows_fonts()

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def peer_files():
    """Other programs' files, whose license keeps them out of this repository."""
    beside_the_checkout = Path(__file__).resolve().parents[2] / "shared" / "peer_files"
    folder = Path(os.environ.get("POPCYCLE_PEER_FILES", beside_the_checkout))
    if not folder.is_dir():
        pytest.skip("set POPCYCLE_PEER_FILES to a folder of other programs' example files")
    return folder


@pytest.fixture
def saved(tmp_path):
    def save(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def answer(capsys):
    """The JSON of a command that must succeed."""

    def run(*words):
        code = main([*map(str, words), "--json"])
        out, err = capsys.readouterr()
        assert code == 0, err
        return json.loads(out)

    return run


@pytest.fixture
def refusal(capsys):
    """The one line of a command that must be refused."""

    def run(*words):
        code = main([*map(str, words), "--json"])
        out, err = capsys.readouterr()
        assert (code, out, err.count("\n")) == (2, "", 1)
        return err

    return run
