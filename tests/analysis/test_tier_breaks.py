"""Breaks found from wanted shares of years, the catch south of Canada, and runs of low years."""

import pytest
from pytest import approx

from build_scripts.validation import harvest_rules
from build_scripts.validation.harvest_rules import PLAIN, result
from build_scripts.validation.stock_recruit import example
from popcycle_app import InputError
from popcycle_app.analysis.rule_table import Rule, rule_table_views, with_rule
from popcycle_app.analysis.tier_breaks import tier_shares
from popcycle_app.engine.threads import Control

FEW = PLAIN.replace({"setup.iterations": 1000})


@pytest.mark.parametrize(
    ("section", "judged"), [(harvest_rules.southern_catch, 7), (harvest_rules.closed_forms, 6)]
)
def test_every_judged_figure_holds(section, judged):
    figures = [figure for figure in section().figures if figure.within is not None]
    assert len(figures) == judged
    assert [figure for figure in figures if not figure.holds] == []


@pytest.mark.parametrize(
    ("category", "index", "shares", "rates"),
    [
        ("b", "hatchery", (25, 50, 25), "27 37 47"),
        ("b", "hatchery", (10, 20, 40, 20, 10), "25 30 35 40 45"),
        ("b", "wild", (25, 50, 25), "27 37 47"),
        ("a", "wild", (25, 50, 25), "0 40 80"),  # the rule itself moves the run a long way
        ("a", "wild", (80, 20), "10 70"),
    ],
)
def test_the_breaks_give_the_wanted_shares_on_other_draws(category, index, shares, rates):
    scenario = example(f"tule_category_{category}").replace(
        {"harvest.index": index, "setup.iterations": 2000}
    )
    found = with_rule(scenario, Rule("", " ".join(f"{share}%" for share in shares), rates))
    assert 100 * tier_shares(found.replace({"setup.seed": 77}), Control()) == approx(shares, abs=1)


@pytest.mark.parametrize("shares", ["25% 50%", "25% 50% 50%", "0% 50% 50%", "50% 50%"])
def test_shares_must_be_one_for_each_rate_and_add_up(shares):
    with pytest.raises(InputError, match="add up to 100%"):
        with_rule(FEW, Rule("", shares, "20 30 40"))


@pytest.mark.parametrize(
    ("changes", "shares", "rates"),
    [
        ({"variation.variance": 0}, "25% 50% 25%", "20 30 40"),
        ({"variation.variance": 0}, "50% 50%", "20 30"),
        ({"harvest.index": "wild", "recruitment.productivity": 1.1}, "25% 75%", "60 70"),
    ],
)
def test_shares_that_no_breaks_can_give_are_refused(changes, shares, rates):
    with pytest.raises(InputError, match="cannot be found"):
        with_rule(FEW.replace(changes), Rule("", shares, rates))


def test_without_a_hatchery_the_southern_catch_is_a_part_of_the_wild_catch():
    wild = FEW.replace({"hatchery.releases": 0, "harvest.rule": "fixed", "harvest.rate_pct": 30})
    assert result(wild, "southern_harvest") == approx(result(wild, "wild_harvest") * 12 / 30)


def test_the_table_of_rules_shows_them():
    rules = ["Fixed | | 38", "Found | 25% 50% 25% | 20 38 50"]
    scenario = FEW.replace({"explore.rules": rules, "variation.autocorrelation": 0})
    _, fixed, found = rule_table_views(scenario, Control())[1].table.rows()
    assert fixed[3] == approx(0.2 * 100_000 * 1.284, rel=0.02)  # 1.284 is exp(variance / 2)
    assert found[4] == approx(100 / 16, abs=0.4)
    assert found[5].split() == ["25", "50", "25"]
