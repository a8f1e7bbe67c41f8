"""What a model declares. Screens, reports and commands need nothing else from it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from popcycle_app.common.cautions import Caution
from popcycle_app.common.views import Array, View
from popcycle_app.engine.runner import Simulation
from popcycle_app.models.outputs import Outputs, Series
from popcycle_app.models.populations import NAME_KEYS, populations
from popcycle_app.models.results import Result
from popcycle_app.models.wording import how_it_was_run
from popcycle_app.scenario.inputs import Input, Values
from popcycle_app.scenario.layout import Panel
from popcycle_app.scenario.overrides import split_key
from popcycle_app.scenario.scenario import Scenario


class ModelViews(NamedTuple):
    summary: Sequence[View]
    deterministic: Sequence[View]
    stochastic: Sequence[View] = ()  # beyond those that every model has


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(Outputs):
    title: str
    question: str
    summary_panels: tuple[Panel, ...]
    detail_panels: tuple[Panel, ...]
    starts_from: str  # where the inputs of a new scenario come from
    usual_variable: Callable[[Values], str]  # the input that Explore varies at first
    answer: Callable[[Result], str]  # the results in a few sentences
    methods: Callable[[Values], str]  # a paragraph to cite
    references: Callable[[Values], Sequence[str]]
    simulation: Callable[[Values], Simulation]
    read_trace: Callable[[Values, Array], Series]
    summarize: Callable[[Values, Series], Mapping[str, float | None]]
    views: Callable[[Result], ModelViews]
    variation_name: str  # what the Stochastic screen offers to turn on, and how
    variation: Callable[[Values], Values]
    variation_inputs: tuple[str, ...]  # the keys that say how years differ
    cautions: Callable[[Values], Iterable[Caution]]  # from the inputs alone
    trial_cautions: Callable[[Values], Iterable[Caution]] = lambda _: ()  # from short trial runs
    why_reversed: Callable[[Values, str], str] = lambda *_: ""  # why that input can work backwards
    ceilings: Mapping[str, str] = field(default_factory=dict)  # an input: the one that caps it
    over_time: Callable[[Values, str], Array] = lambda *_: np.zeros(0)  # an input, by year
    follow_up: Callable[[Values], Values] = lambda _: {}  # edits that a change of option needs
    # Scenarios whose results the same run gives too, by name, such as a basin's populations.
    parts: Callable[[Scenario], Mapping[str, Scenario]] = lambda _: {}
    also_printed: tuple[str, ...] = ()  # ids of deterministic figures that the report includes
    key_options: tuple[str, ...] = ()  # inputs that the first printed page lists once they are on

    def methods_in_full(self, v: Values) -> str:
        return f"{self.methods(v)} {how_it_was_run(self, v)}"

    def grouped(
        self, inputs: Iterable[Input], values: Values | None = None
    ) -> dict[str, list[Input]]:
        """Under the titles of their panels, in the order of Detailed Inputs."""
        left, groups = {item.key: item for item in inputs}, dict[str, list[Input]]()
        for panel in self.detail_panels:
            if found := [left.pop(key) for key in panel.keys if key in left]:
                groups.setdefault(panel.title, []).extend(found)
        for each in populations(values or {}):
            own = [key for key in left if split_key(key)[0] == each.prefix != ""]
            left.pop("basin.name", None)
            groups[f"{each.name}'s own inputs"] = [
                item for key in own if (item := left.pop(key)) and key not in NAME_KEYS
            ]
        groups = {title: group for title, group in groups.items() if group}
        left = {key: item for key, item in left.items() if not split_key(key)[0]}
        return groups | ({"From the table": list(left.values())} if left else {})
