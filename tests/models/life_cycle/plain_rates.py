"""The life cycle's rates for each year: schedules, variation and bad years, as the docs word it."""

import math
from functools import lru_cache
from itertools import pairwise
from statistics import NormalDist

# The numbers of the random streams. Changing them would change every user's results.
STREAMS = (
    "adult", "egg", "smolt", "parr_to_smolt", "smolt_passage", "smolt_mainstem", "per_dam",
    "adult_passage", "prespawn", "ocean", "lower_river", "ocean_survival", "bad_parr", "bad_ocean",
    "bad_prespawn", "demographic", "rearing", "temperature",
)  # fmt: skip


def scheduled(v, key, t):
    """The schedule's value in year t of the run, or None while the base value holds."""
    pairs, year = v[f"schedule.{key}"], t + v["setup.first_year"] - 1
    if t < first_random_year(v) or not pairs or year < pairs[0][0]:
        return None
    for (start, before), (end, after) in pairwise(pairs):
        if year <= end:
            return before + (after - before) * (year - start) / (end - start)
    return pairs[-1][1]


def value(v, key, t):
    listed = scheduled(v, key, t)
    return v[key] if listed is None else listed


def release(v, key, years_key, t):
    listed = scheduled(v, key, t) if t >= 1 else None
    return v[key] * (1 <= t <= v[years_key]) if listed is None else listed


def _varied(name, mean, cv_pct, t, draws, most=1):
    z = draws.normal(STREAMS.index(name), t) if draws and cv_pct else 0
    return min(max(mean + z * mean * cv_pct / 100, 0), most)


@lru_cache(1)
def _anomaly(draws, rho, t, first):
    """A stationary AR(1) with a variance of 1."""
    z = draws.normal(11, t)
    if t == first:
        return z
    return rho * _anomaly(draws, rho, t - 1, first) + math.sqrt(1 - rho**2) * z


def first_random_year(v):
    return -5 if v["setup.prior_broods_vary"] else 1


def counted_parr(v, t):
    return v["ages.prior_parr"][-t] if t < 1 and v["setup.prior_broods_vary"] else 0


def _about_the_curve(v, t, draws):
    deviation = math.sqrt(math.log(1 + (v["reproduction.cv_pct"] / 100) ** 2))
    return math.exp(deviation * draws.normal(STREAMS.index("rearing"), t)) if draws else 1


def _ocean_survival(v, t, draws):
    survival = value(v, "ocean.survival_pct", t) / 100
    form = v["ocean.variation"] if draws else "none"
    if form == "normal":
        survival = _varied("ocean_survival", survival, v["ocean.cv_pct"], t, draws)
    elif form == "lognormal":
        variance, rho = math.log(1 + (v["ocean.cv_pct"] / 100) ** 2), v["ocean.autocorrelation"]
        anomaly = _anomaly(draws, rho, t, first_random_year(v))
        survival *= math.exp(anomaly * math.sqrt(variance) - variance / 2)
    elif form == "autocorrelated":
        series = v["ocean.series_pct"]
        steps = (t - first_random_year(v)) % len(series)
        start = int(draws.uniform(11, t - steps) * len(series))
        survival *= series[(start + steps) % len(series)] / (sum(series) / len(series))
    return min(survival, 1)


def _spared(v, stage, t, draws):
    chance, loss = (v[f"bad_years.{stage}_{name}_pct"] / 100 for name in ("chance", "loss"))
    if not draws:
        return 1 - chance * loss
    return 1 - loss * (NormalDist().cdf(draws.normal(STREAMS.index(f"bad_{stage}"), t)) < chance)


def _past_the_dams(v, t):
    """Smolts are followed down by every route, each lot with its own D, and adults up."""
    in_river, below, adults = [(1, 1)], [], 1
    for k in range(v["passage.dams"], 0, -1):
        reservoir, collection, transport, d, other_routes, trap, hauling = (
            value(v, f"dam{k}.{name}_pct", t) / 100
            for name in ("reservoir", "collection", "transport", "delayed", "other_routes",
                         "adult_trap", "adult_transport")
        )  # fmt: skip
        trucked = [(n * reservoir * collection * transport, worth * d) for n, worth in in_river]
        in_river = [
            (n * reservoir * (1 - collection) * other_routes, worth) for n, worth in in_river
        ]
        (below if v[f"dam{k}.release"] == "below_dams" else in_river).extend(trucked)
        adults *= trap * hauling
    return {
        "smolt_passage": sum(n * worth for n, worth in in_river + below),
        "smolts_counted": sum(n for n, _ in in_river + below),
        "adult_passage": adults,
    }


def rates(v, t, draws):
    """Without `draws`, every rate is its mean."""
    r, products = {}, _past_the_dams(v, t) if v["passage.dams"] else {}
    for name in STREAMS[:3]:
        mean = release(v, f"releases.{name}s", f"releases.{name}_years", t)
        r[name] = _varied(name, mean, v[f"releases.{name}_cv_pct"], t, draws, math.inf)
    for name in STREAMS[3:11]:
        key = f"{'harvest' if name in ('ocean', 'lower_river') else 'freshwater'}.{name}"
        mean = products.get(name, value(v, f"{key}_pct", t) / 100)
        r[name] = _varied(name, mean, v[f"{key}_cv_pct"], t, draws)
    r["smolts_counted"] = products.get("smolts_counted", r["smolt_passage"])
    if v["prespawn.model"] == "temperature":
        z = draws.normal(STREAMS.index("temperature"), t) if draws else 0
        degrees = value(v, "prespawn.temperature_c", t) + z * v["prespawn.temperature_sd_c"]
        odds = math.exp(v["prespawn.intercept"] + v["prespawn.slope"] * degrees)
        r["prespawn"] = 1 - odds / (1 + odds)
    for name in ("zone6_sport", "zone6_treaty", "terminal"):
        r[name] = value(v, f"harvest.{name}_pct", t) / 100
    r["prespawn"] *= _spared(v, "prespawn", t, draws)
    r["ocean_survival"] = _ocean_survival(v, t, draws) * _spared(v, "ocean", t, draws)
    return r | {"parr_spared": _spared(v, "parr", t, draws) * _about_the_curve(v, t, draws)}
