"""The stock-recruit model beside the 2011 tule report and the 2008 Snake River analysis."""

from collections.abc import Sequence
from typing import Any

from build_scripts.validation.figures import Figure, Section
from popcycle_app import load, solve, sweep
from popcycle_app.common.paths import bundled
from popcycle_app.scenario.scenario import Scenario

ITERATIONS = 10_000
# Pacific Fishery Management Council (2011), Table 18.
RATES = range(0, 71, 10)
RISK_20 = {
    "A": (0.000, 0.000, 0.000, 0.000, 0.000, 0.002, 0.025, 0.231),
    "B": (0.000, 0.000, 0.000, 0.004, 0.024, 0.134, 0.431, 0.891),
    "C": (0.020, 0.049, 0.134, 0.291, 0.533, 0.850, 0.982, 1.000),
}
RISK_100 = {
    "A": (0.000, 0.000, 0.000, 0.000, 0.001, 0.027, 0.365, 0.957),
    "B": (0.000, 0.001, 0.007, 0.059, 0.344, 0.832, 0.997, 1.000),
    "C": (0.123, 0.324, 0.644, 0.901, 0.992, 1.000, 1.000, 1.000),
}
MEDIANS = {  # the rest are printed as "under 50"
    "A": (2200, 1880, 1560, 1240, 920, 600, 240),
    "B": (1120, 920, 700, 500, 280, 60),
    "C": (340, 230, 120),
}
HARVESTS = (0, 8140, 16260, 24430, 32580, 40720, 48870, 56820)
# Its Tables 21 to 23: breaks, rates, 100-year risk, 20-year risk and hatchery catch.
_THREE_TIERS, _FIVE_TIERS = (40_000, 100_000), (29_000, 50_000, 80_000, 137_000)
RULES = {
    "V35\u00b110": (_THREE_TIERS, (25, 35, 45), 0.072, 0.003, 31320),
    "V25/37/50": (_THREE_TIERS, (25, 37, 50), 0.111, 0.005, 33860),
    "V40-15": (_THREE_TIERS, (25, 40, 40), 0.120, 0.006, 31480),
    "V37\u00b110": (_THREE_TIERS, (27, 37, 47), 0.117, 0.005, 32950),
    "F37": (_THREE_TIERS, (37, 37, 37), 0.210, 0.016, 30130),
    "F49": (_THREE_TIERS, (49, 49, 49), 0.792, 0.116, 39910),
    "V25/30/35/40/45": (_FIVE_TIERS, (25, 30, 35, 40, 45), 0.076, 0.004, 31090),
    "68h2": ((30_000, 40_000, 85_000), (30, 35, 38, 41), 0.173, None, 31910),
}


def example(name: str) -> Scenario:
    return load(bundled("scenarios", "stock_recruit", f"{name}.scenario"))


def tule(category: str, middle_rate: float) -> Scenario:
    """The report starts each run from what the middle rate leaves of the equilibrium."""
    scenario = example(f"tule_category_{category.lower()}")
    priors = [scenario["recruitment.equilibrium"] * (1 - middle_rate / 100)] * 6
    return scenario.replace({"setup.iterations": ITERATIONS, "population.prior_spawners": priors})


