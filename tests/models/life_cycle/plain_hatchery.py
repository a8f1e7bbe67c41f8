"""Broodstock, the weir, Ford's fitness and the guidelines, as docs/hatchery.md words them."""

import math

from tests.models.life_cycle.plain_rates import release, value


def has_program(v):
    return v["hatchery.program"] != "none"


def broodstock(v, t, natural, program):
    """Step 3a, from the natural-origin and program adults at the trap."""
    each = v["hatchery.holding_pct"] / 100 * v["reproduction.female_pct"] / 100
    each *= v["hatchery.fecundity"] * v["hatchery.egg_to_smolt_pct"] / 100
    target = release(v, "hatchery.smolts", "hatchery.years", t)
    need = target / each if has_program(v) and each else 0
    pnob = value(v, "hatchery.pnob_pct", t) / 100 if v["hatchery.program"] == "integrated" else 0
    homed = v["hatchery.homing_pct"] / 100 * program
    nob = min(pnob * need, v["hatchery.max_take_pct"] / 100 * natural)
    hob = min(need - nob, homed)
    if v["hatchery.shortfall"] == "shrink" and pnob > 0:
        hob = min(hob, nob * (1 - pnob) / pnob)
    imports = need - nob - hob if t <= v["hatchery.import_years"] else 0
    return {
        "brood_needed": need, "natural_brood": nob, "hatchery_brood": hob,
        "imported_brood": imports, "program_smolts": (nob + hob + imports) * each,
        "hatchery_surplus": homed - hob,
    }  # fmt: skip


def removed(v, t, wild, marked_strays, every, prespawn):
    """Step 3b. `every` counts the hatchery-origin adults of all kinds."""
    goal, least = v["hatchery.phos_goal_pct"] / 100, v["hatchery.minimum_spawners"]
    if goal == 1 or (least and not prespawn):
        return 0
    limits = (
        value(v, "hatchery.weir_pct", t) / 100 * marked_strays,
        every - wild * goal / (1 - goal),
        wild + every - (least and least / prespawn),
    )
    return max(0, min(limits))


def mean_trait(parents, otherwise=0):
    """Of pairs of a weight and a trait."""
    total = sum(weight for weight, _ in parents)
    return sum(weight * trait for weight, trait in parents) / total if total else otherwise


def _spread(v):
    return v["fitness.trait_variance"] + v["fitness.selection_variance"]


def selected(v, place, parents, last_year):
    """The trait of a brood reared in this place."""
    if (mean := mean_trait(parents, None)) is None:
        return last_year
    kept = 1 - v["fitness.heritability"] * v["fitness.trait_variance"] / _spread(v)
    return v[f"fitness.{place}_optimum"] + kept * (mean - v[f"fitness.{place}_optimum"])


def fitness(v, trait):
    if v["fitness.model"] == "none":
        return 1
    distance = trait - v["fitness.natural_optimum"]
    return max(v["fitness.floor"], math.exp(-(distance**2) / (2 * _spread(v))))


def ratios(y):
    def ratio(part, whole):
        return part / whole if whole else math.nan

    effective = y["effective_hatchery_spawners"]
    q = ratio(effective, y["natural_spawners"] + effective)
    pnob = ratio(y["natural_brood"], _brood(y))
    phos = ratio(y["hatchery_spawners"], y["natural_spawners"] + y["hatchery_spawners"])
    return {"phos": phos, "phos_effective": q, "pnob": pnob, "pni": ratio(pnob, pnob + q)}


def _brood(y):
    return y["natural_brood"] + y["hatchery_brood"] + y["imported_brood"]


def ending_mean(v, years, key):
    known = [y[key] for y in years[-v["setup.ending_years"] :] if not math.isnan(y[key])]
    return sum(known) / len(known) if known else None


def _meets_guideline(v, years):
    integrated, kind = v["hatchery.program"] == "integrated", v["hatchery.population_class"]
    phos, pni = ending_mean(v, years, "phos"), ending_mean(v, years, "pni")
    least = {"primary": 0.67, "contributing": 0.5}.get(kind)
    least = least if v["hatchery.least_pni"] == "auto" else v["hatchery.least_pni"]
    if phos is None or (integrated and None not in (least, pni) and pni <= least):
        return False
    if v["hatchery.most_phos_pct"] != "auto":
        return phos < v["hatchery.most_phos_pct"] / 100
    if kind == "stabilizing":
        return phos <= (0 if math.isnan(years[0]["phos"]) else years[0]["phos"]) + 1e-12
    return phos < (0.3 if integrated else {"primary": 0.05, "contributing": 0.1}[kind])


def scores(v, years):
    if not has_program(v):
        return {}
    short = [_brood(y) < y["brood_needed"] * (1 - 1e-9) for y in years]
    return {
        "meets_guideline": _meets_guideline(v, years),
        "years_short_of_brood": sum(short) / len(years),
    }
