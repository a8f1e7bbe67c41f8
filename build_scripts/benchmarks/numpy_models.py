"""Each model in vectorized NumPy, as a careful user would write it, to time the kernels against.

Each covers the options that its benchmark scenario uses, skips what is switched off, and gathers
the same statistics as the kernel. The benchmark checks that the two agree.
"""

import numpy as np

from popcycle_app.common.views import Array
from popcycle_app.scenario.scenario import Scenario


def _lowest_means(spawners: Array, length: int) -> Array:
    """The lowest generation mean so far, by year of its end."""
    level = spawners[length - 1 :].copy()
    for lag in range(1, length):
        level += spawners[length - 1 - lag : -lag]
    level /= length
    for year in range(1, len(level)):
        np.minimum(level[year], level[year - 1], out=level[year])
    return level


def life_cycle(s: Scenario) -> dict[str, float]:
    """Beverton-Holt with releases, and normal variation in ocean survival alone."""
    rng, years, n = np.random.default_rng(1), s["setup.years"], s["setup.iterations"]

    def rate(key: str) -> float:
        return float(s[f"{key}_pct"] / 100)

    down = rate("freshwater.smolt_passage") * rate("freshwater.smolt_mainstem")
    up = rate("freshwater.adult_passage") * (1 - rate("harvest.lower_river"))
    up *= 1 - rate("harvest.terminal")
    ocean, cv, prespawn = rate("ocean.survival"), rate("ocean.cv"), rate("freshwater.prespawn")
    most, capacity = rate("reproduction.max_survival"), s["reproduction.capacity"]
    eggs_each = rate("reproduction.female") * s["reproduction.fecundity"]
    escaping = 1 - np.minimum(rate("harvest.ocean") * np.array(s["harvest.ocean_age_scalars"]), 1)
    parr, due, spawners = np.zeros((4, n)), np.zeros((4, n)), np.empty((years, n))
    for t in range(1, years + 1):
        survival = down * np.clip(rng.normal(ocean, ocean * cv, n), 0, 1)
        for age, share in enumerate(s["ages.smolt_age_pct"], 1):
            if not share:
                continue
            smolts = parr[(t - age) % 4] * (rate("freshwater.parr_to_smolt") * share / 100)
            if age == 2 and t <= s["releases.smolt_years"]:
                smolts += s["releases.smolts"] * s["releases.smolt_fitness"]
            smolts *= survival
            for at_sea, part in enumerate(s["ages.ocean_age_pct"]):
                if part:
                    due[(t + at_sea) % 4] += smolts * (
                        part / 100 * escaping[min(max(age + at_sea, 2), 6) - 2]
                    )
        returned = due[t % 4] * (up * prespawn)
        due[t % 4] = 0
        released = s["releases.adults"] * prespawn * (t <= s["releases.adult_years"])
        spawners[t - 1] = returned + released
        fry = (returned + released * s["releases.adult_fitness"]) * (eggs_each * most)
        parr[t % 4] = fry / (1 + fry / capacity)
    low = _lowest_means(spawners[s["setup.risk_start_year"] - 4 :], 4)
    ending = spawners[-s["setup.ending_years"] :].mean(axis=0)
    return {
        "mean_spawners": spawners.mean(axis=0).mean(),
        "years_below_concern": (spawners < s["setup.concern_threshold"]).mean(axis=0).mean(),
        "years_above_large_run": (spawners > s["setup.large_run_threshold"]).mean(axis=0).mean(),
        "ending_above_recovery": (ending > s["setup.recovery_threshold"]).mean(),
        "quasi_extinction_risk": (low < s["setup.quasi_extinction_threshold"]).mean(axis=1)[-1],
    }


