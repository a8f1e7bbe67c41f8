import pytest

from build_scripts.validation import hatchery, life_cycle, page, stock_recruit, vrap
from build_scripts.validation.figures import Figure, Section


def check(sections, judged):
    figures = [figure for section in sections for figure in section.figures]
    assert [figure for figure in figures if not figure.holds] == []
    assert sum(figure.within is not None for figure in figures) == judged


def test_life_cycle():
    check(life_cycle.sections(), 15)


def test_hatchery_closed_forms():
    check(hatchery.sections(), 14)


def test_hatchery_beside_salmonmse(peer_files):
    check(hatchery.peer_sections(peer_files / "aha"), 9)


def test_stock_recruit():
    check(stock_recruit.sections(), 100)


def test_vrap(peer_files):
    check(vrap.sections(peer_files / "vrap"), 33)


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("a: x", "| a | 0.200 / 0.300 **missed** |"),
        ("a", "| a | 0.200 | 0.300 **missed** | 0.03 |"),
    ],
)
def test_the_page_marks_a_miss(name, row):
    figures = [Figure(name, 0.2, 0.3, 0.03), Figure("a: y", 1000, 1010, 0.03, relative=True)]
    text = page.section_text(Section("Title", "Method", figures))
    assert row in text
    assert text.count("missed") == 1
