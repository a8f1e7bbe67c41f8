"""The life-cycle model beside a separate calculation. Its manual prints no results."""

from build_scripts.validation.figures import Figure, Section
from popcycle_app import load, solve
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
    return [Section("Life cycle: Swift spring Chinook", method, figures)]
