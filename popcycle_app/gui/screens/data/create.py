"""Data's Create tab: the risk that a new scenario gives, and what it assumes."""

from collections.abc import Callable, Mapping
from functools import partial

from popcycle_app.estimation.scenarios.averaged import AVERAGED, CURVE_NAMES, SLOW_CHANGE
from popcycle_app.estimation.scenarios.used import Source, Used
from popcycle_app.gui.screens.tabs import QuestionTab
from popcycle_app.gui.state.document import Document
from popcycle_app.gui.widgets.basics import button, card, down, holding, label
from popcycle_app.gui.widgets.cells import LineField
from popcycle_app.gui.widgets.fields import ChoiceField
from popcycle_app.models.curves import CURVES
from popcycle_app.questions.study.scenarios import (
    AVERAGING,
    LOWEST_AIC,
    ONE_CURVE,
    averages,
    has_smolts,
)
from popcycle_app.questions.table.create import CREATE
from popcycle_app.questions.views.scenario_check import CheckView
from popcycle_app.scenario.inputs import Values
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario

_METHOD, _UNCERTAINTY = "create.method", "fit.carry_uncertainty"
_MAIN = Panel(
    "The new scenario",
    (_METHOD, _UNCERTAINTY, "create.harvest_pct", "create.return_age_pct", "create.keep_hatchery"),
)
_MORE = Panel(
    "More settings",
    (
        "create.variance", "create.autocorrelation", "create.vague_prior",
        "create.recent_productivity",
    ),
    folded=True,
)  # fmt: skip
_FROM_SMOLTS = Panel("From smolts", ("create.species", "create.survival_span", "create.jacks"))


def _curve_chosen(study: Scenario) -> str:
    if averages(study):
        return AVERAGED
    if study["create.recent_productivity"]:
        return "ricker"
    if study["fit.curve"] != "best":
        return str(study["fit.curve"])
    return LOWEST_AIC if study[_METHOD] == LOWEST_AIC else ONE_CURVE


def _curve_options(study: Scenario) -> Mapping[str, str]:
    as_saved = {LOWEST_AIC: "Lowest AIC, as saved"} if study[_METHOD] == LOWEST_AIC else {}
    return {AVERAGED: CURVE_NAMES[AVERAGED], ONE_CURVE: "Best supported", **as_saved, **CURVES}


def _choosing(choice: str) -> Values:
    if choice == AVERAGED:
        return AVERAGING
    curve = {"fit.curve": choice} if choice in CURVES else {_METHOD: choice, "fit.curve": "best"}
    return {**curve, "create.recent_productivity": False}


class _CurveField(ChoiceField):
    """One list for the method and the curve."""

    def __init__(self, study: Document) -> None:
        super().__init__(study, _METHOD, _curve_options, _choosing)

    def show_values(self, values: Values, problems: Mapping[str, str]) -> None:
        super().show_values({_METHOD: _curve_chosen(self.document.scenario)}, problems)


def _assumed(used: Mapping[str, Used]) -> list[str]:
    """What the table did not give, and what no table could."""
    if not used:
        return []
    shown = [
        k
        for key, k in used.items()
        if k.source is Source.ASSUMED or key in ("fit.curve", SLOW_CHANGE)
    ]
    harvest = f"Harvest stays at {used['create.harvest_pct'].value}, however small the run."
    return [harvest, *(k.remark or f"{k.name}: {k.value}." for k in shown)]


class CreateTab(QuestionTab):
    def __init__(self, study: Document, create: Callable[[str], None]) -> None:
        super().__init__(study, CREATE, [_CurveField(study)])
        self.viewer.cautions.most_shown = 2
        self._creators = {
            model: button(f"Create a {name} scenario", partial(create, model))
            for model, name in (
                ("life_cycle", "life-cycle"), ("stock_recruit", "stock-recruit"),
                ("cohort", "cohort"),
            )
        }  # fmt: skip
        self._creators["cohort"].setToolTip(
            "This gives a rebuilding rate by NOAA's method. It takes one curve, and a typed "
            "harvest rate, from here."
        )
        self.assumed = label(wrap=True)
        self._assumptions = card("What is assumed", self.assumed)
        self._from_smolts = self.form.panel(_FROM_SMOLTS)
        self.arrange(
            self._from_smolts,
            self.form.panel(_MAIN),
            self._assumptions,
            holding(down(*self._creators.values(), gap=4)),
            self.form.panel(_MORE),
            width=50,
        )
        self.show_outcome()

    def show_outcome(self) -> None:
        super().show_outcome()
        views, study = self.calculation.value, self.document.scenario
        used = views[0].used if views and isinstance(views[0], CheckView) else {}
        for key, field in self.form.fields.items():
            if isinstance(field, LineField):
                shown = used[key].value.removesuffix("%") if key in used else field.item.blank
                field.cells[key][0].setPlaceholderText(shown)
        self.assumed.setText("\n".join(f"\u2022 {line}" for line in _assumed(used)))
        self._assumptions.setHidden(not used)
        self.form.line_of(_UNCERTAINTY).setHidden(averages(study))
        roles = study["table.roles"]
        of_smolts = bool(roles) and has_smolts(study)
        self._from_smolts.setVisible(of_smolts)
        self._creators["life_cycle"].setVisible(of_smolts)
        self._creators["stock_recruit"].setEnabled(bool(used))
        self._creators["cohort"].setVisible(any(k.startswith(("mixed_", "mature_")) for k in roles))
        main = "life_cycle" if of_smolts else "stock_recruit"
        for model, creator in self._creators.items():
            creator.setObjectName("main" if model == main else "")
            creator.style().polish(creator)

    def fade(self, faded: bool) -> None:
        super().fade(faded)
        self._assumptions.setEnabled(not faded)
