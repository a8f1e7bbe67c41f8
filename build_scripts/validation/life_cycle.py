"""The life-cycle model beside a separate calculation. Its manual prints no results."""

from build_scripts.validation.figures import Figure, Section
from popcycle_app import load, solve
from popcycle_app.analysis.alternatives import held_scenarios
from popcycle_app.common.paths import bundled
from popcycle_app.models.opening import STARTING_EXAMPLE

FIRST_YEARS = (475.00, 572.89, 689.18, 1042.18, 1275.48, 1433.30, 1429.15, 929.67)


def sections() -> list[Section]:
    solution = solve(load(STARTING_EXAMPLE))
    spawners, summary = solution.deterministic["spawners"].tolist(), solution.summary
    figures = [
        *(
            Figure(f"Spawners in year {year}", expected, spawners[year - 1], 0.005)
            for year, expected in enumerate(FIRST_YEARS, 1)
        ),
        Figure("Spawners in year 50", 476.187, spawners[49], 0.0005),
        Figure(
            "Intrinsic productivity (recruits per spawner)",
            1.99705,
            summary["recruits_per_spawner"],
            5e-6,
        ),
        Figure("Equilibrium spawners", 475.9865, summary["equilibrium"], 5e-5),
    ]
    method = (
        "The original manual prints no results and the original program was not available, so "
        "nothing here shows that the two programs agree. The reference figures come from a "
        "separately written calculation of the same equations, the last two in closed form."
    )
    return [Section("Life cycle: Swift spring Chinook", method, figures), _passage()]


def _passage() -> Section:
    alternatives = load(bundled("scenarios", "life_cycle", "swift_passage_dam_by_dam.scenario"))
    b, c, d = (solve(each).summary for each in held_scenarios(alternatives))
    figures = [
        Figure("Smolt passage under Alternative B (%)", 75, b["smolt_passage_pct"], 0.5),
        Figure("Adult passage under B (%)", 90, b["adult_passage_pct"], 0.5),
        Figure("Adult passage under C (%)", 74, c["adult_passage_pct"], 0.5),
        Figure("Adult passage under D (%)", 81, d["adult_passage_pct"], 0.5),
    ]
    method = (
        "The references are the original manual's products. Under D, it takes an assumed 95% of "
        "adults entering the first ladder to reach its figure. Early migrants, warm water and "
        "kelts are checked only against closed forms and a second calculation, and against no "
        "river."
    )
    return Section("Life cycle: passage dam by dam", method, figures)
