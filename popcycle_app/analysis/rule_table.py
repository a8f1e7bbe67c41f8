"""A list of harvest rules, judged on risk and catch as in the 2011 tule report."""

import contextlib
import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from popcycle_app.analysis.compare import compare
from popcycle_app.analysis.tier_breaks import breaks_for, tier_shares
from popcycle_app.common.cautions import Caution
from popcycle_app.common.errors import InputError, quoted
from popcycle_app.common.numbers import exact, years_in_words
from popcycle_app.common.views import (
    INK,
    Array,
    Chart,
    Column,
    Table,
    Trace,
    View,
    rounded_alike,
    with_interval,
)
from popcycle_app.engine.threads import Control
from popcycle_app.models.cautions import scenario_cautions
from popcycle_app.models.registry import model_of
from popcycle_app.models.solve import usable_statistic
from popcycle_app.scenario.inputs import Number
from popcycle_app.scenario.scenario import Scenario

MOST_RULES, _MOST_LABELS = 1000, 12
CLASSES = ("Win/win", "Risk reduction", "Fishery opportunity", "Equivalent", "Worse")


class Rule(NamedTuple):
    name: str
    breaks: str
    rates: str

    @property
    def line(self) -> str:
        return " | ".join(part.replace("|", "/") for part in self)


def split_rule(line: str) -> Rule:
    """Name, breaks and rates, set apart by bars, tabs or the commas of a CSV file."""
    cells = re.split(r"[|\t]", line)
    if len(cells) == 1:
        with contextlib.suppress(csv.Error):
            cells = next(csv.reader([line]), [])
    return Rule(*(cell.strip() for cell in [*cells, "", "", ""][:3]))


def pasted_rules(text: str) -> list[Rule]:
    """Rows from a spreadsheet; a header is left out."""
    rules = [split_rule(line) for line in text.splitlines() if line.strip()]
    return rules[1:] if rules and re.search("[a-z]{3}", rules[0].rates.lower()) else rules


def with_rule(scenario: Scenario, rule: Rule, control: Control | None = None) -> Scenario:
    """One rate is fixed; one more rate than breaks makes tiers; as many, a sloped rule.

    Breaks with % signs are the wanted shares of years in each tier.
    """
    by_shares, rule = "%" in rule.breaks, rule._replace(breaks=rule.breaks.replace("%", ""))
    items = [scenario.schema.by_key[key] for key in ("harvest.breaks", "harvest.rates_pct")]
    breaks, rates = (
        item.parse(text.replace("/", " "))
        for item, text in zip(items, rule[1:], strict=True)
        if isinstance(item, Number)
    )
    if 0 < max(rates, default=0) < 1 and "%" not in rule.rates:
        raise InputError("are percentages: write 37 for 0.37, or add a % sign", "harvest.rates_pct")
    if by_shares and len(rates) > 1:
        breaks = breaks_for(scenario, breaks, rates, control or Control())
    if len(rates) == 1 and not breaks:
        return scenario.replace({"harvest.rule": "fixed", "harvest.rate_pct": rates[0]})
    # One break with one rate is a slip, such as 27,37 read as 27.37, not a slope.
    form = "sloped" if len(rates) == len(breaks) > 1 else "tiers"
    return scenario.replace(
        {"harvest.rule": form, "harvest.breaks": breaks, "harvest.rates_pct": rates}
    )


def classify(
    risk_change: float, catch_change: float, risk_margin: float, catch_margin: float
) -> str:
    """The report had no rule that was worse without being better; such a rule is called so."""
    safer, richer = risk_change < -risk_margin, catch_change > catch_margin
    if safer or richer:
        return CLASSES[0 if safer and richer else 1 if safer else 2]
    return CLASSES[4 if risk_change > risk_margin or catch_change < -catch_margin else 3]


def unbeaten(risk: Array, catch: Array) -> list[bool]:
    """Rules for which no other is as good on both counts and better on one."""
    return [
        not ((risk <= r) & (catch >= c) & ((risk < r) | (catch > c))).any()
        for r, c in zip(risk, catch, strict=True)
    ]


def _scenarios(scenario: Scenario, rules: Sequence[Rule], control: Control) -> list[Scenario]:
    if "harvest.rule" not in scenario.values:
        raise InputError("harvest rules belong to the stock-recruit model")
    if not 2 <= len(rules) <= MOST_RULES:
        raise InputError(f"give 2 to {MOST_RULES:,} rules; the first is the base")
    scenarios = []
    for number, rule in enumerate(rules, 1):
        try:
            scenarios.append(with_rule(scenario, rule, control))
        except InputError as error:
            label = scenario.schema.by_key[error.key].label
            raise InputError(
                f"rule {number} {quoted(rule.name)}: {label.lower()} {error.reason}"
            ) from None
    return scenarios


def _cautions(rules: Sequence[Rule], scenarios: Sequence[Scenario]) -> list[Caution]:
    """The base's, and the first few that only another rule brings."""
    shared = scenario_cautions(scenarios[0])
    others = [
        Caution(f"Rule {quoted(rule.name or rule.rates)}: {caution.text}")
        for rule, scenario in zip(rules, scenarios, strict=True)
        for caution in model_of(scenario).cautions(scenario.values)
        if caution not in shared
    ]
    return shared + others[:3]


