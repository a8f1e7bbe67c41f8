"""What is measured on each iteration's spawners, indexed [year, iteration], in every model."""

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import formula, step


@step
def fill(out: Array, value: float) -> None:
    for i in range(len(out)):
        out[i] = value


@step
def multiply(out: Array, factor: float) -> None:
    for i in range(len(out)):
        out[i] *= factor


@step
def mean_of_years(spawners: Array, mean: Array) -> None:
    fill(mean, 0.0)
    for year in range(len(spawners)):
        for i in range(len(mean)):
            mean[i] += spawners[year, i]
    for i in range(len(mean)):
        mean[i] /= len(spawners)


@step
def years_outside(spawners: Array, low: float, high: float, below: Array, above: Array) -> None:
    """Shares of years strictly below `low` and strictly above `high`. Both start at zero."""
    for year in range(len(spawners)):
        for i in range(len(below)):
            below[i] += 1.0 if spawners[year, i] < low else 0.0
            above[i] += 1.0 if spawners[year, i] > high else 0.0
    for i in range(len(below)):
        below[i] /= len(spawners)
        above[i] /= len(spawners)


@step
def is_below(values: Array, threshold: float, out: Array) -> None:
    for i in range(len(out)):
        out[i] = 1.0 if values[i] < threshold else 0.0


@step
def is_above(values: Array, threshold: float, out: Array) -> None:
    for i in range(len(out)):
        out[i] = 1.0 if values[i] > threshold else 0.0


@formula
def generation_length(mean_age: float) -> int:
    return int(mean_age + 0.5 + 1e-9)


@step
def follow_lowest_generation(
    spawners: Array,
    rows: tuple[int, int],
    length: int,
    every_year: bool,
    threshold: float,
    older: Array,
    lowest: Array,
    years_since: Array,
) -> None:
    """Lower `lowest` to the worst generation that ends in these rows.

    A generation's level is its mean or, if it must be low in every year, the best of four years.
    `years_since` counts the years from the first one below the threshold.
    """
    fill(older, 0.0)
    for row in range(rows[0], rows[1]):
        if length > 4:  # one pass takes four years; any before those are gathered first
            fill(older, 0.0)
        for earlier in range(row - length + 1, row - 3):
            for i in range(len(older)):
                older[i] += spawners[earlier, i]
        a, b = spawners[row], spawners[row - 1] if length > 1 else older
        c, d = (
            spawners[row - 2] if length > 2 else older,
            spawners[row - 3] if length > 3 else older,
        )
        for i in range(len(older)):
            total = (a[i] + b[i]) + (c[i] + d[i]) + older[i]
            level = max(max(a[i], b[i]), max(c[i], d[i])) if every_year else total / length
            lowest[i] = min(lowest[i], level)
            years_since[i] += 1.0 if lowest[i] < threshold else 0.0
