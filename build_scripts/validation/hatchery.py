"""Hatchery programs beside closed forms, and beside salmonMSE, whose cases are not kept here."""

import json
import math
from pathlib import Path

from build_scripts.validation.figures import Figure, Section
from popcycle_app import solve
from popcycle_app.models.life_cycle.inputs.schema import SCHEMA
from popcycle_app.scenario.scenario import Scenario

PEER_TITLE = "Hatchery programs: salmonMSE"
_CASES = {
    "1_no_hatchery": "No hatchery",
    "2_segregated": "Segregated",
    "3_integrated": "Integrated",
    "4_integrated_fitness": "Integrated, with fitness",
    "5_segregated_fitness_floor": "Segregated, fitness at its floor",
    "6_natural_brood_short": "Short of natural broodstock",
    "7_selective_terminal": "Selective terminal fishery",
    "8_generations": "Thirty generations in turn",
    "9_selective_release_mortality": "Selective, with release deaths",
}
_SETTLED = SCHEMA.new({
    "setup.years": 1000, "releases.adults": 0, "releases.smolts": 0,
    "ages.prior_spawners": [500] * 6, "hatchery.prior_smolts": 100_000, "fitness.model": "ford",
})  # fmt: skip
# The program, pNOB and effective pHOS; then the natural trait, the hatchery trait and fitness.
_FORD = (
    ("integrated", 0.6, 0.3, (93.66834, 92.66332, 0.833412)),
    ("segregated", 0.0, 0.05, (89.75610, 80.0, 0.620649)),
)


def _last_year(scenario: Scenario) -> dict[str, float]:
    return {str(key): float(x) for key, x in solve(scenario).deterministic.iloc[-1].items()}


def _held_at(program: str, pnob: float, phos: float) -> Scenario:
    """Plenty of strays, which count in full, and a weir that holds them to this pHOS."""
    return _SETTLED.replace({
        "hatchery.program": program, "hatchery.pnob_pct": 100 * pnob, "hatchery.homing_pct": 50,
        "hatchery.relative_success": 1, "hatchery.weir_pct": 100,
        "hatchery.phos_goal_pct": 100 * phos, "hatchery.max_take_pct": 100,
    })  # fmt: skip


def _steady_spawners(name: str, scenario: Scenario) -> Figure:
    """The default river's effective spawners, from its steady fitness, strays and broodstock."""
    year, passing = _last_year(scenario), 0.8 * 0.95
    strays, fitness = year["effective_hatchery_spawners"], year["fitness"]
    r = 2100 * 0.068 * 0.75 * 0.029 * 0.89 * 0.97 * 0.98 * passing * fitness
    b = 2100 * 0.068 * fitness**0.5 / 68_172
    k = strays - year["natural_brood"] * passing
    middle = 1 - r - b * k
    root = (math.sqrt(middle**2 + 4 * b * k) - middle) / (2 * b)
    return Figure(f"Effective spawners, {name}", root, year["natural_spawners"] + strays, 0.005)


def sections() -> list[Section]:
    figures = []
    for program, pnob, phos, (natural, hatchery, fitness) in _FORD:
        year, name = _last_year(_held_at(program, pnob, phos)), f"pNOB {pnob:g} and pHOS {phos:g}"
        figures += [
            Figure(f"Natural trait, {name}", natural, year["natural_trait"], 3e-4),
            Figure(f"Hatchery trait, {name}", hatchery, year["hatchery_trait"], 3e-4),
            Figure(f"Fitness (%), {name}", 100 * fitness, 100 * year["fitness"], 2e-3),
            Figure(f"PNI (%), {name}", 100 * pnob / (pnob + phos), 100 * year["pni"], 5e-4),
        ]
    for program in ("integrated", "segregated"):
        scenario = _SETTLED.replace({"hatchery.program": program})
        figures += [
            _steady_spawners(f"{program}, fully fit", scenario.replace({"fitness.model": "none"})),
            _steady_spawners(f"{program}, with fitness", scenario),
            _steady_spawners(
                f"{program}, with a weir", scenario.replace({"hatchery.weir_pct": 60})
            ),
        ]
    method = (
        "Year 1,000 of Swift spring Chinook with a program, beside the steady state in closed "
        "form. With pNOB n, effective pHOS q, k = 1 - A and D = hatchery optimum - natural optimum "
        "(see [Hatchery programs](hatchery.md)), the natural trait lies D A q / (k + A (n + q)) "
        "from the natural optimum, and the hatchery trait D (k + A q) / (k + A (n + q)). A weir "
        "holds q steady. The traits settle slowly, so year 1,000 is not quite there. Effective "
        "spawners S are the larger root of B S^2 + (1 - R - B K) S - K = 0, where R = recruits per "
        "spawner x W, B = eggs per spawner x p x W^a / c, and K = E - NOB x adult passage x "
        "prespawn survival. W, E and NOB are the run's own."
    )
    return [Section("Hatchery programs: closed forms", method, figures)]


def _peer_case(path: Path, name: str) -> Figure:
    case = json.loads(path.read_text(encoding="utf-8"))
    ours, within = solve(SCHEMA.new(case["inputs"])).deterministic, case["relative_tolerance"]
    figures = [
        Figure(
            f"{name}, `{key}` in year {int(year):,}",
            theirs,
            float(ours[key][int(year) - 1]),
            within,
            relative=bool(theirs),
        )
        for year, expected in case["expected_by_year"].items()
        for key, theirs in expected.items()
    ]
    return max(figures, key=lambda figure: (not figure.holds, _gap(figure)))


def _gap(figure: Figure) -> float:
    return abs((figure.ours or 0) - (figure.printed or 0)) / (figure.printed or 1)


def peer_sections(folder: Path) -> list[Section]:
    """`folder` holds each case's inputs, and salmonMSE's results by year, as JSON."""
    figures = [_peer_case(folder / f"{file}.json", name) for file, name in _CASES.items()]
    gaps = sorted(map(_gap, figures))
    method = (
        "Results from salmonMSE 3.0.0: its All-H Analyzer for the first eight cases, and its own "
        "simulation for the last. Each compares up to 14 results, among them spawners by origin, "
        "broodstock, pHOS, PNI and fitness, and shows the one that differs most. The largest "
        f"difference is {100 * gaps[-1]:.2g}%, and the next is {100 * gaps[-2]:.2g}%. The largest "
        "is where natural broodstock is short: salmonMSE takes 0.2 of a fish fewer than the 20% "
        "of the run that is allowed."
    )
    return [Section(PEER_TITLE, method, figures)]
