"""As test_frozen.py, for files that use what only some scenarios and tables need.

Nothing in tests/frozen/features/ may change. The results are PopCycle's own from when it was saved.
"""

import json
import tomllib

import pytest

from popcycle_app import load, solve
from popcycle_app.analysis.alternatives import held_scenarios
from popcycle_app.models import solve as solving
from popcycle_app.questions.opening import open_study
from popcycle_app.report.records import plain
from popcycle_app.scenario.report_inputs import styled
from popcycle_app.scenario.writing import save_scenario
from tests import folders

FROZEN = folders.FROZEN / "features"
PINNED = json.loads((FROZEN / "results.json").read_bytes())
for own in ("ranges", "calibrated", "passage", "averaged"):
    PINNED[f"{own}.scenario"] = json.loads((FROZEN / f"{own}.json").read_bytes())
SCENARIOS = (
    "from_table.scenario",
    "hatchery.scenario",
    "basin.scenario",
    "ranges.scenario",
    "calibrated.scenario",
    "passage.scenario",
    "averaged.scenario",
)
FILES = (*SCENARIOS, "status.popdata", "forecast.popdata", "reading.popdata", "state_space.popdata")


def opened(name):
    return (load if name in SCENARIOS else open_study)(FROZEN / name)


def flat(tree, path=""):
    if not isinstance(tree, dict):
        return {path[1:]: tree}
    return {k: v for key, branch in tree.items() for k, v in flat(branch, f"{path}.{key}").items()}


def assert_as_pinned(found, pinned):
    found = flat(found)
    for key, value in flat(pinned).items():
        # Processors differ in the last digit of a single-precision draw.
        is_exact = value is None or isinstance(value, str)
        assert found[key] == (value if is_exact else pytest.approx(value, rel=1e-5)), key


def results(scenario):
    solution = solve(scenario)
    parts = {name: own.summary | own.stochastic for name, own in solution.populations.items()}
    return solution.summary | solution.stochastic | parts


@pytest.mark.parametrize("name", FILES)
def test_it_opens_whole_and_saves_the_same(name, tmp_path):
    written, found = flat(tomllib.loads((FROZEN / name).read_text("utf-8"))), opened(name)
    del written["format"], written["model"]
    assert {key: plain(found[key]) for key in written} == written
    assert not found.notices
    save_scenario(found, tmp_path / name)
    assert (tmp_path / name).read_bytes() == (FROZEN / name).read_bytes()


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_scenario_keeps_its_results(name):
    assert_as_pinned(results(opened(name)), PINNED[name])


def test_alternatives_keep_theirs():
    held = held_scenarios(opened("hatchery.scenario"))
    assert_as_pinned({each["title"]: results(each) for each in held}, PINNED["alternatives"])


def test_a_figure_keeps_its_look():
    scenario = opened("hatchery.scenario")
    result = solving.solve(scenario)
    figure = next(view for view in result.model.views(result).deterministic if view.chart)
    look = styled(figure, scenario.values).chart.look
    assert (look.title, look.y_scale, look.y_to) == ("Our river", "log", 5000)
