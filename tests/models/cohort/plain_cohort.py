"""The cohort model as docs/cohort.md words it."""

import math

import numpy as np

# The numbers of the random streams.
MANAGEMENT, OTHER_REGIME, MARINE, FLOW, RECRUITMENT, SMOLTS_LIVE, SMOLTS_DIE = range(7)
AGES = (2, 3, 4, 5)


def curve(name, a, b, s):
    if name == "beverton_holt":
        return 1 / (1 / b + 1 / (a * s)) if s else 0
    return a * s * math.exp(-s / b) if name == "ricker" else min(a * s, b)


def _by_age(v, key):
    return dict(zip(range(6 - len(v[key]), 6), np.divide(v[key], 100).tolist(), strict=True))


def _fish(v, n, aeq, u):
    """Catch at sea in adult equivalents, catch in the river, escapement and fish left, by age."""
    m, sea, river = (
        _by_age(v, f"{key}_pct")
        for key in ("population.maturation", "harvest.preterminal", "harvest.terminal")
    )
    s, before = 1 if u else 0, None
    for _ in range(101):
        found = {}
        for a in AGES:
            caught = n[a] * min(1, s * sea[a])
            mature = (n[a] - caught) * m[a]
            terminal = mature * min(1, s * river[a])
            escaped = mature - terminal if mature - terminal >= 1 else 0
            found[a] = (aeq[a] * caught, terminal, escaped, n[a] - caught - mature)
        c, e = sum(f[0] + f[1] for f in found.values()), sum(f[2] for f in found.values())
        if (
            c + e < 1
            or c in (0, before)
            or abs(c / (c + e) / u - 1) <= v["setup.tolerance_pct"] / 100
        ):
            break
        s, before = s * u / (c / (c + e)), c
    return found


def _index(v, name, t, previous, gamma):
    c = {key.partition(".")[2]: x for key, x in v.values.items() if key.startswith(f"{name}.")}
    vrap, mean, cv = v["setup.method"] == "vrap", c["mean"], c["cv_pct"] / 100

    def draw(mu, year=t, cv=cv):
        return gamma(MARINE if name == "marine" else FLOW, year, cv**-2, mu * cv**2) if cv else mu

    if c["pattern"] == "autocorrelated":
        if not cv:
            return mean
        rho = c["autocorrelation"]
        previous = (c["start"] or draw(mean, 0)) if t == 1 else previous
        wider = 1 if vrap else math.sqrt((1 + rho) / (1 - rho))
        return max(rho * previous + (1 - rho) * draw(mean, cv=cv * wider), 0)
    if c["pattern"] == "cycle":
        w = math.sin(2 * math.pi * (t + c["phase"] - 1) / c["period"])
        mu = 1 + w * (c["amplitude"] - 1) if w >= 0 else 1 + w * (1 - 1 / c["amplitude"])
        if vrap and not cv and v["marine.pattern"] != "none":
            return mean
        return draw(mu if vrap else mu * mean)
    if vrap and not cv:
        return mean
    if c["pattern"] == "compound_trend":
        return draw(mean * (1 + c["trend_pct"] / 100) ** t)
    return draw(max(mean + c["step"] * t, 0))


def _factor(v, name, x, centered=True):
    c, center = v[f"{name}.coefficient"], v[f"{name}.centre"] * centered
    if name == "flow":
        return math.exp(c * (x - center))
    return x**c * math.exp(-c * center) if x else 0


def _depensation(v, s, used):
    d, q = v["recruitment.depensation_threshold"], v["setup.quasi_extinction_threshold"]
    if v["recruitment.depensation"] == "none" or s >= d + 1:
        return 1
    dr, vrap = v["recruitment.depensation_share_pct"] / 100, v["setup.method"] == "vrap"
    if v["recruitment.depensation"] == "replacement":
        name, a, b = (v[f"recruitment.{key}"] for key in ("curve", "productivity", "capacity"))
        at_q = a * q if vrap and name == "hockey_stick" else curve(name, a, b, q)
        dr = q / (at_q * math.prod(_factor(v, n, v[f"{n}.mean"], not vrap) for n in used))
        dr = dr if vrap else min(dr, 1)
    return max(dr * s / q if s < q + 1 else dr + (1 - dr) * (s - q) / (d - q), 0)


