"""How does the life cycle compare with a river's counts, and what do they say of its inputs?"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popcycle_app.common.cautions import Assumed, Caution, NotAcceptedError
from popcycle_app.common.errors import InputError, as_sentence
from popcycle_app.common.references import MOUSSALLI_HILBORN_1986
from popcycle_app.common.views import View, with_cautions
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.calibration.asking import unsaid
from popcycle_app.estimation.calibration.calibration import (
    SAVED_DRAWS,
    Calibration,
    calibrate,
)
from popcycle_app.estimation.calibration.cautions import calibration_cautions, replay_cautions
from popcycle_app.estimation.calibration.likelihoods import Compared
from popcycle_app.estimation.calibration.replay import Replay, replay_of
from popcycle_app.models.life_cycle.inputs.monitoring import PLACES
from popcycle_app.questions.question import Question, Record
from popcycle_app.questions.views import calibration as views
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.scenario import Scenario

METHOD = (
    "Smolts were predicted from the counted spawners, and natural returns from the counted smolts. "
    "Smolts were taken as lognormal about the model's curve, and returns as lognormal with "
    "autocorrelated ocean survival and counting error. The inputs' ranges were the priors, and "
    f"{SAVED_DRAWS:,} joint posterior draws were taken by adaptive importance sampling."
)


class Outcome(NamedTuple):
    replay: Replay
    calibration: Calibration | None
    refusal: InputError | None = None  # why it cannot be calibrated

    @property
    def is_new(self) -> bool:
        """Applying the calibration would change the scenario."""
        found = self.calibration
        return bool(found and not found.scenario.has_the_inputs_of(self.replay.scenario))


def require_answers(scenario: Scenario) -> None:
    """The window gives no result until it has been told where the counts were made."""
    if asked := [*unsaid(scenario.values)]:
        accepting = {key: value for each in asked for key, value in each.assumed.items()}
        raise NotAcceptedError([Assumed(k.text, k.alternatives, ()) for k in asked], accepting)


def _compute(scenario: Scenario, control: Control) -> Outcome:
    seen = replay_of(scenario)
    try:
        return Outcome(seen, calibrate(scenario, control))
    except InputError as refusal:
        return Outcome(seen, None, refusal)


def _views(_: Scenario, outcome: Outcome) -> list[View]:
    seen, found, refusal = outcome
    sentence = views.replay_sentence(seen)
    shown = views.replay_views(seen, found.after if found and outcome.is_new else None)
    shown = [replace(view, text=sentence, is_answer=True) for view in shown]
    if found:
        return with_cautions([*shown, views.before_and_after(found)], calibration_cautions(found))
    refused = Caution(f"This cannot be calibrated. {as_sentence(str(refusal))}")
    return with_cautions(shown, [refused, *replay_cautions(seen)])


def _record(_: Scenario, outcome: Outcome) -> Record:
    seen, found, _refusal = outcome

    def series(compared: Compared) -> Record:
        known = np.isfinite(compared.counted) | np.isfinite(compared.predicted)
        return {
            "year": seen.counts.years[known].astype(int),
            "counted": compared.counted[known],
            "predicted": compared.predicted[known],
        }

    rows = [
        {
            "key": each.prior.key, "before": views.before(each), "after": views.after(each),
            "moved": views.was_moved(each),
        }
        for each in (found.inputs if found else ())
    ]  # fmt: skip
    return {
        "answer": views.replay_sentence(seen),
        "smolts": series(seen.smolts),
        "returns": series(seen.adults),
        "rows": rows,
    }


CALIBRATION = Question(
    id="calibration",
    title="Replay and calibration",
    tab="Calibrate",
    help="Attach a table of spawners or hauled adults, smolts and natural returns. The plots set "
    "the scenario beside them. Applying the calibration puts what they teach into its inputs.",
    help_page="calibration.md#the-counts",
    panels=[
        Panel(
            "About the counts",
            (*(item.key for item in PLACES), "monitoring.species"),
            hide_unused=True,
        )
    ],
    available=lambda scenario: "monitoring.spawners" in scenario,
    compute=_compute,
    views=_views,
    methods=lambda scenario: f"{scenario['monitoring.source']} {METHOD}".strip(),
    references=[MOUSSALLI_HILBORN_1986],
    command="calibrate",
    purpose="set a life-cycle scenario beside counts, and calibrate it",
    record=_record,
    notices=lambda scenario, _: scenario.notices,
    in_terminal=lambda shown: [
        replace(view, text="") if place and view.is_answer else view
        for place, view in enumerate(shown)
    ],
)
