"""Rebuilding rates and viability from the tule counts, beside Ford et al. (2007)."""

from build_scripts.validation.figures import Figure, Section
from build_scripts.validation.tables import example
from popcycle_app.analysis.rebuilding import find_rebuilding
from popcycle_app.engine.threads import Control
from popcycle_app.models.curves import CURVES
from popcycle_app.questions.study.scenarios import create_scenario
from popcycle_app.questions.table.viability import VIABILITY


def rebuilding_rates() -> Section:
    figures = []
    for population, curve, lower, upper, printed in (
        ("Lewis", "beverton_holt", 51, 645, 42),
        ("Lewis", "hockey_stick", 151, 645, 40),
        ("Coweeman", "hockey_stick", 51, 750, 42),
        ("Grays", "beverton_holt", 151, 221, 30),
        ("Grays", "beverton_holt", 51, 221, 42),
    ):
        study = example(f"tule_{population.lower()}").replace({"fit.curve": curve})
        scenario = create_scenario(study, "cohort").replace(
            {"setup.lower_threshold": lower, "setup.upper_threshold": upper}
        )
        name = f"{population}, {CURVES[curve]}, thresholds {lower} and {upper} (%)"
        figures.append(Figure(name, printed, find_rebuilding(scenario, Control()).answer, 5))
    return Section(
        "Rebuilding exploitation rates",
        "Ford et al. (2007), Table 10, without covariates. Each of ours starts from the counts: "
        "reconstruction, a fit to escapement, and the cohort scenario that it creates, with only "
        "the thresholds set.",
        figures,
    )


def viability() -> Section:
    figures = []
    for population, *printed in (
        ("Grays", (54, 16, 0), (0, 0, 0)),
        ("Coweeman", (100, 99, 93), (99, 95, 53)),
        ("Lewis", (100, 98, 71), (98, 78, 5)),
    ):
        study = example(f"tule_{population.lower()}")
        views = VIABILITY.ask(study, Control())
        for view, chances in zip(views, printed, strict=True):
            assert view.table is not None
            rates, ours = (column.values for column in view.table.columns[:2])
            figures += [
                Figure(f"{population}, {view.title.lower()}, {rate:g}% harvest (%)", x, y, None)
                for rate, x, y in zip(rates, chances, ours, strict=True)
            ]
    return Section(
        "Chance of being viable",
        "Ford et al. (2007), Table 9. The report does not give its variance, autocorrelation or "
        "measurement error, so ours uses the defaults (0.5, 0.5 and none) and each population's "
        "own ages. The populations and rates rank as printed, but the levels differ and are not "
        "judged.",
        figures,
    )


def sections() -> list[Section]:
    return [rebuilding_rates(), viability()]
