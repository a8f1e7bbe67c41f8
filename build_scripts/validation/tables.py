"""Reconstruction, fits and escapement goals from the example tables, beside the printed figures."""

import csv
from pathlib import Path

import numpy as np

from build_scripts.validation.figures import Figure, Section
from build_scripts.validation.published_periods import published_tests
from popcycle_app.common.paths import bundled
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting import escapement_goal
from popcycle_app.estimation.fitting.hatchery_spawners import random_refits, refitted
from popcycle_app.estimation.fitting.observations import Observations
from popcycle_app.models.curves import CURVES
from popcycle_app.questions.opening import open_study
from popcycle_app.questions.study.broods import (
    adult_broods,
    fit_study,
    reconstruct,
    without_covariates,
)
from popcycle_app.questions.study.reading import sheet_of, with_role
from popcycle_app.questions.study_schema import SUFFIX
from popcycle_app.scenario.scenario import Scenario
from popcycle_app.tables.reading.roles import find_column

# Ford et al. (2007), Tables 6 and 7.
_TULE_RECRUITS = Path(__file__).parent / "published" / "published_tule_recruits.csv"
_PAIR = ("ricker", "beverton_holt")


def example(name: str) -> Scenario:
    return open_study(bundled("scenarios", "tables", name + SUFFIX))


def _steelhead(first: int, last: int, *, smolts: bool = False) -> Scenario:
    study = example("snake_steelhead").replace({"fit.first_year": first, "fit.last_year": last})
    if smolts:
        return with_role(study, find_column(sheet_of(study).names, "smolts"), "recruits")
    return study


def _smolts_as_adults(survival_pct: float) -> Observations:
    study = _steelhead(1962, 1974).replace(
        {"goal.source": "smolts", "goal.survival_pct": survival_pct}
    )
    return without_covariates(study, adult_broods(study))


def cohort_reconstruction() -> Section:
    with _TULE_RECRUITS.open(encoding="utf-8") as file:
        printed = [row for row in csv.DictReader(file) if int(row["brood_year"]) <= 2000]
    figures = []
    for population in ("Coweeman", "Grays", "Lewis"):
        broods = reconstruct(example(f"tule_{population.lower()}"))
        rows = {int(r["brood_year"]): r for r in printed if r["population"] == population.lower()}
        for label, key, values, within, exception in (
            ("recruits", "recruits", broods.recruits, 0.025, ("Coweeman", 1979)),
            ("rate (%)", "exploitation_pct", 100 * broods.exploitation, 1, ("Lewis", 2000)),
        ):
            ours = dict(zip(broods.years.tolist(), values.tolist(), strict=True))
            pairs = {year: (float(row[key]), ours[year]) for year, row in rows.items()}
            if population == exception[0]:
                name = f"{population} {label}, {exception[1]}"
                figures.append(Figure(name, *pairs.pop(exception[1]), None))
            theirs, mine = np.array(list(pairs.values())).T
            relative = key == "recruits"
            year = list(pairs)[np.abs(mine / theirs - 1 if relative else mine - theirs).argmax()]
            name = f"{population} {label}, furthest of {len(pairs)} broods ({year})"
            figures.append(Figure(name, *pairs[year], within, relative))
    return Section(
        "Cohort reconstruction",
        "Ford et al. (2007), Tables 6 and 7, broods 1977 to 2000, from the counts in its Appendix "
        "A. Two figures stand apart: Coweeman's 1979 brood differs by 3 fish, and the Lewis rate "
        "printed for 2000 does not follow from the fishing rates printed for that brood.",
        figures,
    )


def age_engine() -> Section:
    study = example("tule_coweeman")
    years = range(1977, 1988)
    printed, ours = (
        reconstruct(each).returns for each in (study, study.replace({"ages.distrusted": [*years]}))
    )
    assert printed is not None and ours is not None
    age = printed.ages.index(4)
    return Section(
        "Age engine",
        "Ford et al. (2007), Table A3: the Coweeman has no age samples before 1988, and the "
        "report filled those years with its age engine. Ours fills them again with the default "
        "options. It follows the printed swings in the years nearest the samples and is far off "
        "in the first years, which the counts do not determine. The report does not give its "
        "starting ages or where its solver stopped, so these are not judged.",
        [
            Figure(
                f"Age 4 in {year} (%)",
                100 * printed.shares[k, age],
                100 * ours.shares[k, age],
                None,
            )
            for k, year in enumerate(years)
        ],
    )


def recruit_fits() -> Section:
    figures = []
    for first, last, smolts, *printed in (
        (1962, 1968, False, (5.8, 44_113), (9.9, 118_014)),
        (1962, 1974, False, (2.9, 69_511), (4.3, 97_000)),
        (1975, 1993, False, (7.6, 12_725), (None,)),
        (1962, 1974, True, (94.0, 43_791), (144.2, 1_966_000)),
    ):
        fits = fit_study(_steelhead(first, last, smolts=smolts))[1]
        for fit, theirs in zip(fits, printed, strict=False):
            name = f"{'Smolts' if smolts else 'Adults'} {first}-{last}, {CURVES[fit.curve]}"
            figures += [
                Figure(f"{name} {symbol}", value, ours, 0.03, relative=True)
                for symbol, value, ours in zip(
                    "ab", theirs, (fit.productivity, fit.capacity), strict=False
                )
            ]
    return Section(
        "Fits to recruits",
        "Yuen and Sharma (2005), Table 3, Snake River steelhead. The Beverton-Holt b for smolts "
        "is their Table 6's 125,838 adults divided by its survival of 6.4%.",
        figures,
    )


