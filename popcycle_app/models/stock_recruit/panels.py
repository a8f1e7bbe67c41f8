"""Where the stock-recruit inputs are."""

from popcycle_app.common.views import View
from popcycle_app.models.shared import DESCRIPTION_PANEL
from popcycle_app.models.stock_recruit.views import rule_chart
from popcycle_app.models.stock_recruit.words import about_the_average
from popcycle_app.scenario.inputs import when
from popcycle_app.scenario.layout import Matrix, Panel, Picture, Remark, Row, Steps

_RULE = (
    "harvest.rule", "harvest.rate_pct",
    Steps("harvest.breaks", "harvest.rates_pct", when("harvest.rule", "tiers")),
    "harvest.minimum_stock", "harvest.msy_spawners", "harvest.critical_rate_pct",
    "harvest.low_rate_pct", "harvest.normal_rate_pct",
    Matrix("harvest.seeding_breaks_pct", "harvest.residual_breaks", "harvest.matrix_rates_pct"),
    Picture(lambda v: View("Harvest rule", rule_chart(v))),
)  # fmt: skip
_CURVE = tuple(f"recruitment.{key}" for key in ("curve", "productivity", "equilibrium", "capacity"))
_AVERAGE = Remark(about_the_average)
SUMMARY = (
    Panel("Calculation", ("setup.method",)),
    Panel("Things we might manage", _RULE, hide_unused=True),
    Panel(
        "Things beyond our control",
        (*_CURVE, "variation.variance", "variation.autocorrelation", "draws.use", _AVERAGE),
    ),
)
DETAILS = (
    Panel("Harvest rule", _RULE, hide_unused=True),
    Panel("Forecasts and fishing", (
        "harvest.index", "harvest.ocean_rate_pct", "harvest.forecast_cv_pct",
        "harvest.implementation_cv_pct", "harvest.max_rate_pct", "harvest.northern_rate_pct",
    )),
    Panel("Recruitment", (
        *_CURVE, "recruitment.max_spawners", "recruitment.max_recruits",
        "recruitment.depensation_threshold", "recruitment.failure_threshold",
        Row("Trend (% a year), for years", ("recruitment.trend_pct", "recruitment.trend_years")),
        "recruitment.improvement_pct",
    )),
    Panel("Population", ("population.prior_spawners", "population.return_age_pct")),
    Panel("Variation", (
        "variation.variance", "variation.autocorrelation", "variation.hatchery_correlation",
        "variation.slow_variance", "variation.slow_autocorrelation", "variation.escapement_sd",
    )),
    Panel("Uncertainty in the curve", (
        "draws.use", _AVERAGE, "draws.from_present", "observed.after_harvest",
        "uncertainty.draw_parameters",
        "uncertainty.productivity_sd", "uncertainty.capacity_sd", "uncertainty.correlation",
    ), hide_unused=True),
    Panel("Model setup", (
        "setup.method",
        Row("Years, iterations, seed", ("setup.years", "setup.iterations", "setup.seed")),
        "setup.first_year", "setup.short_term_years", "setup.quasi_extinction_threshold",
        "setup.critical_threshold", "setup.recovery_threshold", "setup.risk_definition",
    )),
    Panel("Hatchery", (
        "hatchery.releases", "hatchery.survival_pct", "hatchery.stray_pct",
        "hatchery.stray_fitness",
    )),
    DESCRIPTION_PANEL,
)  # fmt: skip
