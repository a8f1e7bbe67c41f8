"""Files that another program holds open. On Windows that is real; elsewhere it is imitated."""

import os
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from popcycle_app import InputError
from popcycle_app.common import files
from popcycle_app.models.registry import SCHEMAS
from popcycle_app.models.solve import solve
from popcycle_app.report.lastrun import write_lastrun

FIRST, SECOND = (SCHEMAS["life_cycle"].new({"setup.years": years}) for years in (5, 6))


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(files.time, "sleep", lambda _: None)


@contextmanager
def refusing(refuses):
    def replace(source, target):
        if refuses(Path(target)):
            raise PermissionError(13, "Access is denied")
        real(source, target)

    real = os.replace
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "replace", replace)
        yield


def held(path):
    return path.open("rb") if sys.platform == "win32" else refusing(path.resolve().__eq__)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_file_that_is_soon_let_go_is_saved(tmp_path, monkeypatch):
    (path := tmp_path / "report.csv").write_bytes(b"old")
    (holder := held(path)).__enter__()
    monkeypatch.setattr(files.time, "sleep", lambda _: holder.__exit__(None, None, None))
    files.write_whole(path, b"new")
    assert contents(tmp_path) == {"report.csv": b"new"}


def test_one_that_is_not_is_named_and_left_whole(tmp_path):
    (path := tmp_path / "report.csv").write_bytes(b"old")
    with held(path), pytest.raises(InputError, match=r"report\.csv is open in Excel"):
        files.write_whole(path, b"new")
    assert contents(tmp_path) == {"report.csv": b"old"}


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_lastrun_files_stay_those_of_one_run(tmp_path, number):
    write_lastrun(solve(FIRST), tmp_path)
    before, name = contents(tmp_path), f"lastrun{number}.txt"
    with held(tmp_path / name), pytest.raises(InputError, match=f"{name} is open"):
        write_lastrun(solve(SECOND), tmp_path)
    assert contents(tmp_path) == before and len(before) == 3


def test_if_they_cannot_be_put_back_they_are_marked_until_they_agree(tmp_path):
    def all_but_the_first(path):
        tried.append(path.name)
        return "lastrun2.txt" in tried

    write_lastrun(solve(FIRST), tmp_path)
    tried = []
    with refusing(all_but_the_first), pytest.raises(InputError):
        write_lastrun(solve(SECOND), tmp_path)
    with held(tmp_path / "lastrun3.txt"), pytest.raises(InputError):
        write_lastrun(solve(SECOND), tmp_path)
    [warning] = tmp_path.glob("WARNING*")
    assert "different runs" in warning.read_text("utf-8")
    write_lastrun(solve(SECOND), tmp_path)
    assert len(contents(tmp_path)) == 3
