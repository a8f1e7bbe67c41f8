"""What is shown, what is assumed, and what the numbers speak against."""

import numpy as np
import pytest
from pytest import approx

from popcycle_app.common.cautions import ChoiceNeededError
from popcycle_app.models.opening import example_paths
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.assumptions import accepting, assumptions_of
from popcycle_app.questions.study.broods import reconstruct
from popcycle_app.questions.study.reading import read_counts, roles_of
from popcycle_app.scenario.writing import save_scenario
from popcycle_app.tables.reading.needs import Need
from tests.tables.made_up import assumed, study_of, text

YEARS = np.arange(1990, 2010)
S, R, C, D = np.random.default_rng(5).lognormal(7, 0.5, (4, len(YEARS))).round().astype(int)
SHARE = np.linspace(0.1, 0.4, len(YEARS)).round(2)


def rows(header, *columns):
    return [header.split(";"), *zip(YEARS, *columns, strict=True)]


def table(header, *columns):
    return study_of(rows(header, *columns))


CLEAN = {
    "Year;Spawners": [S],
    "Brood year;Total escapement;Adult recruits": [S, R],
    "BROODYEAR;TOTALSPAWNERS;RECRUITS;R/S;Spawners SE": [S, R, R / S, D],
    "Year;Vermillion Creek spawners": [S],
    "Year;Spawners (thousands);Recruits (x 1,000)": [S, R],
    "Year;Spawners;Sport catch;Commercial catch": [S, C, 2 * C],
    "Year;Spawners;Kept by anglers;Returns": [S, C, S + C],
    "Year;Catch;Past the weir;Total run": [C, S, S + C],
    "Year;Males;Females;Spawners": [S, R, S + R],
    "Year;Wild spawners;Hatchery spawners": [S, C],
    "Year;Spawners;pHOS;Age 3;Age 4;PDO": [S, SHARE, SHARE, 1 - SHARE, SHARE - 0.2],
    "Brood year;Spawners;Smolts;Recruits": [S, 50 * S, R],
}


@pytest.mark.parametrize("header", CLEAN)
def test_a_clean_table_assumes_nothing(header):
    assert assumed(table(header, *CLEAN[header]), Need.SMOLTS) == ""


def test_the_examples_assume_nothing():
    for path in example_paths("tables"):
        study = open_study(path)
        assert assumed(study, Need.SMOLTS if "spawners" in roles_of(study) else Need.RUN) == ""


ASSUMED = {
    "'Tally' is taken as the spawners": ("Year;Tally", S),
    "'Spawners (index reach)' is taken as the spawners": ("Year;Spawners (index reach)", S),
    "'Escapement' is left out": ("Year;Spawners;Escapement", S, C),
    "'Broodstock' is left out": ("Year;Spawners;Catch;Broodstock", S, C, D),
    "'SE Queensland catch' is left out": ("Year;Spawners;Catch;SE Queensland catch", S, C, D),
    "'Catch' and 'Sport catch' are added up": ("Year;Spawners;Catch;Sport catch", S, C, D),
    "'Recruits' is taken to be in thousands": ("Year;Spawners (1000s);Recruits", S, R),
    "are small and not whole": ("Year;Spawners", S / 1e4),
    "'X3' and 'X4' are taken as the age": ("Year;Spawners;X3;X4", S, SHARE, 1 - SHARE),
    "not as that year's run": ("Year;Spawners;Returns", S, R),
    "not as those that left in that year": ("Year;Spawners;Smolts", S, 50 * S),
    "have left 2 years after": ("Year;Spawners;Smolts by outmigration year", S, 50 * R),
    "taken to be in fractions": ("Year;Spawners;Hatchery (%)", S, SHARE),
    "less 'Catch'": ("Year;Run;Catch", S + C, C),
    "not the spawners plus 'Catch'": ("Year;Spawners;Catch;Run", S, C, 2 * (S + C) + D),
    "headed as brood years": ("Brood year;Spawners;Catch", S, C),
    "and not 'Return year'": ("Brood year;Return year;Spawners", YEARS + 3, S),
    "add up to only 50%": ("Year;Spawners;p3;p4", S, SHARE, 0.5 - SHARE),
    "9999 recurs": ("Year;Spawners", np.where(YEARS % 7, S, 9999)),
    "'~500' cannot be read": ("Year;Spawners", ["~500", *S[1:]]),
}


