"""The age engine's five options, against Ford's Appendix B written out as its spreadsheet is."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog, lsq_linear, minimize

from build_scripts.validation.question_truth import table_of
from build_scripts.validation.tables import example
from popcycle_app.questions.study.broods import reconstruct
from popcycle_app.questions.study.reading import with_role
from tests.tables.made_up import broods_of, by_year

AGES, YEARS, GAPS = (2, 3, 4, 5), range(1990, 2010), (1997, 1998, 2003)
RNG = np.random.default_rng(3)
TOTALS = {year: RNG.uniform(600, 1800) for year in YEARS}
SAMPLES = {year: RNG.dirichlet([5, 15, 25, 10]) for year in YEARS}


def filled(settings, blank=GAPS):
    rows = [[y, TOTALS[y], *([""] * 4 if y in blank else SAMPLES[y].tolist())] for y in YEARS]
    broods = broods_of([["year", "spawners", *(f"age{a}" for a in AGES)], *rows], settings)
    assert broods.years[broods.returns.filled].tolist() == list(GAPS)
    return broods


def appendix_b(method, start=None, power=2):
    """The shares of the unsampled years."""
    if start is None:
        start = np.mean([SAMPLES[year] for year in YEARS if year not in GAPS], axis=0)
    mean = np.mean(list(TOTALS.values()))
    broods = sorted({year - age for year in GAPS for age in AGES})

    def returns(sizes):
        fish = {}
        for brood, size in zip(broods, sizes, strict=True):
            factor = [(TOTALS[brood + a] / mean + 1) / 2 if method == "mixed" else 1 for a in AGES]
            for k, age in enumerate(AGES):
                year, share = brood + age, start[k] * factor[k] / np.dot(start, factor)
                fish[year, age] = size * share if year in GAPS else TOTALS[year] * SAMPLES[year][k]
        return fish

    def errors(sizes):
        fish = returns(sizes)
        return np.array(
            [sum(fish[year, age] for age in AGES) - TOTALS[year] for year in GAPS]
            + [sizes[k] - sum(fish[b + age, age] for age in AGES) for k, b in enumerate(broods)]
        )

    offset = errors(np.zeros(len(broods)))
    slopes = np.column_stack([errors(unit) - offset for unit in np.eye(len(broods))])
    if power == 2:
        sizes = lsq_linear(slopes, -offset, (0, np.inf), tol=1e-14).x
    elif power > 2:
        guess = np.full(len(broods), mean)
        sizes = minimize(lambda x: np.linalg.norm(errors(x), power), guess, tol=1e-10).x
    else:
        slack = np.eye(len(offset))
        cost = [0] * len(broods) + [1] * 2 * len(offset)
        sizes = linprog(cost, A_eq=np.hstack([slopes, slack, -slack]), b_eq=-offset).x
    fish = returns(sizes[: len(broods)])
    table = np.array([[fish[year, age] for age in AGES] for year in GAPS])
    return table / table.sum(axis=1, keepdims=True)


def in_gaps(broods):
    return broods.returns.shares[broods.returns.filled]


@pytest.mark.parametrize("method", ["mixed", "brood"])
def test_the_methods_that_fit_broods(method):
    broods = filled({"ages.method": method})
    assert in_gaps(broods) == approx(appendix_b(method), abs=1e-5)
    assert broods.returns.shares[0] == approx(SAMPLES[1990])
    assert "Ages were filled for 1997, 1998, 2003." in broods.notices


def test_constant_by_year_is_the_mean_sample():
    mean = np.mean([SAMPLES[year] for year in YEARS if year not in GAPS], axis=0)
    assert in_gaps(filled({"ages.method": "calendar"})) == approx(np.array([mean] * 3))


def test_a_distrusted_sample_counts_as_none():
    broods = filled({"ages.distrusted": [1998, 2003]}, blank=[1997])
    assert in_gaps(broods) == approx(appendix_b("mixed"), abs=1e-5)


def test_starting_ages():
    broods = filled({"ages.start_pct": [20, 40, 30, 10, 0, 0, 0]})
    assert in_gaps(broods) == approx(appendix_b("mixed", [0.2, 0.4, 0.3, 0.1]), abs=1e-5)


@pytest.mark.parametrize("power", [1, 4])
def test_other_powers_of_the_error(power):
    expected = appendix_b("mixed", power=power)
    assert in_gaps(filled({"ages.power": power})) == approx(expected, abs=1e-3)
    assert expected != approx(appendix_b("mixed"), abs=1e-2)


@pytest.mark.parametrize("counted", ["total", "adults"])
def test_broods_with_constant_ages_are_found_exactly(counted):
    ages, rng = np.array([0.1, 0.3, 0.4, 0.2]), np.random.default_rng(5)
    sizes, rows = {year: rng.uniform(500, 3000) for year in range(1985, 2010)}, []
    for year in YEARS:
        fish = ages * [sizes[year - age] for age in AGES]
        sample = [""] * 4 if year in GAPS else (fish / fish.sum()).tolist()
        rows.append([year, float(fish[counted == "adults" :].sum()), *sample])
    settings = {
        "ages.method": "brood",
        "ages.counted": counted,
        "ages.start_pct": [10, 30, 40, 20, 0, 0, 0],
    }
    found = by_year(broods_of([["year", "spawners", *(f"age{a}" for a in AGES)], *rows], settings))
    assert [found[y] for y in YEARS[:15]] == approx([sizes[y] for y in YEARS[:15]], rel=1e-4)


def test_a_brood_that_filling_all_but_empties_is_pointed_out():
    study = example("tule_coweeman").replace({"ages.distrusted": list(range(1977, 1988))})
    assert "almost no recruits for 1979" in " ".join(reconstruct(study).notices)


def test_years_with_few_fish_aged_are_named():
    fours = np.full(20, 60.0)
    fours[[5, 9]] = 2
    study = table_of({"spawners": np.linspace(500, 900, 20), "age_4": fours, "age_5": fours / 2})
    study = with_role(with_role(study, 2, "age_4"), 3, "age_5")

    def notices(study):
        return " ".join(reconstruct(study).notices)

    assert "Fewer than 20 fish were aged in 1975, 1979," in notices(study)
    assert "aged in 1979, so" in notices(study.replace({"ages.distrusted": [1975]}))
