import math

import numpy as np
import pytest
from scipy import stats

from tests.engine.probes import gammas, normals, uniforms

MANY = 200_000
UNLIKELY = 1e-4


def test_uniform_draws_are_uniform():
    draws = uniforms(MANY)
    assert 0 <= draws.min() < draws.max() < 1
    assert stats.kstest(draws, "uniform").pvalue > UNLIKELY


@pytest.mark.parametrize("seed", [0, 1, 2**53 - 1])
def test_normal_draws_are_normal(seed):
    draws = normals(MANY, seed)
    assert stats.kstest(draws, "norm").pvalue > UNLIKELY
    assert draws.var() == pytest.approx(1, abs=4 * math.sqrt(2 / MANY))


def test_both_normal_tails_are_as_heavy_as_they_should_be():
    levels, years, count = np.array([2, 3, 4, 4.5]), 20, 1_000_000
    upper, lower = np.zeros(4), np.zeros(4)
    for year in range(years):
        draws = normals(count, year=year)
        draws = draws[np.abs(draws) > 2, None]
        upper += (draws > levels).sum(axis=0)
        lower += (draws < -levels).sum(axis=0)
    expected = years * count * stats.norm.sf(levels)
    assert (np.abs([upper, lower] - expected) < 4 * np.sqrt(expected)).all()


@pytest.mark.parametrize("shape", [0.05, 0.5, 0.967, 1, 2, 9.137, 65.3946, 1e6])
def test_gamma_draws_are_gamma_into_the_tails(shape):
    draws, law = gammas(MANY, shape, 0.3), stats.gamma(shape, scale=0.3)
    assert stats.kstest(draws, law.cdf).pvalue > UNLIKELY
    for beyond in (draws < law.ppf(0.001), draws > law.ppf(0.999)):
        assert beyond.sum() == pytest.approx(MANY / 1000, abs=4 * math.sqrt(MANY / 1000))


@pytest.mark.parametrize(
    "draw", [uniforms, normals, lambda count, **key: gammas(count, 0.8, 1, **key)]
)
def test_draws_are_independent_across_years_sources_seeds_and_iterations(draw):
    count = 50_000
    streams = [draw(count + 512, year=y, source=s) for y in (-6, 0, 1, 2, 3) for s in range(4)]
    streams += [draw(count + 512, seed=seed) for seed in (0, 2, 3)]
    columns = [s[:count] for s in streams] + [streams[0][k : k + count] for k in (1, 2, 3, 512)]
    ranks = stats.rankdata(columns, axis=1)
    for measure in (ranks, np.abs(ranks - count / 2)):  # the second would show shared sizes
        correlations = np.corrcoef(measure) - np.eye(len(columns))
        assert np.abs(correlations).max() < 4.5 / math.sqrt(count)


def test_one_iteration_is_independent_from_year_to_year():
    path = np.array([normals(2, year=year)[0] for year in range(5000)])
    assert stats.kstest(path, "norm").pvalue > UNLIKELY
    assert abs(np.corrcoef(path[1:], path[:-1])[0, 1]) < 4 / math.sqrt(len(path))


def test_a_draw_does_not_depend_on_how_many_are_made():
    assert (normals(515) == normals(2000)[:515]).all()
    assert (gammas(515, 0.7, 1) == gammas(2000, 0.7, 1)[:515]).all()
