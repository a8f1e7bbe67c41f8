"""Scenarios with every input drawn at random from a lifelike range."""

import random
import re

from popcycle_app.models.life_cycle.inputs.schema import SCHEDULES
from popcycle_app.models.life_cycle.inputs.steps import INPUTS
from popcycle_app.models.registry import SCHEMAS
from popcycle_app.scenario.inputs import Choice, Switch

ITERATIONS = 5
_ABOUT_THE_CURVE = "reproduction.cv_pct"
_LEFT_ALONE = re.compile(
    r"rebuild|uncertain|basin.draw|setup.prior_broods|population\d|dam\d|prespawn"
)
_OF_THE_RIVER = re.compile(r"dam\d|fry|subyearlings|prespawn|kelts")


class _Dice(random.Random):
    def maybe(self, low, high):
        return self.uniform(low, high) if self.random() < 0.6 else 0

    def several(self, count, low, high):
        return [self.uniform(low, high) for _ in range(count)]

    def shares(self, count):
        weights = [self.maybe(0.1, 1) for _ in range(count)]
        weights[self.randrange(count)] += 0.3
        total = self.uniform(99.6, 100.4)
        return [min(total * w / sum(weights), 100) for w in weights]


def _hatchery(d):
    u = d.uniform
    program = {
        "smolts": u(1e4, 3e5), "years": d.choice([1000, d.randint(0, 25)]),
        "prior_smolts": d.maybe(1e3, 2e5), "import_years": d.randint(0, 8),
        "holding_pct": u(60, 100), "fecundity": u(2000, 6000), "egg_to_smolt_pct": u(40, 95),
        "smolt_age": d.randint(1, 2), "relative_survival": u(0.05, 1.2),
        "pnob_pct": d.choice([0, 100, *d.several(4, 5, 95)]), "max_take_pct": u(0, 70),
        "homing_pct": u(30, 99), "relative_success": u(0.2, 1.2), "weir_pct": d.maybe(20, 100),
        "phos_goal_pct": d.choice([0, 100, *d.several(3, 2, 60)]),
        "minimum_spawners": d.maybe(50, 1500), "least_pni": d.choice(["auto", u(0.1, 0.9)]),
        "most_phos_pct": d.choice(["auto", u(5, 80)]),
    }  # fmt: skip
    fitness = {
        "natural_optimum": u(95, 105), "hatchery_optimum": u(70, 90), "natural_start": u(90, 105),
        "hatchery_start": u(80, 100), "trait_variance": u(2, 30), "selection_variance": u(30, 200),
        "heritability": u(0, 1), "floor": d.maybe(0.3, 0.9), "loss_pct": d.shares(3),
    }  # fmt: skip
    return {
        **{f"hatchery.{key}": value for key, value in program.items()},
        **{f"fitness.{key}": value for key, value in fitness.items()},
        "harvest.marked_pct": d.choice([0, 100, *d.several(2, 10, 90)]),
        "harvest.release_mortality_pct": d.maybe(1, 60),
    }


def _life_cycle(d):
    """Each schedule's values come from further draws of its own input."""
    values, first = _plain_life_cycle(d), d.choice([1, 2027])
    others, chance = [_plain_life_cycle(d) for _ in range(4)], d.choice([0, 0.1, 0.5])
    for item in SCHEDULES:
        if not _OF_THE_RIVER.match(item.of.key) and d.random() < chance:
            values[item.key] = _schedule(d, first, [each[item.of.key] for each in others])
    return values | {
        "setup.first_year": first, "setup.whole_fish": False, _ABOUT_THE_CURVE: d.maybe(10, 90),
        "setup.prior_broods_vary": d.random() < 0.5,
        "ages.prior_parr": [d.maybe(1e3, 5e4) for _ in range(6)],
    } | (_river(d, first, chance) if d.random() < 0.6 else {})  # fmt: skip


def _plain_river(d):
    u = d.uniform
    values = {
        "passage.dams": d.randint(0, 3), "prespawn.model": d.choice(["fixed", "temperature"]),
        "prespawn.temperature_c": u(12, 21), "prespawn.temperature_sd_c": d.maybe(0.2, 3),
        "prespawn.intercept": u(-11, -8), "prespawn.slope": u(0.3, 0.4),
        "kelts.survival_pct": d.maybe(5, 60), "kelts.passage_pct": u(30, 100),
        "kelts.fecundity_ratio": u(0.5, 2),
    }  # fmt: skip
    for dam in ("dam1", "dam2", "dam3"):
        for name in ("reservoir", "transport", "delayed", "adult_trap", "adult_transport"):
            values[f"{dam}.{name}_pct"] = u(88, 100)
        values[f"{dam}.collection_pct"] = u(50, 100)
        values[f"{dam}.other_routes_pct"] = d.maybe(40, 95)
        values[f"{dam}.release"] = d.choice(["below_dams", "next_reservoir"])
    for kind in ("fry", "subyearlings"):
        values |= {
            f"{kind}.share_pct": d.maybe(2, 45), f"{kind}.passage_pct": u(10, 70),
            f"{kind}.survival_pct": u(5, 40), f"{kind}.smolt_age": d.randint(1, 2),
        }  # fmt: skip
    return values


