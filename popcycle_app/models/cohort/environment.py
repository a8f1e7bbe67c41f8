"""What multiplies the cohort model's recruits: covariates, recruitment error and depensation."""

import math
from typing import NamedTuple

from popcycle_app.common.views import Array
from popcycle_app.engine import scores
from popcycle_app.engine.draws import Stream, branch, fill_gamma, fill_normal
from popcycle_app.engine.jit import Record, formula, step
from popcycle_app.engine.parameters import CEILING
from popcycle_app.engine.vector_math import exp, log
from popcycle_app.models.curve_kernel import curve_at

# Sources of variation, each with its own random stream.
MANAGEMENT, OTHER_REGIME, MARINE, FLOW, RECRUITMENT, SMOLTS_LIVE, SMOLTS_DIE = range(7)


class Covariate(NamedTuple):
    source: int
    pattern: Record
    coefficient: float
    center: float
    mean: float
    cv: float
    autocorrelation: float
    start: float
    trend: float
    step: float
    amplitude: float
    period: float
    phase: float


@formula
def covariates_of(p: Record) -> tuple[Covariate, Covariate]:
    return Covariate(
        MARINE, p.marine_pattern, p.marine_coefficient, p.marine_centre, p.marine_mean, p.marine_cv,
        p.marine_autocorrelation, p.marine_start, p.marine_trend, p.marine_step,
        p.marine_amplitude, p.marine_period, p.marine_phase,
    ), Covariate(
        FLOW, p.flow_pattern, p.flow_coefficient, p.flow_centre, p.flow_mean, p.flow_cv,
        p.flow_autocorrelation, p.flow_start, p.flow_trend, p.flow_step,
        p.flow_amplitude, p.flow_period, p.flow_phase,
    )  # fmt: skip


@step
def gamma_or_mean(out: Array, vary: bool, shape: float, scale: float, stream: Stream) -> None:
    if vary:
        fill_gamma(out, shape, scale, stream)
    else:
        scores.fill(out, shape * scale)


@formula
def _expected_index(p: Record, c: Covariate, t: int) -> float:
    as_vrap = p.setup_method.vrap > 0
    if c.pattern.cycle:
        wave = math.sin(2 * math.pi * (t + c.phase - 1) / c.period)
        swing = 1 + wave * (c.amplitude - 1 if wave >= 0 else 1 - 1 / c.amplitude)
        if not as_vrap:
            return c.mean * swing
        return c.mean if c.cv == 0 and not p.marine_pattern.none else swing
    if c.pattern.autocorrelated or (as_vrap and c.cv == 0):
        return c.mean
    if c.pattern.compound_trend:
        return c.mean * min(math.pow(1 + c.trend, t), CEILING)
    return max(c.mean + c.step * t, 0.0)


@step
def apply_covariate(
    p: Record,
    c: Covariate,
    t: int,
    vary: bool,
    stream: Stream,
    draw: Array,
    index: Array,
    recruits: Array,
) -> None:
    """`index` holds last year's value and is left holding this year's."""
    random, mean = vary and c.cv > 1e-9, _expected_index(p, c, t)
    shape = 1 / (c.cv * c.cv) if random else 1.0
    rho = c.autocorrelation if c.pattern.autocorrelated and c.cv > 0 else 0.0
    if t == 1 and c.start > 0:
        scores.fill(index, c.start)
    elif t == 1:
        gamma_or_mean(index, random, shape, mean / shape, branch(stream, c.source, 0))
    if not p.setup_method.vrap and abs(rho) < 1:
        # Wider draws keep the index's CV. A heavier weight would too, but drives it to 0.
        shape *= (1 - rho) / (1 + rho)
    gamma_or_mean(draw, random, shape, mean / shape, branch(stream, c.source, t))
    is_power = c.source == MARINE and c.coefficient != 0
    for i in range(len(index)):
        index[i] = max(rho * index[i] + (1 - rho) * draw[i], 0.0)
        value = log(index[i]) if is_power else index[i]
        factor = 0.0 if is_power and index[i] == 0 else exp(c.coefficient * (value - c.center))
        recruits[i] = min(recruits[i] * factor, CEILING)


@step
def apply_error(
    p: Record, t: int, vary: bool, stream: Stream, draw: Array, residual: Array, recruits: Array
) -> None:
    this_year = branch(stream, RECRUITMENT, t)
    if p.variation_error.gamma:
        gamma_or_mean(draw, vary, p.variation_error_shape, p.variation_error_scale, this_year)
        for i in range(len(recruits)):
            recruits[i] = min(recruits[i] * draw[i], CEILING)
    elif p.variation_error.lognormal and vary:
        rho, sigma = p.variation_autocorrelation, math.sqrt(p.variation_variance)
        weight = 1 - rho if p.setup_method.vrap else math.sqrt(1 - rho * rho)
        if t == 1:
            fill_normal(residual, branch(stream, RECRUITMENT, 0))
            scores.multiply(residual, sigma)
        fill_normal(draw, this_year)
        for i in range(len(recruits)):
            if recruits[i] > 0:
                residual[i] = rho * residual[i] + weight * sigma * draw[i]
            recruits[i] = min(recruits[i] * exp(residual[i]), CEILING)


@formula
def fraction_at_quasi_extinction(p: Record) -> float:
    """The share of the curve's recruits that depensation leaves at that threshold."""
    if not p.recruitment_depensation.replacement:
        return float(p.recruitment_depensation_share)
    q, as_vrap = p.setup_quasi_extinction_threshold, p.setup_method.vrap > 0
    uncapped = as_vrap and p.recruitment_curve.hockey_stick > 0
    b = CEILING if uncapped else p.recruitment_capacity
    recruits = curve_at(p.recruitment_curve, p.recruitment_productivity, b, q)
    for c in covariates_of(p):
        if not c.pattern.none:
            value = log(c.mean) if c.source == MARINE else c.mean
            recruits *= exp(c.coefficient * (value - (0.0 if as_vrap else c.center)))
    fraction = min(q / recruits, CEILING) if recruits > 0 else 0.0
    return fraction if as_vrap else min(fraction, 1.0)


@step
def apply_depensation(p: Record, spawners: Array, recruits: Array) -> None:
    q, start = p.setup_quasi_extinction_threshold, p.recruitment_depensation_threshold
    fraction = fraction_at_quasi_extinction(p)
    below, between = fraction / q, (1 - fraction) / (start - q)
    for i in range(len(recruits)):
        s = spawners[i]
        factor = below * s if s < q + 1 else fraction + between * (s - q)
        recruits[i] = min(recruits[i] * (max(factor, 0.0) if s < start + 1 else 1.0), CEILING)


@step
def apply_smolt_survival(
    p: Record, t: int, vary: bool, stream: Stream, live: Array, die: Array, smolts: Array
) -> None:
    """A beta draw is one gamma's share of the sum of two."""
    gamma_or_mean(live, vary, p.variation_smolt_alpha, 1.0, branch(stream, SMOLTS_LIVE, t))
    gamma_or_mean(die, vary, p.variation_smolt_beta, 1.0, branch(stream, SMOLTS_DIE, t))
    for i in range(len(smolts)):
        smolts[i] *= live[i] / max(live[i] + die[i], 1e-320)
