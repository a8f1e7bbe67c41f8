"""How a report looks is saved in a [report] section. Marked comments are still read."""

import tomllib

import pytest

from popcycle_app import load, save
from popcycle_app.common.paths import bundled
from popcycle_app.models.registry import SCHEMAS
from tests import folders

SWIFT = load(bundled("scenarios", "life_cycle", "swift_spring_chinook.scenario"))
LOOKS = {"report.notes": False, "report.figure_options": ['Spawners | title | Rivière "A" #1 \\']}


@pytest.fixture
def saved(tmp_path):
    def run(scenario):
        save(scenario, path := tmp_path / "s.scenario")
        return load(path)

    return run


@pytest.mark.parametrize("plain", [SWIFT, SCHEMAS["cohort"].new()], ids=["edited", "new"])
def test_they_are_a_section_and_come_and_go_cleanly(saved, plain):
    styled = saved(plain.replace(LOOKS))
    assert styled == plain.replace(LOOKS)
    assert tomllib.loads(styled.source)["report"]["notes"] is False and "#:" not in styled.source
    assert saved(styled).source == styled.source
    undone = saved(styled.replace({key: plain[key] for key in LOOKS}))
    assert undone.source.rstrip() == saved(plain).source.rstrip()


def test_a_line_in_the_notes_is_no_setting(saved):
    notes = 'It says "#:" here\n#: report.inputs = false\nand ends with a quote"'
    twice = saved(saved(SWIFT.replace({"notes": notes, **LOOKS})))
    assert (twice["notes"], twice["report.inputs"], twice["report.notes"]) == (notes, True, False)


def test_a_section_outranks_a_comment_and_a_damaged_comment_is_only_a_notice(tmp_path):
    added = "#: report.notes = true\n#: report.inputs = maybe\n[report]\nnotes = false\n"
    (path := tmp_path / "s.scenario").write_text(SWIFT.source + added, encoding="utf-8")
    opened = load(path)
    assert (opened["report.notes"], opened["report.inputs"]) == (False, True)
    assert "'report.inputs = maybe' cannot be read" in opened.notices[0]


def test_the_frozen_comments_are_read_and_saved_as_a_section(saved):
    opened = load(folders.FROZEN / "report_comments.scenario")
    assert opened == SCHEMAS["life_cycle"].new(LOOKS)
    again = saved(opened)
    assert again == opened and "#:" not in again.source and "[report]" in again.source
