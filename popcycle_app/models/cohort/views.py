"""The cohort model's plots and tables."""

import numpy as np

from popcycle_app.common.colors import RECRUITS
from popcycle_app.common.views import Column, lines_view
from popcycle_app.models import curves
from popcycle_app.models.model import ModelViews
from popcycle_app.models.results import Result
from popcycle_app.models.shared_views import replacement_view, spawners_view, threshold_marks


def views(result: Result) -> ModelViews:
    v, year, columns = result.scenario.values, result.years, result.columns
    spawners = spawners_view(result, "Escapement", ["spawners"], threshold_marks(result))
    curve = (v["recruitment.curve"], v["recruitment.productivity"], v["recruitment.capacity"])
    top = max(1.5 * curves.equilibrium(*curve), v["setup.upper_threshold"], 100)
    parents = np.linspace(0, float(f"{top:.2g}"), 101)
    recruits = replacement_view(
        "Recruits vs spawners", parents, "Adult-equivalent recruits",
        [Column("Recruits", curves.recruits(*curve, parents), color=RECRUITS)],
    )  # fmt: skip
    ages = columns(*(f"spawners_age{age}" for age in range(2, 6)))
    catch = columns("preterminal_catch", "terminal_catch")
    return ModelViews(
        summary=[spawners],
        deterministic=[
            spawners,
            lines_view("Ages", year, "Escapement", ages),
            lines_view("Catch", year, "Catch in adult equivalents", catch),
            lines_view("Exploitation", year, "Rate (%)", columns("exploitation_pct")),
            recruits,
        ],
    )
