"""Tables that could give a wrong number that looks right: blanks, notations, flags and units."""

import numpy as np
import pytest

from popcycle_app.common.cautions import ChoiceNeededError
from popcycle_app.common.views import cautions_in
from popcycle_app.engine.threads import Control
from popcycle_app.questions.opening import joining
from popcycle_app.questions.study.broods import fit_study, observations_of, reconstruct
from popcycle_app.questions.study.cautions import table_cautions
from popcycle_app.questions.study.editing import editing_cells
from popcycle_app.questions.study.reading import read_counts, roles_of
from popcycle_app.questions.study.scenarios import check_study, life_cycle_setup
from popcycle_app.questions.table.benchmarks import BENCHMARKS
from popcycle_app.questions.table.escapement_goal import ESCAPEMENT_GOAL
from popcycle_app.questions.table.forecast import FORECAST, runs_of
from popcycle_app.questions.table.productivity_change import PRODUCTIVITY_CHANGE
from tests.tables.made_up import assumed, by_year, study_of, text

YEARS = range(1990, 2014)


def spawners(year):
    return 500 + (year - 1990) * 377 % 1500


def recruits(year):
    return round(4 * spawners(year) * np.exp(-spawners(year) / 1500 + 0.3 * np.sin(2.1 * year)))


def table(header, row, settings=None):
    return study_of([header.split(";"), *([year, *row(year)] for year in YEARS)], settings)


def said(study):
    return " ".join(reconstruct(study).notices)


RUN_BY_AGE = "Return year;Spawners;Run age 3;Run age 4;Run age 5"


def test_a_blank_at_a_main_age_of_the_run_is_not_taken_for_no_fish():
    study = table(RUN_BY_AGE, lambda y: [300 + y % 7, 200, "NA" if y == 2000 else 1000, 300])
    broods = reconstruct(study)
    assert set(broods.recruits[np.isfinite(broods.recruits)].round()) == {1500}
    assert broods.years[broods.estimated][:3].tolist() == [1995, 1996, 1997]
    assert "A main age is blank in 2000" in said(study)


def test_a_blank_is_0_where_the_other_ages_make_up_the_total():
    def row(y):
        return [300 + y % 7, 200, *(("", 300, 500) if y == 2000 else (1000, 300, 1500))]

    assert by_year(reconstruct(table(f"{RUN_BY_AGE};Total run", row)))[1996] == pytest.approx(500)


def test_a_blank_in_an_age_sample_leaves_its_year_to_be_filled():
    header = "Return year;Spawners;Run;n age 3;n age 4;n age 5"
    study = table(header, lambda y: [300 + y % 7, 1500, 20, "NA" if y == 2000 else 100, 30])
    found = by_year(reconstruct(study))
    assert [found[year] for year in (1995, 1996, 1997)] == pytest.approx([1500] * 3, rel=1e-3)


def test_a_blank_in_a_small_sample_is_0():
    header = "Return year;Spawners;Run;n age 3;n age 4;n age 5"
    study = table(header, lambda y: [300 + y % 7, 1500, "" if y == 2000 else 2, 8, 2])
    assert by_year(reconstruct(study))[1997] == pytest.approx(1250)
    assert "Blank ages are taken as 0 in 2000" in said(study)


def test_spawners_by_age_have_no_total_in_a_year_that_lacks_a_main_age():
    header = "Year;Spawners age 3;Spawners age 4;Spawners age 5"
    counts = read_counts(table(header, lambda y: [20 + y % 3, "NA" if y == 2000 else 120, 30]))
    assert counts.years[np.isnan(counts.by_role["spawners"])].tolist() == [2000]


@pytest.mark.parametrize(
    ("written", "ages", "in_doubt"),
    [
        ("2_2 3_2 4_3", "234", False),  # coho, with jacks
        ("3_3 4_2 5_2", "345", False),
        ("22 32 43", "234", False),
        ("1_1 1_2 2_2", "345", False),  # European, after R has tidied the names
        ("1.1 2.1 3.1", "345", False),
        ("2.1 3.1 4.1", "456", True),
        ("3.2 4.2 5.2", "345", True),
    ],
)
def test_age_notations(written, ages, in_doubt):
    header = "Year;Spawners;Catch;" + ";".join(f"Age {age}" for age in written.split())
    study = table(header, lambda y: [spawners(y), spawners(y + 3), 0.1, 0.7, 0.2])
    assert roles_of(study)[3:] == [f"age_{age}" for age in ages]
    assert ("European or Gilbert-Rich" in assumed(study)) == in_doubt


