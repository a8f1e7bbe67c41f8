"""When a stock's benchmarks would mislead."""

from collections.abc import Iterator, Sequence

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.numbers import percent, rounded
from popcycle_app.common.views import Array
from popcycle_app.estimation.fitting.benchmarks import Benchmarks, reliability
from popcycle_app.estimation.fitting.fit import GOOD_SUPPORT, Fit
from popcycle_app.estimation.fitting.productivity_change import recent_fall
from popcycle_app.estimation.reconstruction.broods import Broods
from popcycle_app.models.curves import CURVES
from popcycle_app.questions.study.broods import selection_of
from popcycle_app.scenario.scenario import Scenario

_RELIABLE = 0.7


def benchmark_cautions(
    study: Scenario, broods: Broods, fit: Fit, fits: Sequence[Fit], marks: Benchmarks
) -> Iterator[Caution]:
    yield from no_surplus(marks)
    if fit.open_ended:
        yield Caution(
            f"The counts cannot show how high {fit.open_ended[0]} might be, so its upper limit "
            "comes from the prior, and so does one end of each interval."
        )
    if reliability(fit.data.spawners, study["benchmarks.spawner_cv_pct"]) < _RELIABLE:
        yield Caution(
            "Counting error is a large part of the differences between these spawners. That "
            "overstates productivity and density dependence, and cannot be corrected here."
        )
    own, best = fit.reference_points()["msy_spawners"], min(each.aic for each in fits)
    if fit.curve == "hockey_stick" and study["fit.curve"] == "best" and own:
        yield Caution(
            "The hockey stick fits best, but it puts Smsy at its corner, which is often far below "
            "that of the Ricker curve that most assessments use.",
            Remedy("Use the Ricker curve", {"fit.curve": "ricker"}),
        )
    supported = [other for other in fits if other.aic - best < GOOD_SUPPORT]
    rivals = [
        f"{rounded(smsy)} with {CURVES[other.curve]}"
        for other in supported
        if own and (smsy := other.reference_points()["msy_spawners"]) and not 0.5 < smsy / own < 2
    ]
    if rivals:
        yield Caution(
            f"Other curves fit about as well, and put Smsy at {' and '.join(rivals)}. The counts "
            "do not tell them apart."
        )
    elif own and any("productivity" in other.undetermined for other in supported):
        yield Caution(
            "A flat line, with the same recruits from any number of spawners, fits about as well. "
            f"Smsy and its interval hold only if the {CURVES[fit.curve]} curve has the right shape."
        )
    if fall := recent_fall(broods, selection_of(study)):
        yield Caution(
            f"{fall.in_words} If it lasts, these benchmarks overstate "
            "the harvest that the stock can bear.",
            Remedy("Show the change over time", {"benchmarks.question": "change"}),
        )
    yield from outside_the_counts(own, fit.data.spawners)


def no_surplus(marks: Benchmarks) -> Iterator[Caution]:
    if marks.no_surplus > 0.025:
        yield Caution(
            f"There is a {percent(marks.no_surplus)} chance that the stock has no surplus."
        )


def outside_the_counts(smsy: float | None, spawners: Array) -> Iterator[Caution]:
    low, high = spawners.min(), spawners.max()
    if smsy and not low <= smsy <= high:
        yield Caution(
            f"Smsy is {'below' if smsy < low else 'above'} every brood that was fitted "
            f"({rounded(low)} to {rounded(high)} spawners), so it rests on the curve's shape."
        )
