"""The state-space fit: its fish through time, its curve, its parameters and its benchmarks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.numbers import percent, rounded
from popcycle_app.common.views import (
    BROOD_YEAR,
    INK,
    INTERVAL,
    RETURN_YEAR,
    Array,
    Chart,
    Column,
    Mark,
    Table,
    Trace,
    View,
    with_cautions,
    with_interval,
)
from popcycle_app.engine.sampling.chains import WARM_UP
from popcycle_app.engine.sampling.convergence import mixing_of
from popcycle_app.estimation.fitting.benchmarks import BASES, Benchmarks, benchmarks_of
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.estimation.state_space import fit
from popcycle_app.estimation.state_space.fit import CHAINS, Posterior
from popcycle_app.estimation.state_space.unknowns import FIRST_INDEX, HARVEST, SPAWNERS
from popcycle_app.questions.views.benchmark_cautions import no_surplus, outside_the_counts
from popcycle_app.questions.views.benchmarks import kobe_view, main_view, profile_views
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.counts.counts import Counts

MOST_DRAWS = 10_000
_MODEL_AND_PRIORS = (
    "The age-structured state-space model of Fleischman et al. (2013) was fitted, with a Ricker "
    "curve and AR(1) process error. Each brood's age shares were Dirichlet, with concentration D. "
    "Counts were lognormal about the truth, and age samples were multinomial. The priors were: ln "
    "alpha normal, with mean 1.5 and SD 2; beta flat above 0; phi flat from -0.95 to 0.95; sigma "
    "and an index's error lognormal, with medians 0.5 and 0.41 and log SD 0.7; the mean age shares "
    "and ln q flat; and 1 / sqrt(D) uniform from 0 to 1. Harvest rates had a common beta "
    "distribution, with a concentration of at most 5. The first broods had a common lognormal one, "
    "whose SD was lognormal, with median 0.5 and log SD 0.5."
)
_NO_HELP = " The counts may say too little for this model. Add years, or fit the brood table."
_NOT_CONVERGED = "The fit has not converged, so do not report this. "
_NAMES = {
    "phi": "Autocorrelation, phi",
    "sigma": "Process error, sigma",
    "concentration": "Concentration of ages, D",
}
_NUMBERED = {
    "pi": "Mean share at age {}",
    "q": "Index {} per spawner, q",
    "sd": "Error of index {}",
}
_SYMBOLS = {
    "most_recruits_spawners": "Smax", "equilibrium": "Seq", "msy_spawners": "Smsy",
    "msy_rate_pct": "Umsy (%)", "generation_spawners": "Sgen",
}  # fmt: skip


def _median_and_ends(draws: Array) -> Array:
    return np.asarray(np.quantile(draws, [0.5, 0.025, 0.975], axis=0))


def model_in_words(draws: int) -> str:
    return (
        f"{_MODEL_AND_PRIORS} The No-U-Turn Sampler ran {CHAINS} chains of {draws:,} draws, each "
        f"after {WARM_UP} of warm-up."
    )


def _convergence(found: Posterior) -> str:
    return (
        f"The largest split R-hat of the parameters and Smsy is {found.worst.r_hat:.3f} (limit "
        f"{fit.MOST_R_HAT}). The least effective size is {found.worst.effective_size:,.0f} (limit "
        f"{fit.FEWEST_EFFECTIVE}), and {percent(found.divergent)} of the draws diverged (limit "
        f"{fit.MOST_DIVERGENT:.0%})."
    )


def _cautions(found: Posterior, marks: Benchmarks) -> Iterator[Caution]:
    if not found.has_converged:
        longer = min(4 * len(found.spawners) // CHAINS, MOST_DRAWS)
        may_help = longer > len(found.spawners) // CHAINS and found.divergent <= fit.MOST_DIVERGENT
        yield Caution(
            f"The fit has not converged. {_convergence(found)}{'' if may_help else _NO_HELP}",
            Remedy("Run it longer", {"fit.draws": longer}) if may_help else None,
        )
    yield from found.seen.cautions
    yield Caution(
        "Noisy counts push this model's productivity and Umsy up, and its Smsy and Sgen a little "
        "down. All of those errors favor more fishing."
    )
    yield from no_surplus(marks)
    yield from outside_the_counts(marks.found["msy_spawners"].value, np.median(found.spawners, 0))


def _through_time(title: str, years: Array, draws: Array, counts: Sequence[Column]) -> View:
    median, low, high = _median_and_ends(draws)
    tags = [f"{year:.0f}" for year in years]
    traces = [
        Trace(INTERVAL, years, high, "band", base=low),
        Trace("Estimate", years, median),
        *(
            Trace(each.name, years, each.values, "points", k or INK, tags=tags)
            for k, each in enumerate(counts)
        ),
    ]
    columns = with_interval(Column("Estimate", median), low, high)
    table = Table([Column(RETURN_YEAR, years, plain=True), *counts[:1], *columns])
    return View(title, Chart(RETURN_YEAR, title, traces), table)


def _yearly_views(found: Posterior) -> list[View]:
    seen, run = found.seen, found.spawners + found.harvest
    counted, caught = seen.series[SPAWNERS], seen.series[HARVEST]
    indices = [
        Column(f"Index {k} / q", index / np.median(found.parameters[f"q_{k}"]))
        for k, index in zip(seen.indices, seen.series[FIRST_INDEX:], strict=True)
    ]
    rates = Column("Counted", 100 * caught / (counted + caught))
    return [
        _through_time(
            "Escapement", seen.years, found.spawners, [Column("Counted", counted), *indices]
        ),
        _through_time("Run", seen.years, run, [Column("Counted", counted + caught)]),
        _through_time("Harvest rate (%)", seen.years, 100 * found.harvest / run, [rates]),
    ]


def _bars(*ends: Array) -> Array:
    """Separate strokes, as one line with gaps."""
    return np.column_stack([*ends, np.full(len(ends[0]), np.nan)]).ravel()


def _curve_view(found: Posterior, marks: Benchmarks) -> View:
    """Only broods that have returned at every age are drawn."""
    whole = len(found.seen.years) - found.seen.ages[-1]
    years = found.seen.years[:whole]
    (s, s_low, s_high), (r, r_low, r_high) = (
        _median_and_ends(draws[:, :whole]) for draws in (found.spawners, found.recruits)
    )
    x = np.linspace(0, 1.02 * min(s_high.max(), 1.5 * s.max()), 60)
    alpha, beta = (found.parameters[key][::4, None] for key in ("alpha", "beta"))
    curve, low, high = _median_and_ends(alpha * x * np.exp(-beta * x))
    top = 1.05 * min(max(r_high.max(), high.max()), 1.5 * r.max())
    bars = (
        np.append(_bars(s_low, s_high.clip(max=x[-1])), _bars(s, s)),
        np.append(_bars(r, r), _bars(r_low, r_high)),
    )
    traces = [
        Trace(INTERVAL, x, high, "band", base=low),
        Trace("", *bars, "faint", INK),
        Trace("Ricker curve", x, curve),
        Trace("Replacement", [0, min(x[-1], top)], [0, min(x[-1], top)], "dashed", INK),
        Trace("Broods", s, r, "points", INK, tags=[f"{year:.0f}" for year in years]),
    ]
    smsy = marks.found["msy_spawners"].value
    chart = Chart(
        "Spawners", "Recruits", traces, [Mark("Smsy", smsy, "x", 2)] if smsy else [], y_top=top
    )
    columns = [
        Column(BROOD_YEAR, years, plain=True),
        *map(Column, ("Spawners", "Spawners, 95% low", "Spawners, 95% high"), (s, s_low, s_high)),
        *map(Column, ("Recruits", "Recruits, 95% low", "Recruits, 95% high"), (r, r_low, r_high)),
    ]
    text = "Each brood has its posterior medians, with bars for their 95% intervals."
    return View("Curve", chart, Table(columns), text, lists_its_points=True)


def _parameter_view(found: Posterior) -> View:
    parameters = found.parameters
    log_alpha = np.log(parameters["alpha"])
    draws = {
        "Productivity, alpha": parameters["alpha"],
        "ln alpha": log_alpha,
        "ln alpha, bias corrected": log_alpha + found.variance / 2,
        "Beta, per 100,000 spawners": 1e5 * parameters["beta"],
    }
    for key, values in parameters.items():
        kind, _, number = key.partition("_")
        if key in _NAMES or kind in _NUMBERED:
            draws[_NAMES.get(key) or _NUMBERED[kind].format(number)] = values
    for basis, marks in found.benchmarks.items():
        each = benchmarks_of(marks.curve, marks.a, marks.b)
        for key, symbol in _SYMBOLS.items():
            if basis == "median" or key != "most_recruits_spawners":
                draws[symbol + ", bias corrected" * (basis == "mean")] = each[key]
    rows = []
    for name, values in draws.items():
        if len(known := values[np.isfinite(values)]) > len(values) / 2:
            r_hat, size = (
                mixing_of(np.nan_to_num(values).reshape(CHAINS, -1)) if np.ptp(known) else (1, 0)
            )
            ends = np.quantile(known, [0.5, 0.025, 0.05, 0.95, 0.975]).tolist()
            rows.append((name, *ends, f"{r_hat:.3f}", f"{size:,.0f}" if size else None))
    heads = ("Parameter", "Median", "2.5%", "5%", "95%", "97.5%", "R-hat", "Effective size")
    text = f"{model_in_words(len(log_alpha) // CHAINS)} {_convergence(found)}"
    return View("Parameters", table=Table.from_rows(heads, rows, alike=(1, 2, 3, 4, 5)), text=text)


def _answer(study: Scenario, found: Posterior, marks: Benchmarks) -> str:
    alpha, low, high = map(rounded, _median_and_ends(found.parameters["alpha"]).tolist())
    smsy, (least, most) = marks.found["msy_spawners"]
    yield_ = f"MSY needs {rounded(smsy)} spawners (95%: {rounded(least)} to {rounded(most)})"
    return (
        f"By the state-space fit of "
        f"{found.seen.years[0]:.0f} to {found.seen.years[-1]:.0f}, productivity is {alpha} (95%: "
        f"{low} to {high}). {BASES[study['benchmarks.basis']].capitalize()}, "
        f"{yield_ if smsy else 'the stock has no surplus'}."
    )


def _marked(view: View) -> View:
    """Any one figure or table may be copied into a report by itself."""
    table = view.table
    if table:
        first, *rest = table.columns
        table = Table([replace(first, name=f"{first.name} (not converged)"), *rest])
    return replace(view, text=f"{_NOT_CONVERGED}{view.text}".strip(), table=table)


def _finished(views: list[View], found: Posterior, marks: Benchmarks) -> list[View]:
    views = [replace(views[0], remark=" ".join(found.seen.notices)), *views[1:]]
    marked = views if found.has_converged else [*map(_marked, views)]
    return with_cautions(marked, [*_cautions(found, marks)])


def fit_views(study: Scenario, found: Posterior) -> list[View]:
    marks, (first, *yearly) = found.benchmarks[study["benchmarks.basis"]], _yearly_views(found)
    first = replace(first, text=_answer(study, found, marks), is_answer=True)
    views = [first, *yearly, _curve_view(found, marks), _parameter_view(found)]
    return _finished(views, found, marks)


def _as_broods(found: Posterior) -> Broods:
    """The posterior medians, for the views that take a brood table."""
    seen, none = found.seen, np.zeros(len(found.seen.years), bool)
    medians = {
        "spawners": np.median(found.spawners, axis=0),
        "harvest_rate": np.median(found.harvest / (found.spawners + found.harvest), axis=0),
    }
    counts, unknown = Counts(seen.years, {}, medians, {}, (), (), none, ()), seen.years * np.nan
    shares = {age: float(np.mean(found.parameters.get(f"pi_{age}", 1))) for age in seen.ages}
    return Broods(counts, "", unknown, unknown, none, shares)


def benchmark_views(study: Scenario, found: Posterior) -> list[View]:
    marks, broods = found.benchmarks[study["benchmarks.basis"]], _as_broods(found)
    first = main_view(study, broods, marks, found.spawners)
    text = f"{first.text} These are posterior medians of the state-space fit."
    views = [
        replace(first, text=text),
        _curve_view(found, marks),
        *profile_views(broods, marks),
        kobe_view(broods, marks),
        _parameter_view(found),
    ]
    return _finished(views, found, marks)
