"""The stock-recruit model as docs/stock_recruit.md words it."""

import math

import numpy as np

HATCHERY, WILD, FORECAST, IMPLEMENTATION, CURVE = range(5)  # the numbers of the random streams


def curve_by_capacity(name, a, b, s):
    levelled = {"beverton_holt": a * s * b / (b + a * s), "ricker": a * s * math.exp(-s / b)}
    return levelled.get(name, min(a * s, b) if name == "hockey_stick" else a * s)


def with_draw(v, iteration):
    """The inputs of one iteration of a scenario that gives its capacity and holds draws."""
    a, b, variance, rho = (
        v[f"draws.{key}"][iteration % len(v["draws.productivity"])]
        for key in ("productivity", "capacity", "variance", "autocorrelation")
    )
    return v.replace({
        "recruitment.productivity": v["recruitment.productivity"] * a,
        "recruitment.capacity": v["recruitment.capacity"] * b,
        "variation.variance": v["variation.variance"] * variance,
        "variation.autocorrelation": min(max(v["variation.autocorrelation"] + rho, -1), 1),
    })  # fmt: skip


def curve(name, a, n, s):
    if name == "beverton_holt":
        return a * s / (1 + s * (a - 1) / n)
    if name == "ricker":
        return s * a ** (1 - s / n)
    return min(a * s, n) if name == "hockey_stick" else a * s


def target(v, n, parents, residual):
    """The rule's rate in percent, and its tier."""
    rule, breaks, rates = v["harvest.rule"], v["harvest.breaks"], v["harvest.rates_pct"]
    msst, smsy = v["harvest.minimum_stock"], v["harvest.msy_spawners"]
    low, normal = v["harvest.low_rate_pct"], v["harvest.normal_rate_pct"]
    if rule == "fixed":
        return v["harvest.rate_pct"], 0
    if rule in ("tiers", "sloped"):
        tier = sum(n >= b for b in breaks)
        return rates[tier] if rule == "tiers" else float(np.interp(n, breaks, rates)), tier
    if rule == "puget_sound":
        if n < msst / (1 - low / 100):
            return v["harvest.critical_rate_pct"], 0
        return (low, 1) if n < smsy / (1 - normal / 100) else (normal, 2)
    if rule == "matrix":
        seeding = 100 * parents / v["recruitment.equilibrium"]
        row = sum(seeding >= b for b in v["harvest.seeding_breaks_pct"])
        column = sum(residual >= b * v["variation.variance"] for b in v["harvest.residual_breaks"])
        matrix = v["harvest.matrix_rates_pct"]
        return matrix[row][column], row * len(matrix[0]) + column
    a, b, c, d = msst / 2, (msst + smsy) / 2, smsy / 0.75, smsy / (1 - normal / 100)
    tier = sum(n > end for end in (a, msst, b, c, d))
    rising, surplus = 10 + 15 * (n - msst) / (b - msst), 100 * (n - smsy) / (n or 1)
    return (10 * n / a, 10, rising, 25, surplus, normal)[tier], tier


def _residuals(v, normal):
    variance, p, r = (
        v[f"variation.{key}"] for key in ("variance", "autocorrelation", "hatchery_correlation")
    )
    d, own, h, w = math.sqrt(variance * (1 - p * p)), math.sqrt(1 - r * r), {-7: 0}, {-7: 0}
    for b in range(-6, v["setup.years"] + 1):
        if v["setup.method"] == "equations":
            sd = math.sqrt(variance) if b == -6 else d
            h[b] = p * h[b - 1] + sd * normal(HATCHERY, b)
            w[b] = p * w[b - 1] + sd * (r * normal(HATCHERY, b) + own * normal(WILD, b))
        else:
            h[b] = p * h[b - 1] + d * normal(HATCHERY, b)
            w[b] = p * h[b] + d * (r * normal(HATCHERY, b + 1) + own * normal(WILD, b))
    return h, w