def _river(d, first, chance):
    """Dams, early migrants, warm water and kelts."""
    values, others = _plain_river(d), [_plain_river(d) for _ in range(4)]
    for item in SCHEDULES:
        if _OF_THE_RIVER.match(item.of.key) and d.random() < chance:
            values[item.key] = _schedule(d, first, [each[item.of.key] for each in others])
    return values


def _schedule(d, first, values):
    years = sorted(d.sample(range(first - 4, first + 32), d.randint(1, 4)))
    return [[year, value] for year, value in zip(years, values, strict=False)]


def _plain_life_cycle(d):
    u = d.uniform
    values = {
        item.key: d.maybe(5, 60)
        for item in INPUTS
        if "cv_pct" in item.key and item.key != _ABOUT_THE_CURVE
    }
    for stage, most in (("adult", 1000), ("egg", 1e6), ("smolt", 1e5)):
        values[f"releases.{stage}s"] = d.maybe(0, most)
        values[f"releases.{stage}_years"] = d.randint(0, 15)
        values[f"releases.{stage}_fitness"] = u(0.2, 1.2)
    for name in (
        "parr_to_smolt",
        "smolt_passage",
        "smolt_mainstem",
        "per_dam",
        "adult_passage",
        "prespawn",
    ):
        values[f"freshwater.{name}_pct"] = u(75, 100)
    for name in ("ocean", "lower_river", "zone6_sport", "zone6_treaty", "terminal"):
        values[f"harvest.{name}_pct"] = d.maybe(0, 40 if name == "ocean" else 10)
    for name in ("concern", "recovery", "large_run", "quasi_extinction"):
        values[f"setup.{name}_threshold"] = u(10, 600)
    for stage in ("parr", "ocean", "prespawn"):
        values[f"bad_years.{stage}_chance_pct"] = d.maybe(2, 40)
        values[f"bad_years.{stage}_loss_pct"] = d.choice([100, *d.several(5, 5, 80)])
    scalars = d.several(5, 0, 3)
    alike, odd = scalars[:1] * 5, d.randrange(5)
    return values | _hatchery(d) | {
        "ocean.autocorrelation": d.maybe(-0.9, 0.95),
        "setup.ending_years": d.randint(1, 12), "setup.risk_start_year": d.randint(1, 12),
        "competition.trout_parr": d.maybe(1e4, 1e5), "competition.trout_adults": u(0, 1e4),
        "competition.strength_pct": u(0, 80), "habitat.condition_pct": u(30, 200),
        "habitat.years_to_reach": d.choice([0, 1, 7, 50]), "depensation.threshold": u(50, 800),
        "reproduction.female_pct": u(35, 65), "reproduction.fecundity": u(2000, 6000),
        "reproduction.max_survival_pct": u(3, 12), "reproduction.average_survival_pct": u(1, 4),
        "reproduction.capacity": u(2e4, 2e5), "ages.prior_spawners": d.several(6, 0, 900),
        "ages.smolt_age_pct": d.shares(4),
        "ages.ocean_age_pct": d.shares(d.randint(4, 5)),
        "freshwater.mainstem_dams": d.randint(0, 3), "ocean.survival_pct": u(2, 10),
        "ocean.series_pct": d.several(d.randint(1, 9), 0.5, 15),
        "harvest.ocean_age_scalars": d.choice([scalars, alike, [*alike[:odd], 3, *alike[odd:4]]]),
    }  # fmt: skip