def _under_rule(breaks: Sequence[float], rates: Sequence[float], **harvest: float) -> Scenario:
    rule = {"rule": "tiers", "breaks": breaks, "rates_pct": rates, **harvest}
    scenario = tule("B", rates[(len(rates) - 1) // 2])
    return scenario.replace({f"harvest.{key}": value for key, value in rule.items()})


def _statistics(scenario: Scenario) -> dict[str, Any]:
    return solve(scenario).stochastic or {}


def _table_18() -> list[Section]:
    found = {
        (category, rate): sweep(tule(category, rate), {"harvest.rate_pct": [rate]}).iloc[0]
        for category in RISK_100
        for rate in RATES
    }
    risks = [
        Figure(f"{rate}%: {category}, {years} years", risk, found[category, rate][key], 0.04)
        for years, key, table in (
            (20, "short_term_risk", RISK_20),
            (100, "quasi_extinction_risk", RISK_100),
        )
        for category, printed in table.items()
        for rate, risk in zip(RATES, printed, strict=True)
    ]
    fish = [
        Figure(f"{rate}%: Median, {category}", n, found[category, rate]["median_spawners"], None)
        for category, printed in MEDIANS.items()
        for rate, n in zip(RATES, printed, strict=False)
    ] + [
        Figure(f"{rate}%: Hatchery catch", n, found["B", rate]["hatchery_harvest"], 0.03, True)
        for rate, n in zip(RATES, HARVESTS, strict=True)
    ]
    return [
        Section(
            "Tule Chinook: risk at fixed rates",
            "Pacific Fishery Management Council (2011), Table 18, for population categories A, B "
            f"and C. The report ran 1,000 iterations; ours are {ITERATIONS:,}, by the 2011 "
            "spreadsheet's method. As in the report, prior spawners are equilibrium x (1 - rate). "
            "A plain sweep of an example keeps its prior spawners instead, which moves 20-year "
            "risks by up to 0.09.",
            risks,
        ),
        Section(
            "Tule Chinook: spawners and catch at fixed rates",
            "The same table and runs. Its medians are rounded, and those printed as under 50 are "
            "left out. Ours are about 15% higher where a population is close to collapse.",
            fish,
        ),
    ]


def _rules() -> Section:
    figures = []
    for name, (breaks, rates, risk, short_risk, catch) in RULES.items():
        found = _statistics(_under_rule(breaks, rates))
        figures.append(Figure(f"{name}: 100-year risk", risk, found["quasi_extinction_risk"], 0.03))
        if short_risk is not None:
            figures.append(
                Figure(f"{name}: 20-year risk", short_risk, found["short_term_risk"], 0.03)
            )
        figures.append(
            Figure(f"{name}: Hatchery catch", catch, found["hatchery_harvest"], 0.03, True)
        )
    method = "The same report, Tables 21 to 23: category B under eight rules, named as it has them."
    return Section("Tule Chinook: harvest rules", method, figures)


def _worked_example() -> Section:
    found = _statistics(_under_rule((40_000, 70_000), (49, 49, 49), ocean_rate_pct=35))
    tiers = _statistics(_under_rule(_THREE_TIERS, (27, 37, 47)))["tier_frequency"]
    names = ("Lower", "Middle", "Upper")
    figures = [
        Figure("100-year risk", 0.792, found["quasi_extinction_risk"], 0.03),
        Figure("20-year risk", 0.116, found["short_term_risk"], 0.03),
        Figure("Iterations with a year below 50", 0.843, found["runs_below_threshold"], 0.03),
        Figure("Years below 50", 0.433, found["years_below_threshold"], 0.03),
        Figure("Mean spawners", 174, found["mean_spawners"], 0.03, True),
        Figure("Median spawners", 80, found["median_spawners"], None),
        Figure("Wild catch", 148, found["wild_harvest"], None),
        *(
            Figure(f"{name} tier, breaks at 40,000 and 70,000", printed, ours, 0.03)
            for name, printed, ours in zip(
                names, (0.26, 0.35, 0.39), found["tier_frequency"], strict=True
            )
        ),
        *(
            Figure(f"{name} tier, breaks at 40,000 and 100,000", printed, ours, 0.03)
            for name, printed, ours in zip(names, (0.22, 0.55, 0.23), tiers, strict=True)
        ),
    ]
    method = (
        "The run pictured in the report's Appendix A: category B at 49% in every tier, with an "
        "ocean rate of 35%. The last three rows are the shares of years in its usual tiers, with "
        "an ocean rate of 30%. The printed wild catch equals the printed run (322) less the "
        "spawners (174), though 49% of that run is 158; ours is the rate times the adult run."
    )
    return Section("Tule Chinook: the report's worked example", method, figures)


def _methods() -> Section:
    figures = []
    for method, name, fixed_risk, tiered_risk, gain in (
        ("equations", "Equations", 0.39, 0.26, -0.01),
        ("spreadsheet_2011", "2011 spreadsheet", 0.22, 0.13, 0.10),
    ):
        fixed, tiered = (
            _statistics(_under_rule(_THREE_TIERS, rates).replace({"setup.method": method}))
            for rates in ((37, 37, 37), (27, 37, 47))
        )
        change = tiered["hatchery_harvest"] / fixed["hatchery_harvest"] - 1
        figures += [
            Figure(f"{name}: Risk at 37%", fixed_risk, fixed["quasi_extinction_risk"], 0.03),
            Figure(
                f"{name}: Risk at 27/37/47%", tiered_risk, tiered["quasi_extinction_risk"], 0.03
            ),
            Figure(f"{name}: Change in catch", gain, change, 0.01),
        ]
    text = (
        "Category B over 100 years. The report has no results from its own equations, so the "
        "reference figures here are from a separately written calculation."
    )
    return Section("Tule Chinook: the two methods", text, figures)


def _snake_river() -> Section:
    def in_2020(name: str) -> Any:
        frame: Any = solve(example(f"snake_fall_chinook_{name}")).percentiles
        return frame.set_index("year").loc[2020]

    fished, unfished, cut = map(in_2020, ("harvest", "no_harvest", "ocean_cut"))
    figures = [
        Figure("With harvest, median", 1280, fished["p50"], 0.05, True),
        Figure("No harvest, median", 9700, unfished["p50"], 0.05, True),
        Figure("No harvest, 10th percentile", 3340, unfished["p10"], 0.05, True),
        Figure("Ocean cut, median", 1620, cut["p50"], 0.05, True),
        Figure("Ocean cut, as the report prints it", 2000, cut["p50"], None),
    ]
    method = (
        "Spawners in 2020, after Pizzimenti, Paulsen and Fisher (2008). The report gives its "
        "results as plots, so the first four reference figures are from a separately written "
        "calculation. It does not say how it cut ocean harvest by 30%; cutting each brood's ocean "
        "rate falls about a fifth short of the figure in its text."
    )
    return Section("Snake River fall Chinook", method, figures)


def sections() -> list[Section]:
    return [*_table_18(), _rules(), _worked_example(), _methods(), _snake_river()]
