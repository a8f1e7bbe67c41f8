"""Has the stock's productivity changed?"""

import numpy as np

from popcycle_app.common.errors import InputError, as_sentence
from popcycle_app.common.numbers import counted, rounded
from popcycle_app.common.references import PETERMAN_2003, YUEN_SHARMA_2005
from popcycle_app.common.views import (
    BROOD_YEAR,
    INK,
    INTERVAL,
    Chart,
    Column,
    Mark,
    Table,
    Trace,
    View,
    with_cautions,
)
from popcycle_app.engine.summaries import Z95
from popcycle_app.estimation.fitting.benchmarks import BASES, NAMES, benchmarks_of, on_basis
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.estimation.fitting.periods import AVERAGED, change_between
from popcycle_app.estimation.fitting.productivity_change import (
    SUPPORTED,
    ProductivityChange,
    changing_productivity,
)
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.models.curves import CURVES
from popcycle_app.questions.question import Question, panel_of
from popcycle_app.questions.study.broods import reconstruct, without_covariates
from popcycle_app.questions.study.cautions import table_cautions
from popcycle_app.questions.study.description import recruits_in_words
from popcycle_app.questions.study.reading import has_recruits
from popcycle_app.questions.study.settings import year_setting
from popcycle_app.scenario.scenario import Scenario

_SETTINGS = (
    year_setting(
        "periods.second_starts", "Second period starts",
        "This is the first brood year of the second period.",
        "middle",
    ),
)  # fmt: skip


def _recent_table(found: ProductivityChange, generation: int, basis: str) -> Table:
    a, b, variance = np.array([[*found.recent_curve(generation), found.noise_variance]]).T
    marks = benchmarks_of("ricker", *on_basis("ricker", a, b, variance, basis))
    rows = [("Productivity, a", a[0]), *((NAMES[key], each[0]) for key, each in marks.items())]
    return Table.from_rows(
        (f"At the level of the last {counted(generation, 'brood')}", f"Value, {BASES[basis]}"), rows
    )


def changing_view(data: Observations, generation: int, basis: str) -> View:
    found = changing_productivity(data)
    years, level, margin = found.years, found.log_productivity, Z95 * found.standard_error
    text = "The broods show no persistent change in productivity."
    if found.likelihood_ratio > SUPPORTED:
        text = (
            "Productivity has changed persistently, though a long run of good or bad years can "
            "look the same."
        )
    recent, usual = found.recent_and_usual(generation)
    text += (
        f" In the last {counted(generation, 'brood')} it was {rounded(recent)} recruits per "
        f"spawner at low abundance, compared with this fit's mean of {rounded(usual)} over them "
        "all."
    )
    if not found.walk_variance:
        text += " The best fit has it constant."
    if not found.noise_variance:
        text += " The best fit takes every brood's residual for a change in productivity."
    if found.density_dependence <= 0:
        text += " These broods show no capacity, so there are no benchmarks."
    each_brood = np.log(data.observed / data.spawners) + found.density_dependence * data.spawners
    traces = [
        Trace(INTERVAL, years, level + margin, "band", 1, level - margin),
        Trace("Productivity", years, level, color=1),
        Trace(
            "Broods", data.years, each_brood, "points", INK, tags=[f"{y:.0f}" for y in data.years]
        ),
    ]
    chart = Chart(BROOD_YEAR, "ln(intrinsic productivity)", traces, [Mark("Replacement", 0)])
    table = Table(
        [
            Column(BROOD_YEAR, years, plain=True),
            Column("ln(productivity)", level),
            Column("Standard error", found.standard_error),
        ]
    )
    if found.density_dependence > 0 and data.counted == "before_harvest":
        table = _recent_table(found, generation, basis)
    return View("Productivity over time", chart, table, text, is_answer=True)


def periods_view(data: Observations, second_starts: int) -> View:
    start = second_starts or int(data.years[len(data.years) // 2])
    later, spawners = data.years >= start, data.spawners
    if min(later.sum(), (~later).sum()) < 3:
        raise InputError("must leave at least 3 broods in each period", "periods.second_starts")
    growth = np.log(data.observed / spawners)
    traces = []
    for color, (name, part) in enumerate(((f"Before {start}", ~later), (f"From {start}", later))):
        design = np.column_stack([np.ones(part.sum()), spawners[part]])
        line = design @ np.linalg.lstsq(design, growth[part])[0]
        order = spawners[part].argsort()
        traces += [
            Trace(
                name,
                spawners[part],
                growth[part],
                "points",
                color,
                tags=data.years[part].astype(int).tolist(),
            ),
            Trace(name, spawners[part][order], line[order], color=color),
        ]
    found = change_between(data, start)
    change = found[AVERAGED][1]
    text = f"The data show no clear change in the curve from {start} on (P = {change.either:.3f})."
    if change.either < 0.05:
        what = "density dependence" if change.shape < change.level else "height"
        text = f"The curve differs from {start} on (P = {change.either:.3f})"
        text += f", most clearly in its {what}."
    return View(
        "Two periods",
        Chart("Spawners", "ln(recruits per spawner)", traces),
        Table.from_rows(
            ("Curve", "Weight", "P, any change", "P, height", "P, density dependence"),
            [
                (CURVES.get(key, "Averaged"), weight, *tests)
                for key, (weight, tests) in found.items()
            ],
        ),
        f"{text} The test allows for runs of good and bad years, which can look like a change.",
        is_answer=True,
    )


def _views(study: Scenario, broods: Broods) -> list[View]:
    data = without_covariates(study, broods)
    two = periods_view(data, study["periods.second_starts"])
    try:
        views = [changing_view(data, broods.generation, study["benchmarks.basis"]), two]
    except InputError as error:
        views = [two, View("Productivity over time", text=as_sentence(error.reason))]
    return with_cautions(views, [*table_cautions(study, broods)])


PRODUCTIVITY_CHANGE = Question(
    id="productivity_change",
    title="Change over time",
    tab="",
    help="This follows productivity from brood to brood, and compares two periods.",
    help_page="data.md#benchmarks",
    settings=_SETTINGS,
    panels=[panel_of("Change over time", _SETTINGS)],
    available=has_recruits,
    compute=lambda study, _: reconstruct(study, in_fish=True),
    views=_views,
    methods=lambda study: (
        f"{recruits_in_words(study)} A Ricker curve whose productivity takes a random walk was "
        "fitted to the logarithm of recruits per spawner, by restricted likelihood. Two periods "
        "were compared by F tests with AR(1) errors, averaged over Ricker and Beverton-Holt curves."
    ),
    references=[PETERMAN_2003, YUEN_SHARMA_2005],
)
