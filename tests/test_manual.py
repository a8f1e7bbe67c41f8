import re
from pathlib import Path

import pytest

from build_scripts import input_tables
from popcycle_app.gui.help import PAGES, slug

ROOT = Path(__file__).resolve().parent.parent
DOCS = sorted((ROOT / "docs").glob("*.md"))


def test_the_input_tables_are_current():
    assert input_tables.PAGE.read_text("utf-8") == input_tables.page_text()


def test_help_lists_every_page():
    assert sorted(PAGES) == sorted(page.stem for page in DOCS)


@pytest.mark.parametrize("page", [ROOT / "README.md", *DOCS], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, section in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.is_file()
        if section:
            assert section in map(slug, re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")))
