"""Files that users have saved must open, and mean the same, for good.

Nothing in tests/frozen/ may change, though a new input adds its default. The results are
PopCycle's own from when format 1 was fixed: they show a change, and other tests show what is right.
"""

import json
import tomllib

import pytest

from popcycle_app import load, save, solve
from popcycle_app.analysis.rule_table import rule_table_views
from popcycle_app.engine.threads import Control
from popcycle_app.models.registry import SCHEMAS
from popcycle_app.questions.scenario.break_even import BREAK_EVEN
from popcycle_app.questions.scenario.comparison import COMPARISON
from popcycle_app.questions.scenario.sweep import SWEEP
from popcycle_app.questions.scenario.what_matters_most import WHAT_MATTERS_MOST
from popcycle_app.report.records import plain
from popcycle_app.scenario.overrides import split_key
from tests import folders

FROZEN = folders.FROZEN
pytestmark = pytest.mark.parametrize("model", SCHEMAS)


def pinned(model, part):
    return json.loads((FROZEN / f"{model}.json").read_bytes())[part]


def test_no_default_changes(model):
    """A missing key takes its default."""
    defaults = SCHEMAS[model].new().values
    later = {key for key in defaults if split_key(key)[0]}  # those of further populations
    assert {defaults[key] for key in later} <= {"", "same"}
    empty = ("range.", "calibration.")
    ranges = {key for key in defaults if key.startswith(empty)}
    assert not any(defaults[key] for key in ranges)
    later |= ranges
    assert plain({k: v for k, v in defaults.items() if k not in later}) == pinned(model, "defaults")


def test_the_sample_opens_with_the_values_written(model):
    path = FROZEN / f"{model}.scenario"
    written, scenario = tomllib.loads(path.read_text(encoding="utf-8")), load(path)
    assert (scenario["title"], scenario["notes"]) == (written["title"], written["notes"])
    for section, table in written.items():
        for key, value in table.items() if isinstance(table, dict) else ():
            assert plain(scenario[f"{section}.{key}"]) == value


def test_the_sample_gives_the_same_results(model):
    solution = solve(load(FROZEN / f"{model}.scenario"))
    found = solution.summary | solution.stochastic
    for key, value in pinned(model, "results").items():
        # Processors differ in the last digit of a single-precision draw.
        assert found[key] == pytest.approx(value, rel=1e-5), key


def test_saving_the_sample_changes_nothing(model, tmp_path):
    save(load(FROZEN / f"{model}.scenario"), tmp_path / "again.scenario")
    assert (tmp_path / "again.scenario").read_bytes() == (FROZEN / f"{model}.scenario").read_bytes()


def test_its_explore_settings_still_run(model):
    scenario, control = load(FROZEN / f"{model}.scenario"), Control()
    heat = SWEEP.ask(scenario, control)[0].chart.heat
    assert (heat.x.tolist(), heat.y.tolist()) == ([20, 40, 60], [0.5, 1])
    assert "at or under 400" in BREAK_EVEN.ask(scenario, control)[0].text
    assert WHAT_MATTERS_MOST.ask(scenario, control)[0].chart.traces[0].name == "Input down 10%"
    names = COMPARISON.ask(scenario, control)[-4].table.rows()[0]
    assert names == ["Year", "Baseline", scenario["title"], "Defaults"]
    if scenario["explore.rules"]:
        assert rule_table_views(scenario, control)[0].table.columns[0].values == ["Base", "Tiers"]