@pytest.mark.parametrize("said", ASSUMED)
def test_it_is_assumed_until_it_is_accepted(said, tmp_path):
    study = table(*ASSUMED[said])
    assert said in assumed(study, Need.SMOLTS)
    study = study.replace(accepting(study, assumptions_of(study, Need.SMOLTS)))
    save_scenario(study, path := tmp_path / "river.popdata")
    assert assumed(open_study(path), Need.SMOLTS) == ""


@pytest.mark.parametrize("said", ASSUMED)
def test_each_other_reading_that_is_offered_settles_it(said):
    study = table(*ASSUMED[said])
    [each] = [each for each in assumptions_of(study, Need.SMOLTS) if said in each.text]
    for remedy in each.remedies:
        other = study.replace(remedy.changes)
        if "spawners" in roles_of(other):
            assert each.text not in assumed(other, Need.SMOLTS), remedy.label


def test_the_layout_can_be_assumed():
    body = rows("Year;Spawners", S)
    assert "no header" in assumed(study_of(body[1:]))
    assert "no year column" in assumed(
        study_of([["Spawners", "Recruits"], *zip(S, R, strict=True)])
    )
    assert "from row 1 on, are left out" in assumed(study_of([[1988, 5], *body]))
    assert "Row 22 has counts but no year" in assumed(study_of([*body, ["2010 (prelim.)", 77]]))
    assert assumed(study_of([["Table 4"], *body, ["1990-2009", 77]])) == ""
    titled = study_of([["Escapement, in thousands of fish"], *body])
    assert "in thousands" in assumed(titled) and read_counts(titled).multiple == 1000


def test_a_trend_asks_only_about_the_spawners():
    study = table("Year;Spawners;Creel catch;Card catch;Broodstock", S, C, C + D % 9, D)
    assert assumed(study, Need.SPAWNERS) == ""
    with pytest.raises(ChoiceNeededError, match="two estimates of the same fish"):
        read_counts(study)


@pytest.mark.parametrize(
    "name", ["Vermillion spawners", "Thousand Springs spawners", "Spawners_x000D_", "Spawners 2000"]
)
def test_a_unit_is_a_whole_phrase(name):
    assert read_counts(table(f"Year;{name}", S)).multiple == 1


def test_each_column_may_have_its_own_unit():
    for recruits, numbers in (("Recruits (millions)", R / 1e3), ("Recruits", R * 1000)):
        broods = reconstruct(table(f"BY;Esc (thousands);{recruits}", S, numbers), in_fish=True)
        assert (broods.spawners, broods.recruits) == (approx(S * 1e3), approx(R * 1e3))