def simulate(v, draws=None):
    normal = draws.normal if draws else lambda *_: 0
    old = v["setup.method"] == "spreadsheet_2011"
    total = sum(v["population.return_age_pct"])
    share = {age: x / total for age, x in enumerate(v["population.return_age_pct"], 2)}
    (h, w), spawners, wild, hatchery, years = _residuals(v, normal), {}, {}, {}, []
    for t in range(-6, v["setup.years"] + 1):
        if t < 1:
            s, change = v["population.prior_spawners"][min(-t, 5)], 1
        else:
            adults = sum(wild[t - age] * share[age] for age in range(3, 8))
            run = {
                "wild": adults + wild[t - 2] * share[2],
                "hatchery": sum(hatchery[t - age] * share[age] for age in range(3, 8)),
            }
            e = normal(FORECAST, t) * v["harvest.forecast_cv_pct"] / 100
            e = min(max(e, 0.2), 0.8) if old else e
            forecast = run[v["harvest.index"]] * (1 - v["harvest.ocean_rate_pct"] / 100) * (1 + e)
            rate, tier = target(v, max(forecast, 0), spawners[t - 3], w[t - 3])
            rate *= 1 + normal(IMPLEMENTATION, t) * v["harvest.implementation_cv_pct"] / 100
            rate = min(max(rate, 0), v["harvest.max_rate_pct"]) / 100
            strays = run["hatchery"] * v["hatchery.stray_pct"] / 100 * v["hatchery.stray_fitness"]
            s = min((run["wild"] + strays) * (1 - rate), v["recruitment.max_spawners"] or math.inf)
            change = (1 + v["recruitment.trend_pct"] / 100) ** min(t, v["recruitment.trend_years"])
            change *= 1 + v["recruitment.improvement_pct"] / 100
        name, a, n, b = (
            v[f"recruitment.{key}"] for key in ("curve", "productivity", "equilibrium", "capacity")
        )
        recruits = curve_by_capacity(name, a, b, s) if b else curve(name, a, n, s)
        recruits *= math.exp(w[t]) * change
        recruits = min(recruits, v["recruitment.max_recruits"] or math.inf)
        if threshold := v["recruitment.depensation_threshold"]:
            recruits *= 1 - math.exp(s * math.log(0.05) / (threshold - 1))
        spawners[t], wild[t] = s, 0 if s < v["recruitment.failure_threshold"] else recruits
        survival = math.exp(h[t])
        survival = (0.2 if survival < 0.2 else 6 if survival > 8 else survival) if old else survival
        hatchery[t] = v["hatchery.releases"] * v["hatchery.survival_pct"] / 100 * survival
        if t >= 1:
            years.append({
                "spawners": s, "wild_run": run["wild"], "hatchery_run": run["hatchery"],
                "harvest_rate_pct": 100 * rate, "wild_harvest": adults * rate,
                "hatchery_harvest": run["hatchery"] * rate, "recruits": wild[t], "tier": tier,
            })  # fmt: skip
    return years


def generations(v, years):
    """The level of the generation that ends in each year."""
    ages = v["population.return_age_pct"]
    length = math.floor(np.average(range(2, 8), weights=ages) + 0.5)
    history = [*v["population.prior_spawners"][::-1], *(y["spawners"] for y in years)]
    if v["setup.risk_definition"] == "four_years":
        return np.array([max(history[t + 2 : t + 6]) for t in range(1, len(years) + 1)])
    return np.array([np.mean(history[t + 6 - length : t + 6]) for t in range(1, len(years) + 1)])


def scores(v, years):
    spawners, levels = np.array([y["spawners"] for y in years]), generations(v, years)
    extinct, critical = v["setup.quasi_extinction_threshold"], v["setup.critical_threshold"]
    soon = levels[: v["setup.short_term_years"]]
    return {
        "quasi_extinction_risk": levels.min() < extinct,
        "short_term_risk": soon.min() < extinct,
        "critical_risk": levels.min() < critical,
        "short_term_critical_risk": soon.min() < critical,
        "runs_below_threshold": spawners.min() < extinct,
        "years_below_threshold": np.mean(spawners < extinct),
        "years_above_recovery": np.mean(spawners > v["setup.recovery_threshold"]),
        "mean_spawners": spawners.mean(),
        **{key: np.mean([y[key] for y in years]) for key in ("wild_harvest", "hatchery_harvest")},
    }
