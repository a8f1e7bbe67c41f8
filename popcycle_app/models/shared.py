"""Inputs and results that mean the same in every model."""

from collections.abc import Iterator

from popcycle_app.common.errors import InputError
from popcycle_app.common.views import Array
from popcycle_app.models.outputs import MEAN, Statistic
from popcycle_app.scenario.inputs import Number, Numbers, Values
from popcycle_app.scenario.layout import Panel

USUAL_ITERATIONS = 1000  # where the program turns simulations on
MOST_ITERATIONS = 1_000_000
MOST_ITERATION_YEARS = 100_000_000
# Before a reintroduction, a year with up to this share of the quasi-extinction threshold is empty.
STRAYS = 0.5
DESCRIPTION_PANEL = Panel("Title and notes", ("title", "notes"))


def run_inputs(years: int, iterations: int, labels: tuple[str, str] = ("", "")) -> list[Number]:
    return [
        Number(
            "setup.years", "Years to run", years, "This is how many years are projected.",
            low=1, high=1000, whole=True, manual=labels[0],
        ),
        Number(
            "setup.iterations", "Iterations", iterations,
            "This is the number of simulations. With 1, only the deterministic run is made.",
            low=1, high=MOST_ITERATIONS, whole=True, manual=labels[1],
        ),
        Number(
            "setup.seed", "Random seed", 1,
            "The same seed gives the same good and bad years, and so the same results.",
            high=2**53 - 1, whole=True,
        ),
    ]  # fmt: skip


def prior_spawners(key: str, default: float, manual: str = "") -> Numbers:
    return Numbers(
        key, "Prior spawners, years ago", (default,) * 6,
        "These are the spawners 1 to 6 years before the first year. Their offspring are the first "
        "to return.",
        unit="fish", captions=("1", "2", "3", "4", "5", "6"), manual=manual,
    )  # fmt: skip


def run_conflicts(values: Values, populations: int = 1) -> Iterator[InputError]:
    years = values["setup.years"]
    if years * populations * values["setup.iterations"] > MOST_ITERATION_YEARS:
        times, of = (
            (" times populations", f" of {populations} populations")
            if populations > 1
            else ("", "")
        )
        yield InputError(
            f"are too many, because iterations times years{times} may be at most "
            f"{MOST_ITERATION_YEARS:,}: {years:,} years{of} allow "
            f"{MOST_ITERATION_YEARS // (years * populations):,} iterations",
            "setup.iterations",
        )


SPAWNER_STATISTICS = (
    Statistic(
        "average_spawners",
        "Average spawners",
        "fish",
        "This is the mean over all years of the deterministic run.",
    ),
    Statistic(
        "maximum_spawners",
        "Maximum spawners",
        "fish",
        "This is the best year of the deterministic run.",
    ),
    Statistic(
        "starting_spawners",
        "Starting spawners",
        "fish",
        "This is the first year of the deterministic run.",
    ),
    Statistic(
        "ending_spawners",
        "Ending spawners",
        "fish",
        "This is the last year of the deterministic run.",
    ),
)
MEAN_SPAWNERS = Statistic(
    "mean_spawners", "Mean spawners, all iterations", "fish", "Over years and iterations.", MEAN
)
MEDIAN_SPAWNERS = Statistic(
    "median_spawners", "Median spawners, all iterations", "fish", "Over years and iterations."
)


def describe(name: str, yearly: Array) -> dict[str, float | None]:
    return {
        f"average_{name}": float(yearly.sum()) / len(yearly),
        f"maximum_{name}": float(yearly.max()),
        f"starting_{name}": float(yearly[0]),
        f"ending_{name}": float(yearly[-1]),
    }
