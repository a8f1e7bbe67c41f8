"""How iterations and broods differ: each iteration's curve, and each brood's residual."""

import math

from popcycle_app.common.views import Array
from popcycle_app.engine import scores
from popcycle_app.engine.draws import Stream, branch, fill_normal
from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.parameters import CEILING, record_of
from popcycle_app.engine.runner import BLOCK
from popcycle_app.engine.vector_math import exp
from popcycle_app.models.stock_recruit.inputs import MOST_VARIANCE
from popcycle_app.models.stock_recruit.rows import PRIOR_YEARS

# Sources of variation, each with its own random stream.
(
    HATCHERY_ERROR, WILD_ERROR, FORECAST_ERROR, IMPLEMENTATION_ERROR, CURVE, SLOW_CHANGE,
    ESCAPEMENT,
) = range(7)  # fmt: skip
# Each iteration's own parameters. Then its latest residuals: the hatchery's, and the two parts of
# the wild one. The `z` are room for normal draws.
ITERATIONS = record_of(
    **dict.fromkeys(
        ("a", "b", "is_ricker", "variance", "rho", "slow_variance", "h", "fast", "slow", "z_wild"),
        (BLOCK + 8,),
    ),
    z=(2, BLOCK + 8),
)


@step
def set_curves(p: Record, vary: bool, stream: Stream, a: Array, b: Array) -> None:
    """Productivity and capacity from the equilibrium, drawn for each iteration if uncertain."""
    productivity, capacity = p.recruitment_productivity, max(p.recruitment_equilibrium, 1e-100)
    if p.recruitment_capacity > 0:
        capacity = p.recruitment_capacity
    elif p.recruitment_curve.beverton_holt:
        capacity *= productivity / (productivity - 1)
    elif p.recruitment_curve.ricker:
        capacity /= math.log(productivity)
    if vary and p.uncertainty_draw_parameters:
        fill_normal(a, branch(stream, CURVE, 0))
        fill_normal(b, branch(stream, CURVE, 1))
        r, sd_a, sd_b = (
            p.uncertainty_correlation,
            p.uncertainty_productivity_sd,
            p.uncertainty_capacity_sd,
        )
        for i in range(len(a)):
            b[i] = capacity * exp(sd_b * (r * a[i] + math.sqrt(1 - r * r) * b[i]))
            a[i] = productivity * exp(sd_a * a[i])
    else:
        scores.fill(a, productivity)
        scores.fill(b, capacity)


@step
def set_variation(p: Record, own: Record) -> None:
    scores.fill(own.variance, p.variation_variance)
    scores.fill(own.rho, p.variation_autocorrelation)
    scores.fill(own.slow_variance, p.variation_slow_variance)


@step
def take_draws(draws: Record, first: int, n: int, own: Record) -> None:
    """Iterations take the fit's draws in turn."""
    for i in range(n):
        draw = draws[(first + i) % len(draws)]
        own.a[i] *= draw.productivity
        own.b[i] *= draw.capacity
        own.is_ricker[i] = draw.ricker
        own.variance[i] = min(own.variance[i] * draw.variance, MOST_VARIANCE)
        own.slow_variance[i] = min(own.slow_variance[i] * draw.slow_variance, MOST_VARIANCE)
        own.rho[i] = min(max(own.rho[i] + draw.autocorrelation, -1.0), 1.0)


@step
def draw_residuals(p: Record, t: int, n: int, stream: Stream, own: Record) -> None:
    """This brood's hatchery residual h, and the fast part of its wild residual."""
    first_brood = t == 1 - PRIOR_YEARS
    z_now, z_next, z_wild = own.z[t % 2, :n], own.z[(t + 1) % 2, :n], own.z_wild[:n]
    if first_brood:
        fill_normal(z_now, branch(stream, HATCHERY_ERROR, t))
    fill_normal(z_next, branch(stream, HATCHERY_ERROR, t + 1))
    fill_normal(z_wild, branch(stream, WILD_ERROR, t))
    variance, rho, h, w, r = (
        own.variance,
        own.rho,
        own.h,
        own.fast,
        p.variation_hatchery_correlation,
    )
    apart = math.sqrt(1 - r * r)
    if p.setup_method.spreadsheet_2011:
        for i in range(n):
            d = math.sqrt(variance[i] * (1 - rho[i] * rho[i]))
            h[i] = rho[i] * h[i] + d * z_now[i]
            w[i] = rho[i] * h[i] + d * (r * z_next[i] + apart * z_wild[i])
    else:
        for i in range(n):
            d = math.sqrt(variance[i] * (1.0 if first_brood else 1 - rho[i] * rho[i]))
            h[i] = rho[i] * h[i] + d * z_now[i]
            w[i] = rho[i] * w[i] + d * (r * z_now[i] + apart * z_wild[i])


@step
def change_slowly(p: Record, t: int, n: int, stream: Stream, own: Record) -> None:
    """The slow part of the wild residual, which is a second AR(1)."""
    z, rho = own.z_wild[:n], p.variation_slow_autocorrelation
    fresh = 1.0 if t == 1 - PRIOR_YEARS else 1 - rho * rho
    fill_normal(z, branch(stream, SLOW_CHANGE, t))
    for i in range(n):
        own.slow[i] = rho * own.slow[i] + math.sqrt(own.slow_variance[i] * fresh) * z[i]


@step
def take_prior_residuals(draws: Record, first: int, row: int, n: int, own: Record) -> None:
    """Later broods step on from the last of them."""
    for i in range(n):
        draw = draws[(first + i) % len(draws)]
        own.slow[i], own.fast[i] = draw.slow_residual, draw.residuals[row] - draw.slow_residual


@step
def vary_escapement(p: Record, t: int, stream: Stream, z: Array, spawners: Array) -> None:
    sd, most = p.variation_escapement_sd, p.recruitment_max_spawners or CEILING
    fill_normal(z, branch(stream, ESCAPEMENT, t))
    for i in range(len(spawners)):
        spawners[i] = min(spawners[i] * exp(sd * z[i] - sd * sd / 2), most)