def _stock_recruit(d):
    u, rule = d.uniform, d.choice(list(SCHEMAS["stock_recruit"].by_key["harvest.rule"].options))
    breaks = sorted(d.several(d.randint(1, 4), 100, 2000))
    return {
        "setup.quasi_extinction_threshold": u(20, 400), "setup.critical_threshold": u(20, 400),
        "setup.recovery_threshold": u(200, 900), "setup.short_term_years": d.randint(1, 20),
        "population.prior_spawners": d.several(6, 20, 1200),
        "population.return_age_pct": d.shares(6),
        "recruitment.productivity": u(1.1, 5), "recruitment.equilibrium": u(400, 2000),
        "recruitment.max_spawners": d.maybe(500, 3000),
        "recruitment.max_recruits": d.maybe(800, 4000),
        "recruitment.depensation_threshold": d.maybe(2, 400),
        "recruitment.failure_threshold": d.maybe(0, 100), "recruitment.trend_pct": d.maybe(-3, 3),
        "recruitment.trend_years": d.randint(0, 30),
        "recruitment.improvement_pct": d.maybe(-30, 50),
        "variation.variance": u(0.05, 2), "variation.autocorrelation": u(-0.9, 0.9),
        "variation.hatchery_correlation": u(-1, 1), "hatchery.releases": u(1e5, 5e5),
        "hatchery.survival_pct": u(0.1, 0.5), "hatchery.stray_pct": d.maybe(0, 20),
        "hatchery.stray_fitness": u(0, 1), "harvest.rule": rule, "harvest.rate_pct": u(0, 70),
        "harvest.breaks": breaks,
        "harvest.rates_pct": d.several(len(breaks) + (rule == "tiers"), 0, 70),
        "harvest.minimum_stock": u(100, 300), "harvest.msy_spawners": u(350, 600),
        "harvest.critical_rate_pct": u(0, 10), "harvest.low_rate_pct": u(10, 30),
        "harvest.normal_rate_pct": u(30, 70),
        "harvest.seeding_breaks_pct": sorted(d.several(2, 10, 90)),
        "harvest.residual_breaks": sorted(d.several(3, -1, 1)),
        "harvest.matrix_rates_pct": [d.several(4, 0, 60) for _ in range(3)],
        "harvest.ocean_rate_pct": u(0, 40), "harvest.forecast_cv_pct": d.maybe(10, 100),
        "harvest.implementation_cv_pct": d.maybe(5, 80), "harvest.max_rate_pct": u(40, 100),
    }  # fmt: skip


def _cohort(d):
    u, values = d.uniform, {}
    for name in ("marine", "flow"):
        covariate = {
            "coefficient": u(-0.4, 0.6), "centre": d.maybe(-0.3, 1), "mean": u(0.7, 2),
            "cv_pct": d.maybe(10, 70), "autocorrelation": u(-0.4, 0.8), "start": d.maybe(0.5, 2),
            "trend_pct": u(-3, 3), "step": u(-0.05, 0.05), "amplitude": u(1, 3),
            "period": u(3, 20), "phase": u(0, 10),
        }  # fmt: skip
        values |= {f"{name}.{key}": value for key, value in covariate.items()}
    return values | {
        "setup.lower_threshold": u(100, 600), "setup.upper_threshold": u(200, 1200),
        "setup.ending_years": d.randint(1, 8), "setup.quasi_extinction_threshold": u(20, 150),
        "setup.tolerance_pct": d.choice([0.01, 0.1, 2]),
        "population.start": [u(0.2, 2) * n for n in (8000, 4000, 2000, 700, 250)],
        "population.natural_mortality_pct": d.several(5, 5, 50),
        "population.maturation_pct": [u(0, 10), u(10, 40), u(50, 90), u(90, 100)],
        "recruitment.productivity": u(2, 8), "recruitment.capacity": u(800, 3000),
        "recruitment.depensation_threshold": u(200, 900),
        "recruitment.depensation_share_pct": d.maybe(0, 90),
        "variation.error_shape": u(0.7, 4), "variation.error_scale": u(0.3, 1),
        "variation.variance": u(0.1, 1), "variation.autocorrelation": u(-0.5, 0.8),
        "variation.smolt_alpha": u(3, 9), "variation.smolt_beta": u(0.5, 2),
        "harvest.rate_pct": d.choice([0, u(5, 40), u(5, 40), u(40, 80)]),
        "harvest.preterminal_pct": d.several(4, 0, 35), "harvest.terminal_pct": d.several(4, 2, 40),
        "harvest.error_shape": u(8, 11), "harvest.error_scale": u(0.08, 0.12),
        "harvest.breakpoint": u(300, 1500), "harvest.low_rate_pct": d.maybe(2, 20),
    }  # fmt: skip


def _drawn_late(item):
    """These are drawn last, so that a seed's case does not depend on where they are declared."""
    late = ["hatchery.program", "fitness.model", "_selective", "hatchery.release_site"]
    late += ["hatchery.shortfall", "setup.natural_only", "hatchery.population_class"]
    return next((place for place, end in enumerate(late, 1) if item.key.endswith(end)), 0)


def random_scenario(model, seed):
    dice, schema = _Dice(seed), SCHEMAS[model]
    values = {
        item.key: dice.choice(list(getattr(item, "options", (False, True))))
        for item in sorted(schema.model_inputs, key=_drawn_late)
        if isinstance(item, Choice | Switch) and not _LEFT_ALONE.match(item.key)
    }
    values |= {
        "setup.years": dice.randint(4, 30),
        "setup.iterations": ITERATIONS,
        "setup.seed": seed,
    }
    own = {"life_cycle": _life_cycle, "stock_recruit": _stock_recruit, "cohort": _cohort}[model]
    return schema.new(values | own(dice))