def test_flagged_smolts_change_neither_the_scenario_nor_the_goal():
    def outcome(error):
        def row(y):
            smolts = round(1 / (1 / (80 * spawners(y)) + 1 / 60_000) * np.exp(0.1 * np.sin(y)))
            bad = y in (1993, 1997, 2001)
            return [spawners(y), smolts // (error if bad else 1), 0.03, "no" if bad else "yes"]

        study = table("Brood year;Spawners;Smolts;SAR;Use", row, {"goal.source": "smolts"})
        made = life_cycle_setup(study).scenario
        return made["calibration.draws"], ESCAPEMENT_GOAL.ask(study, Control())[0].text

    assert outcome(1) == outcome(2)


def test_flagged_spawners_are_not_the_last_generation():
    def row(y):
        return [5 if y > 2011 else spawners(y), recruits(y), "no" if y > 2011 else "yes"]

    sentence = BENCHMARKS.ask(table("Year;Spawners;Recruits;Use", row), Control())[0].text
    mean = np.prod([spawners(year) for year in range(2008, 2012)]) ** 0.25
    assert f"to 2011, had a geometric mean of {mean:,.0f} spawners" in sentence


def test_a_flagged_years_run_reaches_no_brood_in_the_fit():
    def row(y):
        run = 99_000 if y == 2000 else 2 * spawners(y)
        return [spawners(y), run, 0.2, 0.6, 0.2, "no" if y == 2000 else "yes"]

    study = table("Return year;Spawners;Run;Age 3;Age 4;Age 5;Use", row)
    fitted = observations_of(study, reconstruct(study)).years
    assert set(range(1990, 2009)) - set(fitted) == {1995, 1996, 1997, 2000}


def test_among_ticks_a_blank_means_not_to_use():
    ticks = table(
        "Year;Spawners;Recruits;Use", lambda y: [spawners(y), recruits(y), "x" * (y != 1993)]
    )
    counts = read_counts(ticks)
    assert counts.listed(counts.flagged) == "1993"


def test_a_wild_runs_harvest_rate_is_of_wild_fish():
    header = "Return year;Spawners;pHOS;Wild run;Age 3;Age 4;Age 5"
    study = table(header, lambda y: [spawners(y), 0.3, spawners(y) * 0.7 / 0.6, 0.2, 0.6, 0.2])
    assert read_counts(study).harvest_rates() == pytest.approx([0.4] * len(YEARS))


@pytest.mark.parametrize(
    ("unit", "fish"),
    [("x 1,000", 1e3), ("000s", 1e3), ("x 10,000", 1e4), ("x100", 100), ("goal 10,000", 1)],
)
def test_multiples(unit, fish):
    header = f"Year;Spawners ({unit});Recruits ({unit})"
    assert read_counts(table(header, lambda y: [spawners(y), recruits(y)])).multiple == fish


@pytest.mark.parametrize("step", [ESCAPEMENT_GOAL.ask, PRODUCTIVITY_CHANGE.ask])
def test_a_table_in_thousands_gives_its_answers_in_fish(step):
    plain = table("Year;Spawners;Recruits", lambda y: [10 * spawners(y), 10 * recruits(y)])
    header = "Year;Spawners (thousands);Recruits (thousands)"
    scaled = table(header, lambda y: [spawners(y) / 100, recruits(y) / 100])
    one, other = (step(study, Control())[0].table.columns[1].values for study in (plain, scaled))
    assert other == pytest.approx(one, rel=1e-6)


def test_a_catchment_is_not_a_catch():
    assert roles_of(table("Year;Spawners;Catchment area", lambda y: [spawners(y), 850]))[2] == (
        "ignore"
    )


def test_total_as_a_kind_of_count_is_not_a_summary_row():
    def row(y):
        return ["Total" if y > 2002 else "Peak", spawners(y), recruits(y)]

    assert not read_counts(table("Year;Count type;Spawners;Recruits", row)).left_out


AGED_RUN = "Return year;Spawners;Run;Age 2;Age 3;Age 4"


def test_a_forecast_knows_that_the_counts_leave_out_jacks():
    study = table(
        AGED_RUN, lambda y: [400 + y % 3, 1000, 0.4, 0.3, 0.3], {"ages.counted": "adults"}
    )
    assert runs_of(study).adults == pytest.approx([1000] * len(YEARS))


def test_a_forecast_says_when_the_last_counts_have_no_ages():
    study = table(AGED_RUN, lambda y: [spawners(y), 2 * spawners(y), 0.2, 0.6, 0.2])
    views = FORECAST.ask(study.replace({"ages.distrusted": [2012, 2013]}), Control())
    assert "2012, 2013, but not by age, so this forecast is for 2012" in views[0].cautions[0].text


def test_a_forecast_by_sea_age_is_of_the_run():
    study = table("Year;Spawners;1SW returns;MSW returns", lambda y: [spawners(y), 3000, y])
    assert runs_of(study).adults.tolist() == [3000 + year for year in YEARS]


def test_change_over_time_says_that_smolts_are_not_adults():
    study = table("Brood year;Spawners;Smolt recruits", lambda y: [spawners(y), 20 * recruits(y)])
    assert "juveniles" in cautions_in(PRODUCTIVITY_CHANGE.ask(study, Control()))[0].text


def test_a_join_keeps_the_record_of_an_edited_cell(tmp_path):
    study = table("Year;Spawners", lambda y: [spawners(y)])
    study = study.replace(editing_cells(study, {(2, 2): "999"}))
    catch = tmp_path / "catch.csv"
    catch.write_text(text([("Year", "Catch"), *((y, 100) for y in YEARS)]), encoding="utf-8")
    assert "changed from '500' to '999'" in " ".join(
        joining(study, [catch])["table.edits_before_join"]
    )


def test_a_run_of_odd_years_is_forecast_for_the_next_odd_year():
    rows = [[year, spawners(year), recruits(year)] for year in range(1961, 2024, 2)]
    study = study_of([["Year", "Spawners", "Recruits"], *rows])
    assert FORECAST.ask(study, Control())[0].text.startswith("The 2025 forecast")
    said = [caution.text for caution in check_study(study, Control()).cautions]
    assert any("only every second year" in text for text in said)


def test_recruits_that_resume_too_soon_are_not_fitted():
    def row(y):
        return [spawners(y), "NA" if 2007 <= y <= 2010 else recruits(y)]

    study = table("Year;Spawners;Recruits", row)
    assert observations_of(study, reconstruct(study)).years[-1] == 2006
    assert "resume for 2011, 2012, 2013" in said(study)


@pytest.mark.parametrize(("deviations", "curve"), [(0.6, "Ricker"), (0.01, "Beverton-Holt")])
def test_benchmarks_leave_the_ricker_curve_only_for_a_clearly_better_one(deviations, curve):
    def row(y):
        return [
            spawners(y),
            1 / (1 / (5 * spawners(y)) + 1 / 3000) * np.exp(deviations * np.sin(y)),
        ]

    answer = BENCHMARKS.ask(table("Year;Spawners;Recruits", row), Control())[0]
    assert answer.text.startswith(f"With the {curve} curve")


def test_one_answer_chooses_between_two_sets_of_ages():
    ages = ";".join(f"n_age{age}{kind}_obs" for kind in "MK" for age in (4, 5, 6))
    study = table(f"Year;Spawners;{ages}", lambda y: [spawners(y), 50, 40, 9 + y % 3, 3, 5, y % 4])
    with pytest.raises(ChoiceNeededError) as asked:
        reconstruct(study)
    answered = study.replace(asked.value.answers[0].changes)
    assert roles_of(answered)[2:] == ["age_4", "age_5", "age_6", *["ignore"] * 3]


def test_a_code_among_european_ages_leaves_them_ages():
    header = "Year;Spawners;Catch;Age 1.2;Age 1.3;Age 99"
    study = table(header, lambda y: [spawners(y), spawners(y + 3), 0.3, 0.7, 0])
    assert roles_of(study)[3:] == ["age_4", "age_5", "ignore"]


def half_hatchery(catch):
    settings = {"ages.start_pct": (0, 100, 0, 0, 0, 0, 0), "ages.method": "calendar"}
    return table(f"Year;Spawners;fracwild;{catch}", lambda y: [1000, 0.5, 1500], settings)


def test_a_catch_beside_hatchery_spawners_is_questioned_until_it_is_called_wild():
    study = half_hatchery("Catch")
    broods = reconstruct(study)
    assert broods.recruits[0] == pytest.approx(1250)
    remedy = next(table_cautions(study, broods)).remedy
    for wild in (study.replace(remedy.changes), half_hatchery("Wild catch")):
        broods = reconstruct(wild)
        assert broods.recruits[0] == pytest.approx(2000)
        assert broods.counts.harvest_rates()[0] == broods.exploitation[0] == pytest.approx(0.75)
        assert not list(table_cautions(wild, broods))


def test_last_broods_with_few_of_their_smolts_are_not_fitted():
    def row(y):
        return [spawners(y), 20 * recruits(y) if y < 2012 else 30]

    study = table("Year;Spawners;Smolts", row, {"reconstruction.smolt_survival_pct": 4})
    river = life_cycle_setup(study)
    last_smolts, _ = river.scenario["monitoring.smolts_by_brood"][-1]
    assert observations_of(study, reconstruct(study)).years[-1] == last_smolts == 2011
    assert "Smolts fall away in the last broods (2012, 2013)" in river.cautions[0].text


def test_a_stock_that_may_have_no_surplus_is_not_rated_above_its_tiny_benchmarks():
    def row(y):
        return [spawners(y), 1.15 * spawners(y) * np.exp(-spawners(y) / 3000 + np.sin(2.1 * y))]

    study = table("Year;Spawners;Recruits", row, {"fit.curve": "ricker"})
    answer = BENCHMARKS.ask(study, Control())[0].text
    assert "It is not rated" in answer
    assert "above 80%" not in answer


def test_more_hatchery_spawners_than_spawners_never_reach_a_fit():
    def row(year):
        return [1000 + 37 * (year % 7), 9000 if year == 2005 else 100, 10 + year % 3, 90]

    study = table("Year;Spawners;Hatchery spawners;Age 3 (%);Age 4 (%)", row)
    broods, (ricker, *_) = fit_study(study)
    assert (broods.recruits < 0).any() and (ricker.data.observed > 0).all()
    assert 2001 in dict(ricker.data.left_out)
