"""The rebuilding exploitation rate, or the smallest capacity that rebuilds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from popcycle_app.analysis.batch import evaluate_many
from popcycle_app.common.errors import InputError
from popcycle_app.common.numbers import brief, rounded, tidy
from popcycle_app.common.views import (
    INK,
    INTERVAL,
    Array,
    Chart,
    Column,
    Mark,
    Table,
    Trace,
    View,
    rounded_alike,
)
from popcycle_app.engine.threads import Control
from popcycle_app.models.cohort.inputs import search_range
from popcycle_app.models.cohort.model import COHORT
from popcycle_app.scenario.scenario import Scenario

RELATIVE_SHORTFALL = 0.10


@dataclass(frozen=True)
class Rebuilding:
    scenario: Scenario
    steps: Array  # rates in percent, or capacities
    found: dict[str, Array]  # [step, (value, low, high)] by statistic
    lower_limit: float
    upper_goal: float

    @property
    def by_rate(self) -> bool:
        return bool(self.scenario["rebuilding.search"] == "rate")

    def meets(self, lower_end: int = 0, upper_end: int = 0) -> dict[str, NDArray[np.bool_]]:
        """Which steps meet each criterion, judged on the value or an end of its interval."""
        below = self.found["years_below_lower"][:, lower_end].round(12)
        above = self.found["runs_above_upper"][:, upper_end].round(12)
        if self.scenario["rebuilding.criteria"] == "relative":
            return {"lower": below <= self.lower_limit, "upper": above >= self.upper_goal}
        return {"lower": below < self.lower_limit, "upper": above > self.upper_goal}

    def _best(self, lower_end: int = 0, upper_end: int = 0) -> int | None:
        meets = self.meets(lower_end, upper_end)
        passing = np.flatnonzero(meets["lower"] & meets["upper"])
        return int(passing[-1 if self.by_rate else 0]) if len(passing) else None

    @property
    def answer(self) -> float | None:
        best = self._best()
        return None if best is None else float(self.steps[best])

    @property
    def binding(self) -> list[str]:
        """The criteria that fail one step beyond the answer or, with none, at the easiest step."""
        best, onward = self._best(), 1 if self.by_rate else -1
        step = (0 if self.by_rate else len(self.steps) - 1) if best is None else best + onward
        inside = 0 <= step < len(self.steps)
        return [name for name, met in self.meets().items() if inside and not met[step]]

    def _shown(self, step: int | None) -> str:
        if step is None:
            return "none"
        return f"{brief(self.steps[step])}%" if self.by_rate else rounded(self.steps[step])

    @property
    def headline(self) -> tuple[str, str]:
        name = "Rebuilding exploitation rate" if self.by_rate else "Smallest capacity that rebuilds"
        beyond = " or beyond" if self.answer is not None and not self.binding else ""
        return name, self._shown(self._best()).capitalize() + beyond

    @property
    def sentence(self) -> str:
        v, best = self.scenario, self._best()
        words = {
            "lower": f"the lower criterion (years below {brief(v['setup.lower_threshold'])})",
            "upper": f"the upper criterion (runs ending above {brief(v['setup.upper_threshold'])})",
        }
        binding = " and ".join(words[name] for name in self.binding)
        if best is None:
            what = "rate" if self.by_rate else "capacity"
            easiest = self._shown(0 if self.by_rate else -1)
            return (
                f"No {what} from {self._shown(0)} to {self._shown(-1)} rebuilds the stock: even "
                f"{easiest} fails {binding}."
            )
        text = (
            "The rebuilding exploitation rate is "
            if self.by_rate
            else (
                f"At a rate of {brief(v['harvest.rate_pct'])}%, the smallest capacity that "
                f"rebuilds is "
            )
        )
        text += self._shown(best)
        if not binding:
            return f"{text} or beyond: that is the end of the range searched."
        if v["setup.iterations"] > 1:
            ends = [self._shown(self._best(2, 1)), self._shown(self._best(1, 2))]
            text += (
                f" (95% Monte Carlo interval: {' to '.join(ends if self.by_rate else ends[::-1])})"
            )
        text += f". It is set by {binding}."
        meets = self.meets()
        easier = (meets["lower"] & meets["upper"])[
            slice(best) if self.by_rate else slice(best, None)
        ]
        if not easier.all():
            text += (
                f" Some {'lower rates' if self.by_rate else 'larger capacities'} fail too: see "
                f"the table."
            )
        return text


def at_rate(scenario: Scenario, rate: float) -> Scenario:
    """Both rates of a breakpoint move in proportion, as in VRAP."""
    now, low = scenario["harvest.rate_pct"], scenario["harvest.low_rate_pct"]
    low = min(low * rate / now, 100) if now else min(low, rate)
    return scenario.replace({"harvest.rate_pct": rate, "harvest.low_rate_pct": low})


def find_rebuilding(scenario: Scenario, control: Control) -> Rebuilding:
    if scenario.schema is not COHORT.schema:
        raise InputError(
            f"a rebuilding rate needs a cohort scenario or a .rav file, not {scenario.schema.name}"
        )
    first, step, count = search_range(scenario.values)
    by_rate = scenario["rebuilding.search"] == "rate"
    unit = 1 if by_rate else scenario["recruitment.capacity"] / 100
    steps = [float(f"{unit * (first + k * step):.10g}") for k in range(count)]

    def scenario_at(index: int) -> Scenario:
        if index == count:
            return at_rate(scenario, 0)
        if by_rate:
            return at_rate(scenario, min(steps[index], 100))
        return scenario.replace({"recruitment.capacity": min(max(steps[index], 1e-9), 1e12)})

    relative = scenario["rebuilding.criteria"] == "relative"
    results = evaluate_many(scenario_at, count + relative, COHORT.stochastic, control)
    found = {item.key: results[:, k] for k, item in enumerate(COHORT.stochastic)}
    lower, upper = (
        scenario[f"rebuilding.{key}_pct"] / 100 for key in ("years_below", "runs_above")
    )
    if relative:
        lower += found["years_below_lower"][-1, 0]
        upper = min(upper, found["runs_above_upper"][-1, 0] - RELATIVE_SHORTFALL)
    found = {key: values[:count] for key, values in found.items()}
    return Rebuilding(scenario, np.array(steps), found, tidy(lower), tidy(upper))


def rebuilding_view(rebuilding: Rebuilding) -> View:
    x, values = rebuilding.steps, rebuilding.scenario.values
    label = "Exploitation rate (%)" if rebuilding.by_rate else "Capacity, b"
    traces, columns, meets = [], [Column(label, x, plain=rebuilding.by_rate)], rebuilding.meets()
    intervals = []
    for color, key in enumerate(("runs_above_upper", "years_below_lower")):
        statistic, (value, low, high) = COHORT.statistic(key), 100 * rebuilding.found[key].T
        traces += [
            Trace(INTERVAL, x, high, "band", color, low),
            Trace(statistic.label(values), x, value, color=color),
        ]
        name = statistic.label(values)
        result, *ends = rounded_alike(
            Column(statistic.heading(values), value),
            Column(f"{name}, 95% low", low),
            Column(f"{name}, 95% high", high),
            least=1,
        )
        columns.append(result)
        intervals += ends
    columns.append(
        Column("Meets both", ["Yes" if m else "No" for m in meets["lower"] & meets["upper"]])
    )
    last_year = COHORT.statistic("last_year_spawners")
    columns += [Column(last_year.label(values), rebuilding.found[last_year.key][:, 0]), *intervals]
    marks = [
        Mark(
            f"Upper criterion ({brief(100 * rebuilding.upper_goal)}%)",
            100 * rebuilding.upper_goal,
            color=0,
        ),
        Mark(
            f"Lower criterion ({brief(100 * rebuilding.lower_limit)}%)",
            100 * rebuilding.lower_limit,
            color=1,
        ),
    ]
    title = "Rebuilding rate" if rebuilding.by_rate else "Rebuilding capacity"
    if rebuilding.answer is not None:
        marks.append(Mark(title, rebuilding.answer, "x", INK))
    chart = Chart(label, "Share of runs or years (%)", traces, marks)
    return View(title, chart, Table(columns), rebuilding.sentence, is_answer=True)