def simulate(v, draws=None):
    normal = draws.normal if draws else lambda *_: 0
    gamma = draws.gamma if draws else lambda _source, _year, shape, scale: shape * scale
    dies, m = (_by_age(v, f"population.{key}_pct") for key in ("natural_mortality", "maturation"))
    aeq = {5: m[5]}
    for a in (4, 3, 2):
        aeq[a] = m[a] + (1 - m[a]) * (1 - dies[a + 1]) * aeq[a + 1]
    n, years = dict(enumerate(v["population.start"], 1)), []
    index = {name: None for name in ("marine", "flow") if v[f"{name}.pattern"] != "none"}
    sigma, rho = math.sqrt(v["variation.variance"]), v["variation.autocorrelation"]
    e = sigma * normal(RECRUITMENT, 0)

    def aim(low, source, t):
        u = v["harvest.low_rate_pct" if low else "harvest.rate_pct"] / 100
        if v["harvest.management_error"]:
            u *= gamma(source, t, v["harvest.error_shape"], v["harvest.error_scale"])
        return 0.99 if u >= 1 else u

    for t in range(1, v["setup.years"] + 1):
        n = {a: n[a] * (1 - dies[a]) for a in n}
        low = v["harvest.use_breakpoint"] and v["harvest.first_regime"] == "below"
        found = _fish(v, n, aeq, aim(low, MANAGEMENT, t))
        poor = sum(found[a][2] for a in AGES[1:]) <= v["harvest.breakpoint"]
        if v["harvest.use_breakpoint"] and poor != low:
            found = _fish(v, n, aeq, aim(poor, OTHER_REGIME, t))
        s = sum(found[a][2] for a in AGES if a > 2 or v["recruitment.spawners"] == "all")
        r = curve(*(v[f"recruitment.{key}"] for key in ("curve", "productivity", "capacity")), s)
        for name, previous in index.items():
            index[name] = _index(v, name, t, previous, gamma)
            r *= _factor(v, name, index[name])
        if v["variation.error"] == "gamma":
            r *= gamma(RECRUITMENT, t, v["variation.error_shape"], v["variation.error_scale"])
        elif v["variation.error"] == "lognormal" and r > 0:
            weight = 1 - rho if v["setup.method"] == "vrap" else math.sqrt(1 - rho**2)
            e = rho * e + weight * sigma * normal(RECRUITMENT, t)
            r *= math.exp(e)
        r *= _depensation(v, s, index)
        smolts = r / ((1 - dies[1]) * (1 - dies[2]) * aeq[2])
        if v["variation.smolt_survival"]:
            live = gamma(SMOLTS_LIVE, t, v["variation.smolt_alpha"], 1)
            smolts *= live / (live + gamma(SMOLTS_DIE, t, v["variation.smolt_beta"], 1))
        n = {1: smolts, 2: n[1], **{a + 1: found[a][3] for a in AGES[:-1]}}
        sea, river, escapement, _ = map(sum, zip(*found.values(), strict=True))
        years.append({
            "spawners": escapement, "preterminal_catch": sea, "terminal_catch": river,
            "exploitation_pct": _rate(sea + river, escapement), "recruits": r, "by_age": found,
            **{f"spawners_age{a}": found[a][2] for a in AGES},
        })  # fmt: skip
    return years


def _rate(catch, escapement):
    return 100 * catch / (catch + escapement) if catch else 0


def scores(v, years):
    spawners = np.array([y["spawners"] for y in years])
    ending = spawners[-v["setup.ending_years"] :]
    broods = [
        np.sum([years[brood + a - 1]["by_age"][a] for a in AGES], axis=0)
        for brood in range(-1, len(years) - 4)
    ]
    return {
        "years_below_lower": np.mean(spawners < v["setup.lower_threshold"]),
        "runs_above_upper": np.exp(np.log(ending.clip(1)).mean()) > v["setup.upper_threshold"],
        "runs_extinct": ending.min() < v["setup.quasi_extinction_threshold"] + 1,
        "mean_spawners": spawners.mean(),
        "last_year_spawners": spawners[-1],
        "mean_catch": np.mean([y["preterminal_catch"] + y["terminal_catch"] for y in years]),
        "calendar_rate_pct": np.mean([y["exploitation_pct"] for y in years]),
        "brood_rate_pct": np.mean([_rate(b[0] + b[1], b[2]) for b in broods]),
    }
