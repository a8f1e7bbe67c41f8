"""What the state-space fit reads from a table, refuses, and says."""

import numpy as np
import pytest
from pytest import approx

from popcycle_app.common.cautions import ChoiceNeededError
from popcycle_app.common.errors import InputError
from popcycle_app.common.paths import bundled
from popcycle_app.common.views import cautions_in
from popcycle_app.engine.threads import Control
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.assumptions import assumptions_of
from popcycle_app.questions.study.broods import reconstruct
from popcycle_app.questions.study.state_space import observed_of
from popcycle_app.questions.table.benchmarks import BENCHMARKS
from popcycle_app.questions.table.create import CREATE
from popcycle_app.questions.table.fit import FIT
from popcycle_app.tables.reading.needs import Need
from tests.tables.made_up import study_of

EXAMPLE = bundled("scenarios", "tables", "with_counting_error.popdata")
RNG = np.random.default_rng(1)
S, H = RNG.integers(500, 2000, (2, 20))
YOUNG = RNG.integers(10, 40, 20)
PLAIN = {"escapement": S, "harvest": H, "age_4": YOUNG, "age_5": 100 - YOUNG}
WITH_CVS = {**PLAIN, "escapement_cv": 0.2, "harvest_cv": 0.1}


def table(columns, settings=None):
    cells = [np.broadcast_to(np.array(each, object), 20) for each in columns.values()]
    return study_of([["year", *columns], *zip(range(2000, 2020), *cells, strict=True)], settings)


def seen(columns, settings=None):
    return observed_of(table(columns, settings))


def without(key):
    return {name: values for name, values in WITH_CVS.items() if name != key}


@pytest.mark.parametrize(
    "error",
    [
        {"escapement_cv": 0.2},
        {"CV of spawners (%)": 20},
        {"Escapement SE": S / 5},
        {"Spawners standard error": S / 5},
    ],
)
def test_a_cv_is_read_as_a_fraction_a_percentage_or_a_standard_error(error):
    assert seen(without("escapement_cv") | error).cvs[:2] == approx(
        np.repeat([[0.2], [0.1]], 20, 1)
    )


def test_one_cv_over_1_does_not_make_the_rest_percentages():
    cvs = np.append(np.full(19, 0.3), 1.2)
    assert seen({**WITH_CVS, "escapement_cv": cvs}).cvs[0] == approx(cvs)


def test_thousands_become_fish_and_keep_their_cvs():
    fish = {"escapement (thousands)": S / 1000, "escapement SE (thousands)": S / 5000}
    found = seen(fish | {k: v for k, v in WITH_CVS.items() if "escapement" not in k})
    assert found.series[0] == approx(S) and found.cvs[0] == approx(0.2)


def test_each_index_keeps_its_own_cv():
    found = seen(WITH_CVS | {"index_1": S + H, "index_2": 3 * S - 7, "index_2_cv": 0.4})
    assert found.series[2:] == approx(np.array([S + H, 3 * S - 7]))
    assert np.isnan(found.cvs[2]).all() and found.cvs[3] == approx(0.4)


@pytest.mark.parametrize(
    ("scale", "more", "fish"),
    [(0.01, {}, 100), (0.5, {}, 50), (7, {}, 100), (1, {"fish aged": H}, H)],
)
def test_ages_become_a_sample(scale, more, fish):
    found = seen(WITH_CVS | {"age_4": YOUNG * scale, "age_5": (100 - YOUNG) * scale} | more)
    assert found.aged[:, 0] == approx(YOUNG / 100 * fish)


def test_a_rare_age_joins_its_neighbor():
    found = seen(WITH_CVS | {"age_6": np.arange(20) % 2})
    assert found.ages == [4, 5] and found.aged.sum(axis=1) == approx(100)


def test_a_missing_cv_is_asked_for_and_then_named():
    with pytest.raises(ChoiceNeededError, match="no CV for the catch"):
        seen(without("harvest_cv"))
    found = seen(without("harvest_cv"), {"fit.catch_cv_pct": 15})
    assert found.cvs[1] == approx(0.15) and "15% is assumed" in found.cautions[0].text