def stock_recruit(s: Scenario) -> dict[str, float]:
    """Beverton-Holt by the equations, with tiers on the hatchery forecast."""
    rng, years, n = np.random.default_rng(1), s["setup.years"], s["setup.iterations"]
    shares = np.array(s["population.return_age_pct"]) / 100
    a, unfished = s["recruitment.productivity"], s["recruitment.equilibrium"]
    rho, r = s["variation.autocorrelation"], s["variation.hatchery_correlation"]
    rates, steepness = np.array(s["harvest.rates_pct"]) / 100, np.log(0.05)
    steepness /= s["recruitment.depensation_threshold"] - 1
    wild, hatchery, spawners = np.zeros((8, n)), np.zeros((8, n)), np.empty((7 + years, n))
    h, w, wild_catch, hatchery_catch = (np.zeros(n) for _ in range(4))
    in_tier = np.zeros(len(rates))
    for t in range(-6, years + 1):
        d = np.sqrt(s["variation.variance"] * (1 if t == -6 else 1 - rho**2))
        z = rng.standard_normal(n)
        h = rho * h + d * z
        w = rho * w + d * r * z + d * np.sqrt(1 - r * r) * rng.standard_normal(n)
        if t < 1:
            parents = np.full(n, s["population.prior_spawners"][min(-t, 5)])
        else:
            ages = [(shares[age - 2], (t - age) % 8) for age in range(3, 8) if shares[age - 2]]
            adults = sum(share * wild[brood] for share, brood in ages)
            run = sum(share * hatchery[brood] for share, brood in ages)
            error = rng.normal(1, s["harvest.forecast_cv_pct"] / 100, n)
            forecast = run * (1 - s["harvest.ocean_rate_pct"] / 100) * error
            tier = sum((forecast >= level).view(np.int8) for level in s["harvest.breaks"])
            in_tier += np.bincount(tier, minlength=len(rates))
            rate = rates[tier] * rng.normal(1, s["harvest.implementation_cv_pct"] / 100, n)
            rate = np.clip(rate, 0, s["harvest.max_rate_pct"] / 100)
            wild_catch += adults * rate
            hatchery_catch += run * rate
            parents = (adults + shares[0] * wild[(t - 2) % 8]) * (1 - rate)
            parents = np.minimum(parents, s["recruitment.max_spawners"])
        spawners[t + 6] = parents
        recruits = a * parents / (1 + parents * ((a - 1) / unfished)) * np.exp(w)
        recruits = np.minimum(recruits, s["recruitment.max_recruits"])
        recruits *= 1 - np.exp(parents * steepness)
        wild[t % 8] = recruits * (parents >= s["recruitment.failure_threshold"])
        hatchery[t % 8] = s["hatchery.releases"] * s["hatchery.survival_pct"] / 100 * np.exp(h)
    threshold, future = s["setup.quasi_extinction_threshold"], spawners[7:]
    risk = (_lowest_means(spawners[4:], 4) < threshold).mean(axis=1)
    return {
        "mean_spawners": future.mean(axis=0).mean(),
        "quasi_extinction_risk": risk[-1],
        "short_term_risk": risk[s["setup.short_term_years"] - 1],
        "years_below_threshold": (future < threshold).mean(axis=0).mean(),
        "years_above_recovery": (future > s["setup.recovery_threshold"]).mean(axis=0).mean(),
        "wild_harvest": wild_catch.mean() / years,
        "hatchery_harvest": hatchery_catch.mean() / years,
    }


def cohort(s: Scenario) -> dict[str, float]:
    """Ricker with gamma recruitment and management error; finished iterations leave the search."""
    rng, years, n = np.random.default_rng(1), s["setup.years"], s["setup.iterations"]
    dies, m, sea, river = (
        np.array(s[f"{key}_pct"])[:, None] / 100
        for key in (
            "population.natural_mortality", "population.maturation", "harvest.preterminal",
            "harvest.terminal",
        )
    )  # fmt: skip
    aeq = m.copy()
    for age in (2, 1, 0):
        aeq[age] += (1 - m[age]) * (1 - dies[age + 2]) * aeq[age + 1]

    def fished(fish: Array, scale: Array) -> tuple[Array, Array, Array]:
        preterminal = fish * np.minimum(1, scale * sea)
        left = fish - preterminal
        mature = left * m
        terminal = mature * np.minimum(1, scale * river)
        escaped = mature - terminal
        return aeq * preterminal + terminal, escaped * (escaped >= 1), left - mature

    fish = np.repeat(np.array(s["population.start"])[:, None], n, axis=1)
    catches, escaped = np.empty((years, 4, n)), np.empty((years, 4, n))
    for t in range(years):
        fish *= 1 - dies
        error = rng.gamma(s["harvest.error_shape"], s["harvest.error_scale"], n)
        target = s["harvest.rate_pct"] / 100 * error
        target[target >= 1] = 0.99
        scale, last, searching = 1.0 * (target > 0), np.zeros(n), np.arange(n)
        for _ in range(100):
            by_age = fished(fish[1:].take(searching, axis=1), scale[searching])
            catch = by_age[0].sum(axis=0)
            total = catch + by_age[1].sum(axis=0)
            wanted = target[searching] * total
            off = np.abs(catch - wanted) > s["setup.tolerance_pct"] / 100 * wanted
            off &= (total >= 1) & (catch != 0) & (catch != last)
            searching, last = searching[off], catch[off]
            if not len(searching):
                break
            scale[searching] *= wanted[off] / last
        catches[t], escaped[t], left = fished(fish[1:], scale)
        parents = escaped[t, 1:].sum(axis=0)
        recruits = s["recruitment.productivity"] * parents
        recruits *= np.exp(-parents / s["recruitment.capacity"])
        recruits *= rng.gamma(s["variation.error_shape"], s["variation.error_scale"], n)
        fish[2:], fish[1] = left[:3], fish[0]
        fish[0] = recruits / ((1 - dies[0]) * (1 - dies[1]) * aeq[0])
    spawners, catch = escaped.sum(axis=1), catches.sum(axis=1)
    brood_catch, brood_escaped = (
        sum(by_age[age : years - 3 + age, age] for age in range(4)) for by_age in (catches, escaped)
    )
    ending = np.exp(np.log(np.maximum(spawners[-s["setup.ending_years"] :], 1)).mean(axis=0))
    return {
        "mean_spawners": spawners.mean(axis=0).mean(),
        "years_below_lower": (spawners < s["setup.lower_threshold"]).mean(axis=0).mean(),
        "runs_above_upper": (ending > s["setup.upper_threshold"]).mean(),
        "mean_catch": catch.mean(),
        "calendar_rate_pct": 100 * (catch / (catch + spawners + 1e-300)).mean(),
        "brood_rate_pct": 100 * np.mean(brood_catch / (brood_catch + brood_escaped + 1e-300)),
    }