def rule_table_views(scenario: Scenario, control: Control) -> list[View]:
    rules = [rule for rule in map(split_rule, scenario["explore.rules"]) if any(rule)]
    scenarios, values = _scenarios(scenario, rules, control.part(0, 50)), scenario.values
    hatchery = model_of(scenario).statistic("hatchery_harvest").in_use(values)
    keys = (
        "quasi_extinction_risk",
        "short_term_risk",
        "hatchery_harvest" if hatchery else "wild_harvest",
    )
    statistics = [
        usable_statistic(scenario, key)
        for key in (*keys, "southern_harvest", "consecutive_low_years")
    ]
    comparison = compare(scenarios, control, statistics)
    long, short, catch, southern, low_again = (
        s.scale * np.array([found[s.key] for found in comparison.estimates], dtype=np.float64)
        for s in statistics
    )
    short_term = scenario["explore.risk_span"] == "short_term"
    risk, judged = (short, statistics[1]) if short_term else (long, statistics[0])
    margin = scenario["explore.short_risk_margin_pct" if short_term else "explore.risk_margin_pct"]
    paired = 100 * np.array([(0, 0, 0), *(d[judged.key] for d in comparison.differences[1:])])
    catch_change = 100 * (catch[:, 0] - catch[0, 0]) / max(catch[0, 0], 1e-100)
    classes = ["Base"] + [
        classify(round(r, 9), c, margin, scenario["explore.catch_margin_pct"])
        for r, c in zip(paired[1:, 0], catch_change[1:], strict=True)
    ]
    best = np.array(unbeaten(risk[:, 0], catch[:, 0]))
    names = np.array([rule.name or rule.rates for rule in rules])
    x, y = catch[:, 0], risk[:, 0]
    traces = [
        Trace(
            name,
            x[chosen],
            y[chosen],
            "points",
            color,
            tags=names[chosen].tolist(),
            labeled=len(rules) <= _MOST_LABELS,
        )
        for name, color in (("Base", INK), *zip(CLASSES, (2, 0, 3, 5, 1), strict=True))
        if (chosen := np.array(classes) == name).any()
    ]
    traces.append(
        Trace("Nothing beats it", x[best], y[best], "rings", INK, tags=names[best].tolist())
    )
    span = years_in_words(values["setup.years"])
    columns = [
        Column("Rule", names.tolist()),
        Column("Class", classes),
        Column("Unbeaten", ["Yes" if flag else "" for flag in best]),
        *with_interval(Column(f"Risk, {span} (%)", long[:, 0]), long[:, 1], long[:, 2], least=1),
        *rounded_alike(Column("Risk, short term (%)", short[:, 0]), least=1),
        Column(statistics[2].heading(values), x),
        *rounded_alike(
            Column("Change in risk (points)", paired[:, 0]),
            Column("Margin of error", np.abs(paired - paired[:, :1]).max(axis=1)),
        ),
        Column("Change in catch (%)", catch_change if catch[0, 0] else [None] * len(x)),
    ]
    chart = Chart(statistics[2].heading(values), judged.heading(values), traces)
    text = (
        f"Changes are from \u201c{names[0]}\u201d. A rule is ringed if no other has both less "
        "risk and more catch."
    )
    forms = [each["harvest.rule"] for each in scenarios]
    if sloped := names[np.array(forms) == "sloped"].tolist():
        text += (
            f" These have as many rates as breaks, so they are sloped: {', '.join(sloped[:10])}."
        )
    details = [
        columns[0],
        Column("Breaks (fish)", [_listed(each, "harvest.breaks") for each in scenarios]),
        Column("Rates (%)", [rule.rates for rule in rules]),
        Column(statistics[3].heading(values), southern[:, 0]),
        Column(statistics[4].heading(values), low_again[:, 0]),
    ]
    if any("%" in rule.breaks for rule in rules):
        shares = [
            "  ".join(f"{100 * share:.0f}" for share in tier_shares(each, control))
            if "%" in rule.breaks
            else ""
            for rule, each in zip(rules, scenarios, strict=True)
        ]
        details.append(Column("Years in each tier (%)", shares))
    main = View("Harvest rules", chart, Table(columns), text, cautions=_cautions(rules, scenarios))
    return [main, View("Breaks and rates", table=Table(details))]


def _listed(scenario: Scenario, key: str) -> str:
    item = scenario.schema.by_key[key]
    return item.shown(scenario[key]) if item.in_use(scenario.values) else ""


def rule_in_use(scenario: Scenario) -> Rule:
    form = scenario["harvest.rule"]
    if form == "fixed":
        return Rule(
            f"Fixed {exact(scenario['harvest.rate_pct'])}%", "", exact(scenario["harvest.rate_pct"])
        )
    if form not in ("tiers", "sloped"):
        raise InputError(
            "the table holds fixed, tiered and sloped rules. Set others side by side on Compare"
        )
    breaks, rates = (
        " ".join(map(exact, scenario[f"harvest.{key}"])) for key in ("breaks", "rates_pct")
    )
    return Rule(f"{rates.replace(' ', '/')}%", breaks, rates)