def two_periods() -> Section:
    figures = []
    for smolts, last, printed in (
        (False, 1992, ((4.7013, 1.811, 5.5503), (4.3999, 1.3237, 4.2698))),
        (True, 1996, ((49.7466, 6.0418, 25.3504), (3.9099, 3.6062, 5.7045))),
    ):
        study = _steelhead(1962, last, smolts=smolts)
        tests = published_tests(without_covariates(study, reconstruct(study)), 1975)
        for (curve, terms), theirs in zip(tests.items(), printed, strict=True):
            figures += [
                Figure(
                    f"{'Smolts' if smolts else 'Adults'}, {curve}: F for {term.source.lower()}",
                    f,
                    term.f,
                    None if smolts else 0.03,
                    relative=True,
                )
                for term, f in zip(terms, theirs, strict=False)
            ]
    return Section(
        "A change between two periods",
        "Yuen and Sharma (2005), Table 4, with the second period from 1975. Its degrees of "
        "freedom imply adult broods to 1992 and smolt broods to 1996. The smolt rows do not "
        "match and are not judged: the printed Ricker sums of squares add up to 7,730, where "
        "ln(R/S) from their Table 1 has a total of 8.3. Both find the interaction significant.",
        figures,
    )


def escapement_fits() -> Section:
    figures = []
    for population, covariates, *printed in (
        ("Lewis", (), (3.3, 1504, 0.43), (4.8, 2364, 0.42), (3.9, 1236, 0.44)),
        ("Lewis", ("marine_index",), (7.3, 860, 0.10), (17.8, 2456, 0.08), (6.5, 1980, 0.09)),
        ("Grays", (), (3.0, 465, 1.60), (5.8, 477, 1.48), (2.2, 454, 1.51)),
        ("Coweeman", (), (None, 536, 0.30), (None, 1760, 0.40), (None, 1727, 0.40)),
    ):
        study = example(f"tule_{population.lower()}").replace({
            "fit.target": "escapement", "fit.first_year": 1982, "fit.last_year": 2004,
            "fit.covariates": covariates,
        })  # fmt: skip
        for fit, (a, b, mse) in zip(fit_study(study)[1], printed, strict=False):
            name = (
                f"{population}{' with the marine index' if covariates else ''}, {CURVES[fit.curve]}"
            )
            if a is not None:
                figures.append(Figure(f"{name} a", a, fit.productivity, 0.15, relative=True))
            figures.append(Figure(f"{name} b", b, fit.capacity, 0.15, relative=True))
            figures += [Figure(f"{name} c", 0.69, c, 0.03) for c in fit.coefficients]
            figures.append(Figure(f"{name} MSE", mse, fit.variance, 0.03))
    return Section(
        "Fits to escapement",
        "Ford et al. (2007), Table 8, return years 1982 to 2004. The fits depend a little on how "
        "the last two broods are completed, which the report does not say.",
        figures,
    )


def escapement_goals() -> Section:
    figures = []
    for survival, printed in ((2.7, 17_000), (3.6, 21_000), (6.4, 27_000), (20, 60_000)):
        found = escapement_goal.posteriors(_smolts_as_adults(survival), 30, 500_000, Control())
        ours = found.summary("product")[0]
        figures.append(Figure(f"Goal at {survival}% survival", printed, ours, 0.1, relative=True))
    return Section(
        "Escapement goals",
        "Yuen and Sharma (2005), Figure 6: smolts of 1962 to 1974 times a survival rate, with a "
        "up to 30 and b up to 500,000. Ours is the mean of the two posteriors multiplied.",
        figures,
    )


def hatchery_spawners() -> Section:
    data, figures = _smolts_as_adults(6.4), []
    steady = {
        0.0: ((6.0, 43_791, 29_512), (9.3, 125_838, 27_761)),
        0.2: ((5.0, 52_549, 32_935), (7.7, 125_838, 28_990)),
        0.4: ((3.9, 67_000, 37_280), (6.1, 125_838, 30_357)),
        0.6: ((2.7, 96_340, 41_914), (4.2, 125_837, 31_439)),
    }
    random = ((4.035, 67_384, 37_555), (7.159, 119_828, 28_127))
    for k, curve in enumerate(_PAIR):
        cases = [
            (f"{share:.0%} hatchery", rows[k], refitted(curve, data, share), share)
            for share, rows in steady.items()
        ]
        means = random_refits(curve, data, 0.6, Control()).mean(axis=0)
        for case, printed, ours, share in (*cases, ("a random 0-60%", random[k], means, 0.6)):
            figures += [
                Figure(f"{CURVES[curve]}, {case}: {name}", x, y, None if share else 0.03, True)
                for name, x, y in zip(("a", "b", "spawners at MSY"), printed, ours, strict=True)
            ]
    return Section(
        "Uncounted hatchery spawners",
        "Yuen and Sharma (2005), Tables 5 and 6, at 6.4% survival. We divide spawners by 1 - p "
        "for a hatchery share p, which is the multiple of up to 2.5 that their text describes. "
        "Their Table 6 instead follows 1 + 0.8 p / (1 - p), at most 2.2, which they do not "
        "explain. So only the rows without hatchery fish are judged.",
        figures,
    )


def sections() -> list[Section]:
    return [
        cohort_reconstruction(),
        age_engine(),
        recruit_fits(),
        two_periods(),
        escapement_fits(),
        escapement_goals(),
        hatchery_spawners(),
    ]