CONTRADICTED = {
    "rise and fall together": ("Year;Spawners;Catch A;Catch B", S, C, C + D % 20),
    "have more adults than smolts": (
        "Brood year;Spawners;Smolts;Recruits",
        S,
        R + 99 * (YEARS != 1995) - 1,
        R,
    ),
    "than there were smolts": ("Brood year;Spawners;Smolts", S, S / 20),
    "follows that row's spawners": ("Year;Spawners;Returns", S, S + S // 3 + D % 50),
    "look like fractions": (
        "Year;Spawners;Harvest rate",
        S,
        np.where(YEARS < 2000, SHARE + 0.2, 100 * SHARE),
    ),
    "have % signs": ("Year;Spawners", [f"{fish}%" for fish in S]),
}


@pytest.mark.parametrize("said", CONTRADICTED)
def test_it_stops_until_the_user_insists(said):
    study = table(*CONTRADICTED[said])
    with pytest.raises(ChoiceNeededError, match=said) as asked:
        read_counts(study, Need.SMOLTS)
    insisted = study.replace(asked.value.answers[-1].changes)
    assert read_counts(insisted, Need.SMOLTS).by_role["spawners"] == approx(S)


def test_separate_fisheries_are_seldom_taken_for_copies():
    """Both follow the run, each with harvest rates of its own."""
    rng, stopped = np.random.default_rng(1), 0
    for _ in range(100):
        run = rng.lognormal(8, 0.6, len(YEARS))
        one, other = (run * rng.lognormal(-1.6, 0.25, len(YEARS)) for _ in range(2))
        study = table("Year;Spawners;Catch A;Catch B", *np.round([run * 0.6, one, other]))
        stopped += any(each.is_contradicted for each in assumptions_of(study))
    assert stopped <= 5


def test_commands_go_on_unless_they_are_strict(saved, answer, refusal, capsys):
    path = saved(text(rows("Year;Tally;Recruits", S, R)))
    for command in ("reconstruct", "fit", "trend", "forecast"):
        found = answer(command, path)
        [line] = found["assumptions"]
        assert "'Tally' is taken as the spawners" in line and line in found["cautions"]
        assert line in refusal(command, path, "--strict")
        for flags in (["--spawners", "Tally"], ["--accept"]):
            assert answer(command, path, "--strict", *flags)["assumptions"] == []


def test_a_flag_overrides_the_header_and_the_units(saved, answer, refusal):
    path = saved(text([["BY", "Esc", "Rec"], ["Year", "Weir", "Sonar"], *rows("", S, R)[1:]]))
    found = answer(
        "trend", path, "--header-row", "2", "--spawners", "Sonar", "--unit", "3=thousands"
    )
    assert (found["dennis"]["start"], found["assumptions"]) == (1000 * R[-1], [])
    assert "takes one of fish" in refusal("trend", path, "--unit", "Esc=percent")
    assert "a row such as 3" in refusal("trend", path, "--header-row", "2-5")
    assert "above row 22" in refusal("trend", path, "--header-row", "22")


def test_the_reading_is_saved_whole(tmp_path):
    study = study_of([["Title"], *rows("Year;Spawners (1000s);pHOS", S, SHARE)])
    save_scenario(study, path := tmp_path / "river.popdata")
    path.write_text(path.read_text("utf-8").replace('"thousands"', '"hundreds"'), "utf-8")
    again = open_study(path)
    assert (again["table.header_rows"], again["table.units"]) == (
        (1, 2),
        ("", "hundreds", "fraction"),
    )
    assert read_counts(again).multiple == 100


@pytest.mark.parametrize(
    ("note", "multiple"),
    [
        ("Numbers are in thousands of fish.", 1000),
        ("The goal is 2 million fish", 1),
        ("Catch is in thousands", 1),
    ],
)
def test_a_note_on_units_is_named_and_is_followed_only_if_it_covers_the_spawners(note, multiple):
    for study in (
        study_of([[note], *rows("Year;Spawners", S)]),
        study_of([*rows("Year;Spawners", S), [note]]),
    ):
        assert read_counts(study).multiple == multiple
        assert "'Spawners' is taken to be in" in assumed(study)


def test_a_second_table_below_the_first_is_not_spliced_on_unsaid():
    header, *body = rows("BY;Spawners;Recruits", S, R)
    assert assumed(study_of([header, *body[:9], header, *body[9:]])) == ""
    assert "Row 11 ('Birch')" in assumed(study_of([header, *body[:9], ["Birch"], *body[9:]]))
    with pytest.raises(ChoiceNeededError, match="Row 11"):
        read_counts(study_of([header, *body[:9], ["BY", "Recruits", "Spawners"], *body[9:]]))


def test_a_subtotal_is_not_added_to_its_own_parts():
    study = table(
        "Year;Spawners;Troll catch;Net catch;Commercial catch;Sport catch", S, C, D, C + D, R
    )
    assert read_counts(study).by_role["catch"] == approx(C + D + R)
    with pytest.raises(ChoiceNeededError, match="twice"):
        read_counts(study.replace({"table.roles": ["year", "spawners", *["catch"] * 4]}))


@pytest.mark.parametrize("heading", ["Recruits", "Recruits after harvest", "Juvenile recruits"])
@pytest.mark.parametrize("stated", ["before_harvest", "after_harvest", "juveniles"])
def test_the_user_says_what_the_recruits_are_whatever_their_heading(heading, stated, tmp_path):
    study = table(f"Brood year;Spawners;{heading}", S, R).replace(
        {"table.roles": ["year", "spawners", "recruits"], "table.units": ()}
    )
    save_scenario(study.replace({"table.recruits_are": stated}), path := tmp_path / "a.popdata")
    assert reconstruct(open_study(path)).counted == stated


def test_a_catch_that_is_headed_as_wild_can_be_said_to_include_hatchery_fish():
    study = table("Return year;Spawners;pHOS;Wild catch", S, SHARE, C)
    assert read_counts(study).harvest_rates() == approx(C / (C + S * (1 - SHARE)))
    mixed = study.replace({"table.run_has_hatchery_fish": True})
    assert read_counts(mixed).harvest_rates() == approx(C / (C + S))


def test_spawners_plus_catch_is_no_rival_to_the_spawners():
    study = table("Year;Escapement;Harvest;Late harvest escapement", S, C, S + C)
    assert read_counts(study, Need.SPAWNERS).by_role["spawners"] == approx(S)


def test_spawners_belong_to_the_year_that_their_heading_names():
    study = table("Return year;Brood year;Return year escapement", YEARS - 2, S)
    assert read_counts(study, Need.SPAWNERS).years == approx(YEARS)


def test_a_day_is_not_a_stock():
    days = [[f"{day}-Jul", year, day + year % 7] for year in YEARS for day in range(1, 9)]
    assert roles_of(study_of([["Day", "Year", "Spawners"], *days]))[0] == "ignore"


def test_a_stream_can_be_chosen_beside_the_total_of_all(tmp_path, answer, refusal):
    path = tmp_path / "streams.csv"
    header = "Year;Herman;Grant;Grant redds;Total spawners"
    path.write_text(text(rows(header, S, R, D, S + R)), encoding="utf-8")
    alone = tmp_path / "grant.csv"
    alone.write_text(text(rows("Year;Spawners", R)), encoding="utf-8")
    chosen = answer("trend", path, "--stock", "Grant")
    assert chosen["state_space"] == answer("trend", alone)["state_space"]
    assert "no stock column" in refusal("trend", path, "--stock", "redds")


def test_a_year_whose_run_breaks_the_identity_is_named():
    run = np.where(YEARS == 2000, 10, 1) * (S + C)
    study = table("Year;Spawners;Catch;Total run", S, C, run)
    assert "in 2000 it is not" in assumed(study, Need.RUN)
    assert assumed(study, Need.SPAWNERS) == ""
    assert assumed(table("Year;Spawners;Catch;Total run", S, C, S + C + 1), Need.RUN) == ""


def test_spawners_of_unknown_origin_are_not_silently_taken_for_hatchery_fish():
    study = table("Year;Total spawners;Wild spawners;Hatchery spawners", S + C + D, S, C)
    [found] = assumptions_of(study, Need.SPAWNERS)
    shares = [
        read_counts(study.replace(remedy.changes), Need.SPAWNERS).natural_share()
        for remedy in found.remedies
    ]
    assert shares[0] == approx((S + D) / (S + C + D))
    assert shares[1] == approx(S / (S + C))


@pytest.mark.parametrize(
    "header",
    ["Year;Chinook escapement;Coho catch", "Year;Bear Creek escapement;Wolf River catch"],
)
def test_columns_of_different_species_or_rivers_are_an_assumption(header):
    assert "one stock" in assumed(table(header, S, C), Need.RUN)
    assert assumed(table(header, S, C), Need.SPAWNERS) == ""


def test_hatchery_escapement_may_be_the_rack_s():
    assert "Hatchery escapement" in assumed(table("Year;Wild spawners;Hatchery escapement", S, C))


def test_males_and_females_can_be_added_with_one_click():
    study = table("Year;Males;Females;Jacks", S, R, C // 20)
    with pytest.raises(ChoiceNeededError) as asked:
        read_counts(study, Need.SPAWNERS)
    added = study.replace(asked.value.answers[-1].changes)
    assert read_counts(added, Need.SPAWNERS).by_role["spawners"] == approx(S + R + C // 20)


def test_three_years_are_enough_to_show_that_returns_are_that_year_s():
    header = ["year", "spawners", "smolts_by_brood", "natural_adult_returns", "harvest_pct"]
    counts = [[2001, 900, 5800, 1000, 10], [2002, 560, 6400, 800, 30], [2003, 450, 4900, 750, 40]]
    assert roles_of(study_of([header, *counts]))[3] == "natural_run"
