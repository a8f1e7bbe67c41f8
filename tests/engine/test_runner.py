import math

import numpy as np
import pytest
from scipy import stats

from popcycle_app.engine import runner, summaries
from popcycle_app.engine.ranks import at_ranks
from popcycle_app.engine.threads import Canceled, Control, for_each
from popcycle_app.models.outputs import MEAN
from popcycle_app.models.registry import SCHEMAS, model_of
from popcycle_app.models.solve import solve
from popcycle_app.report.records import plain, run_record
from tests.engine.probes import all_spawners


@pytest.fixture(params=SCHEMAS)
def scenario(request):
    varied = {"ocean.variation": "autocorrelated"} if request.param == "life_cycle" else {}
    return SCHEMAS[request.param].new({"setup.iterations": 2501, **varied})


def test_results_are_the_same_with_any_number_of_threads(scenario):
    one, *others = (plain(run_record(solve(scenario, Control(threads=n)))) for n in (1, 2, 3, 16))
    assert others == [one] * 3


def test_an_iteration_does_not_depend_on_the_size_of_the_run(scenario):
    smaller = scenario.replace({"setup.iterations": 515, "setup.years": 12})
    assert (all_spawners(smaller) == all_spawners(scenario)[:12, :515]).all()


def test_another_seed_gives_other_years(scenario):
    other = scenario.replace({"setup.seed": 2})
    assert (all_spawners(other)[15] != all_spawners(scenario)[15]).mean() > 0.8


def test_summaries_equal_numpys(scenario):
    result, spawners = solve(scenario), all_spawners(scenario)
    for level, yearly in result.spread.percentiles.items():
        np.testing.assert_allclose(yearly, np.percentile(spawners, level, axis=1), rtol=1e-12)
    for _, key, side in result.model.thresholds:
        beyond = spawners < scenario[key] if side == "below" else spawners > scenario[key]
        np.testing.assert_allclose(result.spread.beyond[key], beyond.mean(axis=1))
    means = spawners.mean(axis=0)
    interval = stats.norm.interval(0.95, means.mean(), stats.sem(means))
    assert result.estimates["mean_spawners"] == pytest.approx((means.mean(), *interval))


@pytest.mark.parametrize("count", [7, 8])
def test_median(count):
    values = np.random.default_rng(1).random((3, count))
    assert summaries.median(values) == pytest.approx(np.median(values), rel=1e-15)


@pytest.mark.parametrize("count", [1, 2, 3, 101, 20_001])
@pytest.mark.parametrize("extinct", [0, 0.4, 1])
def test_ranks_of_awkward_numbers(count, extinct):
    rng = np.random.default_rng(count)
    rows = np.array(
        [
            rng.lognormal(5, 1, count),
            rng.integers(1, 4, count),  # ties
            10.0 ** rng.uniform(-320, 100, count),
            1 + rng.integers(0, 9, count) * 2.0**-52,
            np.minimum(rng.lognormal(5, 1, count), 100),  # a cap
        ]
    )
    rows[rng.random(rows.shape) < extinct] = -0.0 if count % 2 else 0.0
    ranks = np.unique(rng.integers(0, count, 20))
    found = np.empty((len(rows), len(ranks)))
    at_ranks(rows, ranks, found)
    np.testing.assert_array_equal(found, np.sort(rows)[:, ranks])


@pytest.mark.parametrize("hits", [0, 1, 210, 1000])
def test_a_chance_has_wilsons_interval(hits):
    expected = stats.binomtest(hits, 1000).proportion_ci(method="wilson")
    assert summaries.chance_estimate(hits / 1000, 1000)[1:] == pytest.approx(expected)


def test_intervals_are_as_wide_as_the_scatter_between_seeds():
    base = SCHEMAS["stock_recruit"].new({"setup.iterations": 400, "setup.years": 60})
    found = [solve(base.replace({"setup.seed": seed})).estimates for seed in range(200)]
    for key in ("quasi_extinction_risk", "years_below_threshold", "mean_spawners"):
        value, low, high = np.array([estimates[key] for estimates in found]).T
        stated = (high - low).mean() / (2 * 1.96)
        assert stated == pytest.approx(value.std(ddof=1), rel=4 / math.sqrt(2 * 200))


def test_the_largest_runs_keep_some_iterations_and_say_so(scenario, monkeypatch):
    whole, spawners = solve(scenario), all_spawners(scenario)
    monkeypatch.setattr(runner, "MOST_KEPT", 700 * scenario["setup.years"])
    part = solve(scenario)
    assert "first 700 iterations" in part.cautions[-1].text
    assert part.estimates["mean_spawners"] == whole.estimates["mean_spawners"]
    np.testing.assert_allclose(part.spread.percentiles[50], np.median(spawners[:, :700], axis=1))


@pytest.mark.parametrize("threads", [1, 4])
def test_canceling_stops_the_work(threads):
    control, done = Control(threads=threads), []

    def task(index):
        done.append(index)
        control.stop.set()

    with pytest.raises(Canceled):
        for_each(task, 1000, control)
    assert len(done) <= threads


def test_an_error_on_any_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        for_each(lambda index: 1 / (index - 57), 100, Control(threads=4))


@pytest.fixture
def long_run(scenario):
    """Twenty blocks, four to a turn."""
    return scenario.replace({"setup.iterations": 5001, "setup.years": 1000})


def test_progress_rises_to_the_end(long_run):
    reports = []
    solve(long_run, Control(reports.append, threads=1))
    assert reports == pytest.approx([0.2, 0.4, 0.6, 0.8, 1])


def test_a_run_can_be_canceled_part_way(long_run):
    reports = []
    control = Control(lambda done: (reports.append(done), control.stop.set()), threads=1)
    with pytest.raises(Canceled):
        runner.run(model_of(long_run).simulation(long_run.values), control)
    assert reports == [0.2]


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_threads_that_take_several_turns_leave_no_block_out(long_run, threads):
    simulation = model_of(long_run).simulation(long_run.values)
    tally = runner.run(simulation, Control(threads=threads), keep_scores=99, keep_spawners=True)
    np.testing.assert_allclose(tally.scores[MEAN], tally.spawners.mean(axis=0), rtol=1e-12)
    np.testing.assert_allclose(tally.mean, tally.scores.mean(axis=1), rtol=1e-12)
    errors = tally.scores.std(axis=1, ddof=1) / math.sqrt(5001)
    np.testing.assert_allclose(tally.error, errors, rtol=1e-9, atol=1e-12)
