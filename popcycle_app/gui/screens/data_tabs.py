"""The Data screen's steps."""

from collections.abc import Callable
from functools import partial

from popcycle_app.analysis.explore import Analysis
from popcycle_app.estimation import steps
from popcycle_app.estimation.forecast.runs import is_forecastr
from popcycle_app.estimation.uses import has_recruits, has_run, has_spawners
from popcycle_app.gui.actions.tables import Tables
from popcycle_app.gui.screens.data_create import CreateTab
from popcycle_app.gui.screens.data_questions import BROODS, BenchmarksTab, ForecastTab
from popcycle_app.gui.screens.data_table import TableTab
from popcycle_app.gui.screens.tabs import AnalysisTab
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.covariates import Covariates
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.rows import stocks_of
from popcycle_app.tables.study import sheet_of


def _section(study: Document, title: str, name: str) -> Panel:
    return Panel(title, tuple(key for key in study.values if key.startswith(f"{name}.")))


class FitTab(AnalysisTab):
    help_page = "data.md#fit"

    def __init__(self, study: Document) -> None:
        super().__init__(study, "Fit", steps.fit_step, [Covariates(study, "fit.covariates")])
        keys = (
            "target", "errors", "first_year", "last_year", "excluded", "use_estimated",
            "covariates", "centre", "curve",
        )  # fmt: skip
        self.arrange(
            self.form.panel(Panel("Fit", tuple(f"fit.{key}" for key in keys))),
            hint="Click a point to leave it out of the fit, or to put it back. Then go on to "
            "Create.",
        )
        self.viewer.plot.picked.connect(self._toggle)

    def _toggle(self, pick: tuple[object, ...]) -> None:
        if isinstance(year := pick[0], int):
            self.document.edit(
                {"fit.excluded": sorted({*self.document.values["fit.excluded"]} ^ {year})}
            )


def _plain_tab(
    study: Document, kind: str, step: Analysis, page: str, hint: str, *panels: Panel
) -> AnalysisTab:
    tab = AnalysisTab(study, kind, step)
    tab.help_page = f"data.md#{page}"
    tab.arrange(*map(tab.form.panel, panels), hint=hint)
    return tab


def data_tabs(
    tables: Tables, show_create: Callable[[], None]
) -> dict[str, Callable[[], AnalysisTab]]:
    study = tables.study
    tab, section = partial(partial, _plain_tab, study), partial(_section, study)
    return {
        "1  Table": partial(TableTab, tables),
        "2  Reconstruct": tab(
            "Reconstruction", steps.reconstruction_step, "reconstruct",
            "Recruits by brood are worked out from whatever the table holds. A table that "
            "already gives them needs none of these settings.",
            section("Recruits", "reconstruction"), section("Years without ages", "ages"),
        ),
        "3  Fit": partial(FitTab, study),
        "4  Create": partial(CreateTab, study, tables.create),
        "Status": tab(
            "Status", steps.status_step, "status",
            "The recent size, trend and risk of the run, from its counts alone.",
            section("Status", "trend"),
        ),
        "Benchmarks": partial(BenchmarksTab, study, show_create),
        "Forecast": partial(ForecastTab, tables),
        "Hatchery spawners": tab(
            "Hatchery spawners", steps.hatchery_step, "hatchery-spawners",
            "How the fit would change if some spawners were uncounted hatchery fish.",
            BROODS, section("Hatchery spawners", "hatchery"),
        ),
        "Viability": tab(
            "Viability curves", steps.viability_step, "viability",
            "A population above and to the right of a curve is viable at that harvest rate.",
            BROODS, section("Curves", "viability"),
        ),
        "All stocks": tab(
            "All stocks", steps.stocks_step, "all-stocks",
            "A row for each stock. Export it from the File menu.",
            section("Status", "trend"),
            Panel("Benchmarks", ("fit.curve", "fit.errors", "benchmarks.basis")),
        ),
    }  # fmt: skip


def tabs_allowed(study: Scenario) -> set[str]:
    """A newcomer sees only the tabs that their table can fill."""
    if not study["table.rows"] or is_forecastr(sheet_of(study)):
        return {"1  Table", "Forecast"}
    allowed = {"1  Table"} | ({"Forecast"} if has_run(study) else set())
    if has_spawners(study):
        allowed |= {"2  Reconstruct", "Status", *["All stocks"] * (len(stocks_of(study)) > 1)}
    if has_recruits(study):
        allowed |= {"3  Fit", "4  Create", "Benchmarks", "Hatchery spawners", "Viability"}
    return allowed
