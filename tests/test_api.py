import re

import numpy as np
import pytest

import popcycle_app
from popcycle_app import InputError, load, save, solve, sweep
from popcycle_app.common.paths import bundled
from popcycle_app.models.opening import STARTING_EXAMPLE

SMOLTS = "freshwater.smolt_passage_pct"


@pytest.fixture
def swift():
    return load(str(STARTING_EXAMPLE))


def test_the_public_names():
    assert popcycle_app.__all__ == ["InputError", "load", "save", "solve", "sweep"]


def test_a_solution_gives_frames(swift):
    solution = solve(swift)
    assert solution.deterministic.set_index("year")["spawners"][50] == pytest.approx(
        476.187, abs=5e-4
    )
    assert solution.summary["recruits_per_spawner"] == pytest.approx(1.99705, abs=5e-6)
    assert (solution.stochastic, solution.percentiles, solution.scenario) == (None, None, swift)
    solution = solve(swift.replace({"setup.iterations": 100, "ocean.variation": "normal"}))
    assert list(solution.percentiles) == [
        "year",
        *(f"p{n}" for n in (1, 5, 10, 25, 50, 75, 90, 95, 99)),
    ]
    assert solution.stochastic["mean_spawners"] == pytest.approx(
        solution.summary["average_spawners"], rel=0.05
    )


def test_scenarios_and_solutions_cannot_be_changed(swift):
    solution = solve(swift)
    frame = solution.deterministic
    frame.loc[0, "spawners"] = 0
    swift.replace({SMOLTS: 10})
    with pytest.raises(TypeError):
        swift.values[SMOLTS] = 10
    assert (solution.deterministic["spawners"][0], swift[SMOLTS]) == (475, 75)


def test_numpy_values_can_be_set_and_saved(swift, tmp_path):
    scenario = swift.replace({"setup.years": np.int64(9), "ages.prior_spawners": np.arange(6)})
    save(scenario, str(tmp_path / "a.scenario"))
    assert load(tmp_path / "a.scenario")["ages.prior_spawners"] == (0, 1, 2, 3, 4, 5)


def test_sweep_gives_a_row_for_each_combination(swift):
    frame = sweep(
        swift, {SMOLTS: np.array([37.5, 75]), "freshwater.adult_passage_pct": range(40, 81, 40)}
    )
    assert frame[SMOLTS].tolist() == [37.5, 37.5, 75, 75]
    assert (frame["recruits_per_spawner"] / 1.99705).tolist() == pytest.approx(
        [0.25, 0.5, 0.5, 1], abs=1e-5
    )


@pytest.mark.parametrize(
    "vary", [{}, {SMOLTS: []}, {SMOLTS: [101]}, {SMOLTS: "75"}, {"passage": [1]}]
)
def test_a_bad_sweep_raises_input_error(swift, vary):
    with pytest.raises(InputError):
        sweep(swift, vary)


def test_notices_about_the_file_reach_the_solution(tmp_path):
    (tmp_path / "bare.scenario").write_bytes(b'format = 1\nmodel = "life_cycle"')
    assert "default is used" in solve(load(tmp_path / "bare.scenario")).notices[0]


def test_the_manuals_example_runs(tmp_path, monkeypatch):
    (code,) = re.findall(
        r"```python\n(.*?)```",
        bundled("docs", "commands.md").read_text(encoding="utf-8"),
        re.DOTALL,
    )
    (tmp_path / STARTING_EXAMPLE.name).write_bytes(STARTING_EXAMPLE.read_bytes())
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert load("better_passage.scenario")[SMOLTS] == 90