def test_a_year_left_out_is_blank_and_a_catch_of_0_is_nearly_none():
    found = seen({**WITH_CVS, "harvest": H * (np.arange(20) != 3)}, {"fit.excluded": [2005]})
    assert np.isnan(found.series[:, 5]).all() and not found.aged[5].any()
    assert found.series[1, 3] == approx(S[3] / 1000)


@pytest.mark.parametrize(
    ("columns", "settings", "reason"),
    [
        (without("escapement_cv") | {"escapement SE": 0.2}, {}, "under a thousandth"),
        (WITH_CVS | {"harvest_cv": [0.1] * 12 + [10] * 8}, {}, r"row 14 \(2012\).* 1,000%"),
        (without("harvest_cv"), {"fit.catch_cv_pct": 0.3}, "It is a percentage"),
        (without("harvest"), {}, "needs each year's catch"),
        ({"escapement": S, "harvest": H}, {}, "needs the ages"),
        (WITH_CVS, {"fit.first_year": 2010}, "15 to 120 years, and there are 10"),
        (WITH_CVS | {"pHOS": 0.3}, {}, "30% of these spawners are hatchery fish"),
        (WITH_CVS | {"escapement": [900, 800, *[""] * 18], "index": S}, {}, "cannot replace"),
    ],
)
def test_what_it_cannot_fit_is_refused(columns, settings, reason):
    with pytest.raises(InputError, match=reason):
        seen(columns, settings)


def test_a_bad_cv_does_not_stop_the_brood_table():
    bad = table({**WITH_CVS, "harvest_cv": [-0.5, *[0.1] * 19]})
    assert reconstruct(bad).recruits == approx(reconstruct(table(PLAIN)).recruits, nan_ok=True)


def said(question, study):
    return " ".join(each.text for each in cautions_in(question.ask(study, Control())))


def test_it_is_offered_for_cvs_gaps_or_an_index():
    offer = "A state-space fit does neither"
    assert offer not in said(FIT, table(PLAIN))
    for more in (
        {"escapement_cv": 0.2},
        {"index": S + H + 1},
        {"escapement": [*S[:9], "", *S[10:]]},
    ):
        assert offer in said(FIT, table(PLAIN | more))


def test_a_scenario_says_that_it_is_not_from_the_draws():
    study = table(WITH_CVS, {"fit.method": "state_space"})
    assert "This is from the brood table" in said(CREATE, study)


def test_the_command_has_the_usual_keys_and_marks_a_short_run(answer):
    [usual, *_] = answer("fit", EXAMPLE, "--set", "fit.method=brood_table")["fits"]
    [fit] = (record := answer("fit", EXAMPLE))["fits"]
    assert set(fit) >= set(usual) and fit["formula"] == usual["formula"] and fit["converged"]
    assert fit["benchmarks"]["mean"]["msy_spawners"] > fit["msy_spawners"]
    assert any("favor more fishing" in text for text in record["cautions"])
    short = answer("fit", EXAMPLE, "--set", "fit.draws=100")
    assert not short["fits"][0]["converged"] and "has not converged" in short["cautions"][0]


def test_every_figure_and_table_of_a_short_run_is_marked():
    study = open_study(EXAMPLE).replace({"fit.draws": 100})
    for view in (*FIT.ask(study, Control()), *BENCHMARKS.ask(study, Control())):
        assert view.text.startswith("The fit has not converged")
        assert not view.table or "not converged" in view.table.columns[0].name


def test_a_doubtful_unit_and_an_unnamed_index_are_asked_about():
    study = table(WITH_CVS | {"escapement_cv": 1.2, "Aerial survey": S // 3 + YOUNG})
    unit, left_out = assumptions_of(study, Need.PRECISION)
    assert "1.2 is 1.2%" in unit.text
    assert observed_of(study.replace(left_out.remedies[0].changes)).indices == [1]


def test_an_index_is_scaled_by_the_counts_or_by_another_index():
    def during(fish, first, last):
        return [x if first <= k <= last else "" for k, x in enumerate(fish)]

    late = WITH_CVS | {"escapement": during(S, 14, 19), "index_2": during(S + 7, 0, 8)}
    assert "shares no year" in seen(late).cautions[0].text
    assert not seen(late | {"index_1": during(2 * S + 3, 6, 15)}).cautions
