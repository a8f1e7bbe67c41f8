"""Whatever stops a file from being written, a command says so in one line."""

import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest

from popcycle_app import load, save
from popcycle_app.cli.main import main
from popcycle_app.common.views import Chart, Trace, View
from popcycle_app.models.opening import STARTING_EXAMPLE
from popcycle_app.report.drawing.pictures import PictureSize, svg_of
from tests import folders

CASES = folders.CASES / "window"
ON_A_FULL_DISK = (
    "import resource, sys; from popcycle_app.cli.main import main; "
    "resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024)); sys.exit(main())"
)


def assert_excel_opens(path):
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            ElementTree.fromstring(archive.read(name))
    names = openpyxl.load_workbook(path).sheetnames
    assert len({name.lower() for name in names}) == len(names)
    for name in names:
        assert 0 < len(name.encode("utf-16-le")) <= 62 and name.isprintable()
        assert name == name.strip("'") and not set(name) & set("\\/*?:[]")


@pytest.mark.parametrize("name", ["apostrophe", "control_character"])
def test_odd_names_make_valid_sheets(tmp_path, name):
    assert main(["run", str(CASES / f"{name}.scenario"), "--xlsx", str(tmp_path / "o.xlsx")]) == 0
    assert_excel_opens(tmp_path / "o.xlsx")


def test_so_do_long_names_that_differ_only_at_their_ends(tmp_path):
    names = {f"population{k}.name": "\U0001f41f" * 30 + f"' {k}" for k in (2, 3, 4)}
    save(load(STARTING_EXAMPLE).replace(names | {"notes": "x" * 40_000}), tmp_path / "b.scenario")
    assert main(["run", str(tmp_path / "b.scenario"), "--xlsx", str(tmp_path / "o.xlsx")]) == 0
    assert_excel_opens(tmp_path / "o.xlsx")
    about = openpyxl.load_workbook(tmp_path / "o.xlsx")["About"]
    assert sum(len(cell) for (cell,) in about.values if set(cell) == {"x"}) == 40_000


def test_a_picture_with_a_control_character_is_valid(qapp):
    chart = Chart("Year", "North\vFork", [Trace("a\vb", [1, 2], [3, 4]), Trace("c", [1], [1])])
    ElementTree.fromstring(svg_of(View("North\vFork", chart), PictureSize(100, 100)))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a file's size")
@pytest.mark.parametrize("kind", ["xlsx", "pdf"])
def test_a_full_disk(tmp_path, kind):
    (old := tmp_path / f"old.{kind}").write_bytes(b"last year's")
    command = [sys.executable, "-B", "-c", ON_A_FULL_DISK, "run", STARTING_EXAMPLE]
    done = subprocess.run([*command, f"--{kind}", old], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert "cannot be written" in done.stderr
    assert old.read_bytes() == b"last year's" and list(tmp_path.iterdir()) == [old]


@pytest.mark.parametrize("flag", ["--xlsx", "--pdf", "--out"])
@pytest.mark.parametrize("name", ["x" * 300 + ".csv", "x" * 300 + "/below", "a_file/below"])
def test_a_name_that_cannot_be_written(qapp, tmp_path, capsys, flag, name):
    (tmp_path / "a_file").touch()
    assert main(["run", str(STARTING_EXAMPLE), flag, str(tmp_path / name)]) == 2
    assert capsys.readouterr().err.count("\n") == 1
