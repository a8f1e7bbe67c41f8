"""A scenario made from a fit must be that fit, though the two use different parameters."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from build_scripts.validation.tables import example
from popcycle_app import load, save
from popcycle_app.analysis.findings import examine
from popcycle_app.common.errors import InputError
from popcycle_app.common.paths import bundled
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.draws import draw_parameters
from popcycle_app.estimation.fitting.fit import chosen_fit
from popcycle_app.models.curves import CURVES
from popcycle_app.models.opening import open_scenario
from popcycle_app.models.solve import solve
from popcycle_app.models.stock_recruit.inputs import capacity_of
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.broods import fit_study
from popcycle_app.questions.study.scenarios import create_scenario
from tests import folders
from tests.tables.made_up import BROODS, HEADER, RECRUITS, SPAWNERS, YEARS, study_of, text

S, R = np.array(SPAWNERS, float), np.array(RECRUITS, float)


def made_up(curve, **fit):
    settings = {f"fit.{key}": value for key, value in {"curve": curve, **fit}.items()}
    return study_of([HEADER, *BROODS], settings)


def formula(fit, s):
    a, b = fit.productivity, fit.capacity or np.inf
    return {
        "ricker": a * s * np.exp(-s / b),
        "beverton_holt": s / (1 / a + s / b),
        "hockey_stick": np.minimum(a * s, b),
        "density_independent": a * s,
    }[fit.curve]


@pytest.mark.parametrize("curve", CURVES)
def test_the_stock_recruit_model_runs_the_fitted_curve(curve):
    study = made_up(curve)
    scenario = create_scenario(study, "stock_recruit").replace(
        {"setup.iterations": 1, "setup.years": 30, "harvest.rate_pct": 60}
    )
    series = solve(scenario).series
    assert np.ptp(series["spawners"]) > 100
    fit = chosen_fit(fit_study(study)[1], curve)
    assert series["recruits"] == approx(formula(fit, series["spawners"]))


@pytest.mark.parametrize("covariates", [[], ["marine_index"]])
@pytest.mark.parametrize("curve", list(CURVES)[:3])
def test_the_cohort_model_runs_the_fitted_curve(curve, covariates):
    study = example("tule_lewis").replace({"fit.curve": curve, "fit.covariates": covariates})
    broods, fits = fit_study(study)
    fit = chosen_fit(fits, curve)
    scenario = create_scenario(study, "cohort")
    series = solve(scenario.replace({"setup.iterations": 1, "variation.error": "none"})).series
    marine = np.nanmean(broods.counts.covariates["marine_index"][1]) ** sum(fit.coefficients)
    assert series["recruits"] == approx(formula(fit, series["spawners"]) * marine, rel=1e-4)


def test_a_scenario_carries_the_variation_the_last_spawners_and_its_origin():
    scenario = create_scenario(made_up("ricker"), "stock_recruit")
    draws = draw_parameters(
        "ricker", replace(fit_study(made_up("ricker"))[1][0].data, correlated=True)
    )
    assert scenario["variation.variance"] == approx(np.median(draws.variance), rel=1e-5)
    assert scenario["variation.autocorrelation"] == approx(np.median(draws.rho), abs=0.001)
    assert scenario["population.prior_spawners"] == tuple(SPAWNERS[:-7:-1])
    assert scenario["setup.first_year"] == YEARS[-1] + 1
    assert "Made up" in scenario["notes"] and "1990 to 2001" in scenario["notes"]
    assert "The table has no ages" in " ".join(scenario.notices)


def test_a_scenario_carries_the_ages():
    rows = [[y, s, 0.2 * r, 0.5 * r, 0.3 * r] for y, s, r in BROODS]
    scenario = create_scenario(study_of([["BY", "Esc", "r3", "r4", "r6"], *rows]), "stock_recruit")
    assert scenario["population.return_age_pct"] == approx((0, 20, 50, 0, 30, 0))


@pytest.mark.parametrize("curve", ["ricker", "beverton_holt"])
def test_a_saved_scenario_holds_the_ar1_draws_compactly(curve, tmp_path):
    save(create_scenario(made_up(curve), "stock_recruit"), path := tmp_path / "made.scenario")
    v, draws = (
        load(path),
        draw_parameters(curve, fit_study(made_up(curve, errors="ar1"))[1][0].data),
    )
    for held, drawn in (
        (v["recruitment.productivity"] * np.array(v["draws.productivity"]), np.exp(draws.log_a)),
        (capacity_of(v.values) * np.array(v["draws.capacity"]), np.exp(draws.log_b)),
        (v["variation.variance"] * np.array(v["draws.variance"]), draws.variance),
        (v["variation.autocorrelation"] + np.array(v["draws.autocorrelation"]), draws.rho),
    ):
        assert stats.ks_2samp(held, drawn).statistic < 0.06
    assert path.stat().st_size < 20_000


def test_the_draws_reach_the_runs():
    """Without other variation, an unfished hockey stick settles at the b that it drew."""
    scenario = create_scenario(made_up("hockey_stick"), "stock_recruit")
    steady = scenario.replace({"variation.variance": 0, "setup.iterations": 500})
    drawn = scenario["recruitment.equilibrium"] * np.sort(scenario["draws.capacity"])
    assert solve(steady).spread.endings == approx(drawn)
    assert np.ptp(solve(steady.replace({"draws.use": False})).spread.endings) == 0


def test_standard_errors_reach_the_runs():
    scenario = create_scenario(made_up("hockey_stick", carry_uncertainty=False), "stock_recruit")
    steady = scenario.replace({
        "variation.variance": 0, "setup.iterations": 4000, "uncertainty.draw_parameters": True,
        "uncertainty.capacity_sd": 0.2,
    })  # fmt: skip
    drawn = stats.norm(np.log(scenario["recruitment.equilibrium"]), 0.2)
    assert stats.kstest(np.log(solve(steady).spread.endings), drawn.cdf).pvalue > 0.01


def test_typed_numbers_replace_the_worked_out_ones():
    typed = {
        "variance": 0.9,
        "autocorrelation": 0,
        "harvest_pct": 0,
        "return_age_pct": [0, 100, 0, 0, 0, 0],
    }
    study = example("tule_lewis").replace({f"create.{k}": value for k, value in typed.items()})
    v = create_scenario(study, "stock_recruit")
    assert (v["variation.variance"], v["variation.autocorrelation"], v["harvest.rate_pct"]) == (
        0.9,
        0,
        0,
    )
    assert v["population.return_age_pct"] == (0, 100, 0, 0, 0, 0)
    assert (set(v["draws.variance"]), set(v["draws.autocorrelation"])) == ({1}, {0})


def test_a_saved_table_keeps_its_choice_and_a_new_one_carries_uncertainty():
    saved = open_study(folders.FROZEN / "format_1.popdata")
    assert not create_scenario(saved, "stock_recruit")["draws.productivity"]
    assert create_scenario(made_up("best"), "stock_recruit")["draws.productivity"]


@pytest.mark.parametrize("model", ["stock_recruit", "cohort"])
def test_the_command_saves_what_the_button_makes(model, answer, tmp_path):
    table = bundled("scenarios", "tables", "tule_lewis.popdata")
    record = answer("create", table, "--model", model, "--save", path := tmp_path / "L.scenario")
    assert load(path) == create_scenario(example("tule_lewis"), model)
    if model == "stock_recruit":
        risk = solve(load(path)).estimates["quasi_extinction_risk"].value
        assert record["curves"][0]["quasi_extinction_risk"] == risk
        assert {each["curve"] for each in record["curves"]} == {
            "averaged",
            "ricker",
            "beverton_holt",
        }


def test_the_command_will_not_save_over_a_table(saved, refusal):
    table = saved(text([HEADER, *BROODS]))
    assert ".scenario" in refusal("create", table, "--model", "stock_recruit", "--save", table)
    assert table.read_text("utf-8") == text([HEADER, *BROODS])


@pytest.mark.parametrize("model", ["stock_recruit", "cohort"])
def test_the_counts_stay_on_the_scenario_s_plots(model):
    broods = fit_study(example("tule_lewis"))[0]
    findings = examine(create_scenario(example("tule_lewis"), model), Control())
    counts = broods.spawners if model == "stock_recruit" else broods.cohorts.escapement
    for view in (findings.stochastic[0], findings.deterministic[0]):
        [observed] = [trace for trace in view.chart.traces if trace.name == "Observed"]
        assert observed.y == approx(counts[np.isfinite(counts)], rel=1e-5)
        assert observed.x[-1] + 1 == findings.result.series["year"][0]


def test_the_gamma_error_has_the_mean_and_variance_of_observed_over_predicted():
    study = example("tule_lewis").replace({"fit.curve": "ricker"})
    broods, fits = fit_study(study)
    ratio = (broods.recruits / formula(fits[0], broods.spawners))[:26]
    scenario = create_scenario(study, "cohort")
    error = stats.gamma(scenario["variation.error_shape"], scale=scenario["variation.error_scale"])
    assert error.stats() == approx((ratio.mean(), ratio.var(ddof=1)), rel=1e-4)


def test_an_undetermined_curve():
    study = study_of([HEADER, *([y, s, 9000 - s // 10] for y, s, _ in BROODS)])
    carried = create_scenario(study.replace({"fit.curve": "beverton_holt"}), "stock_recruit")
    assert "do not determine its productivity, so the prior" in carried["notes"]
    study = study.replace({"fit.carry_uncertainty": False})
    with pytest.raises(InputError, match="do not determine the Beverton-Holt productivity"):
        create_scenario(study.replace({"fit.curve": "beverton_holt"}), "stock_recruit")
    scenario = create_scenario(study.replace({"fit.curve": "hockey_stick"}), "stock_recruit")
    lowest = stats.gmean(9000 - S // 10) / S.min()
    assert scenario["recruitment.productivity"] == float(f"{lowest:.6g}")
    assert "the lowest that fits best" in scenario["notes"]


def test_a_cohort_scenario_needs_fishing_rates():
    with pytest.raises(InputError, match="needs fishing rates by age"):
        create_scenario(made_up("ricker"), "cohort")


@pytest.mark.parametrize("name", ["tule_coweeman", "tule_grays", "tule_lewis"])
def test_the_cohort_examples_are_made_from_the_tables(name):
    shipped = open_scenario(bundled("scenarios", "cohort", f"{name}.scenario"))
    study = example(name).replace({"fit.curve": shipped["recruitment.curve"]})
    made = create_scenario(study, "cohort")
    for key, value in shipped.values.items():  # a minimum's last figures vary with the machine
        if not key.startswith("observed."):  # left out, so that older versions can open them
            assert made[key] == (approx(value, rel=1e-4) if isinstance(value, float) else value), (
                key
            )
