"""For a longer search, set POPCYCLE_WALKS to a first seed, a last seed and a number of steps."""

import os

import pytest
from PySide6.QtWidgets import QTabWidget

from tests.gui.random_walk import Walk

FIRST, LAST, STEPS = map(int, os.environ.get("POPCYCLE_WALKS", "1 4 45").split())


@pytest.mark.parametrize("seed", range(FIRST, LAST + 1))
def test_anything_in_any_order(user, tmp_path, seed):
    Walk(user, tmp_path, seed).take(STEPS)


def test_the_walk_finds_a_tab_that_is_built_under_the_wrong_title(user, tmp_path, monkeypatch):
    monkeypatch.setattr(QTabWidget, "widget", lambda tabs, _: tabs.currentWidget())
    with pytest.raises(AssertionError, match="The page is blank"):
        Walk(user, tmp_path, 1).take(60)
