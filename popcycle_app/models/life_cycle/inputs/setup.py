"""The length of a run, its thresholds, and the spawners that it starts from."""

from popcycle_app.models.life_cycle.inputs.step import Step
from popcycle_app.models.shared import prior_spawners, run_inputs
from popcycle_app.scenario.inputs import Input, Number, Switch


def _threshold(
    name: str,
    label: str,
    default: float,
    meaning: str,
    manual: str = "",
    also_called: tuple[str, ...] = (),
) -> Number:
    key = f"setup.{name}_threshold"
    return Number(key, label, default, meaning, unit="fish", manual=manual, also_called=also_called)


_INPUTS: list[Input] = [
    *run_inputs(50, 1, ("9", "10")),
    Number(
        "setup.first_year", "First year", 1,
        "This is what the first year is called on plots and tables, and in schedules.",
        high=9999, whole=True, extra=True,
    ),
    Switch(
        "setup.whole_fish", "Demographic stochasticity", False,
        "In each simulation, the number of spawners is Poisson and their sexes are binomial, and a "
        "year without a fish of each sex has no eggs. This matters for runs of a few dozen fish.",
        extra=True,
    ),
    Switch(
        "setup.prior_broods_vary", "Prior broods vary too", False,
        "The young of the prior spawners then meet good and bad years, and follow schedules, as "
        "later broods do. Otherwise they meet the base rates, and the first years' returns are "
        "almost certain.",
        extra=True,
    ),
    _threshold("concern", "Concern threshold", 300, "Years with fewer spawners are counted.", "11"),
    _threshold(
        "recovery", "Recovery threshold", 1800,
        "Iterations that average more spawners over the ending years are counted.", "12",
    ),
    _threshold(
        "large_run", "Large-run threshold", 1800, "Years with more spawners are counted.", "13"
    ),
    Number(
        "setup.ending_years", "Ending years", 5,
        "Recovery is judged by the average of this many years at the end of the run.",
        low=1, high=1000, whole=True,
    ),
    _threshold(
        "quasi_extinction", "Quasi-extinction threshold", 50,
        "An iteration is quasi-extinct once a generation averages fewer spawners.",
        also_called=("QET",),
    ),
    Number(
        "setup.risk_start_year", "Risk counts from year", 10,
        "Years are counted from 1 at the start of the run. Earlier years are left out, so that a "
        "reintroduction has time to start. The empty years before its first spawners never count.",
        low=1, high=1000, whole=True,
    ),
    prior_spawners("ages.prior_spawners", 0, "20"),
]  # fmt: skip

SETUP = Step(
    _INPUTS,
)
