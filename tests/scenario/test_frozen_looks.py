"""Release 1.1 saved these, with an alternative and with a title of the user's on every figure.

Nothing in tests/frozen/with_looks/ may change. The results are that release's own.
"""

import json

import pytest

from popcycle_app import load, save
from popcycle_app.analysis.alternatives import held_scenarios
from popcycle_app.analysis.findings import examine
from popcycle_app.engine.threads import Control
from popcycle_app.scenario.report_inputs import styled
from tests import folders
from tests.scenario.test_frozen_features import assert_as_pinned, results

FROZEN = folders.FROZEN / "with_looks"
PINNED = json.loads((FROZEN / "results.json").read_bytes())
pytestmark = pytest.mark.parametrize("name", PINNED)


def test_it_and_its_alternative_keep_their_results(name):
    scenario = load(FROZEN / f"{name}.scenario")
    [alternative] = held_scenarios(scenario)
    switched = scenario.replace(scenario.changes_to(alternative))
    assert_as_pinned(results(scenario), PINNED[name]["results"])
    assert_as_pinned(results(alternative), PINNED[name]["alternative"])
    assert results(switched) == results(alternative)
    assert switched.replace(switched.changes_to(scenario)) == scenario


def test_every_figure_keeps_its_look_though_some_were_renamed(name, tmp_path):
    save(load(FROZEN / f"{name}.scenario"), tmp_path / "again.scenario")
    scenario = load(tmp_path / "again.scenario")
    assert (scenario["report.methods"], scenario["report.inputs"]) == (True, False)
    found = examine(scenario, Control())
    figures = [v for v in (*found.summary, *found.deterministic, *found.stochastic) if v.chart]
    titles = {styled(view, scenario.values).chart.look.title for view in figures} - {""}
    assert titles == {f"Figure {number + 1}" for number in range(PINNED[name]["figures"])}
