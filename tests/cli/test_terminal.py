"""The command line's pipes, redirection and wildcards."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from popcycle_app.cli.main import main
from popcycle_app.models.opening import STARTING_EXAMPLE

COMMAND = [sys.executable, "-m", "popcycle_app"]


@pytest.mark.parametrize("words", [["run", STARTING_EXAMPLE, "--json"], ["--help"]])
def test_a_closed_pipe_is_no_error(words):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, *words], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_redirected_text_is_utf_8_whatever_the_locale(tmp_path):
    title = "Rivi\u00e8re \u9bad"
    (path := tmp_path / "a.scenario").write_text(
        f'model = "life_cycle"\ntitle = "{title}"\n', "utf-8"
    )
    plain = {**os.environ, "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    plain.pop("PYTHONIOENCODING", None)
    done = subprocess.run([*COMMAND, "run", path], capture_output=True, env=plain, check=True)
    assert title in done.stdout.decode("utf-8")


def test_wildcards_are_expanded(tmp_path, capsys):
    (folder := tmp_path / "runs [old]").mkdir()
    for name in "ba":
        shutil.copy(STARTING_EXAMPLE, folder / f"{name}.scenario")
    assert main(["compare", str(folder / "*.scenario"), "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["rows"]) == 2
    assert main(["run", str(folder / "a.*")]) == 0
    for words, message in (
        (["run", "?.scenario"], "takes one file, but 2 match"),
        (["run", "*.rav"], "no file matches"),
        (["compare", "a.*"], "at least two files"),
    ):
        assert main([words[0], str(folder / words[1])]) == 2
        assert message in capsys.readouterr().err


def test_the_windowed_program_runs_a_command_without_streams(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["run", str(STARTING_EXAMPLE), "--out", str(tmp_path)]) == 0
    assert (tmp_path / "lastrun2.txt").exists()
