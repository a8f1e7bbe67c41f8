"""When a hatchery programme does not do what it seems to, or hides the state of the wild run."""

from collections.abc import Iterator

from popcycle_app.common.cautions import Caution, Remedy
from popcycle_app.common.numbers import percent
from popcycle_app.engine.runner import BLOCK, run
from popcycle_app.engine.threads import Control
from popcycle_app.models.life_cycle import rows
from popcycle_app.models.life_cycle.hatchery_inputs import HAS_PROGRAM
from popcycle_app.models.life_cycle.series import TRACED
from popcycle_app.models.life_cycle.simulation import simulation
from popcycle_app.scenario.inputs import Values

_MUCH_MORE, _LOW = 0.1, 0.25
_IN_THE_HATCHERY = (
    "hatchery.holding_pct",
    "hatchery.fecundity",
    "hatchery.egg_to_smolt_pct",
    "reproduction.female_pct",
)


def _no_smolts(v: Values) -> Iterator[Caution]:
    if simulation(v).deterministic()[:, TRACED.index("program_smolts")].any():
        return
    if not all(v[key] for key in _IN_THE_HATCHERY):
        why = (
            "its holding survival, share of females, eggs per female or egg-to-smolt survival is 0"
        )
    elif not (v["hatchery.years"] and v["hatchery.smolts"]):
        why = "its release target or its years of broodstock are 0"
    else:
        why = (
            "it finds no broodstock. Give it years of imported broodstock, or smolts from prior "
            "broods"
        )
    yield Caution(f"The programme rears no smolts, because {why}.")


def _risk(v: Values) -> float:
    trial = simulation({**v, "setup.iterations": min(v["setup.iterations"], BLOCK)})
    return float(run(trial, Control(threads=1)).mean[rows.EXTINCT])


def hatchery_hides_risk(v: Values) -> Iterator[Caution]:
    if not HAS_PROGRAM(v):
        return
    yield from _no_smolts(v)
    if (without := _risk({**v, "hatchery.program": "none"})) < _MUCH_MORE:
        return
    if (risk := _risk(v)) > _LOW or without < risk + _MUCH_MORE:
        return
    outcome = (
        f"the risk of quasi-extinction would be about {percent(round(without, 2))}"
        if v["setup.iterations"] > 1
        else "the run would fall below the quasi-extinction threshold"
    )
    alone = ", and leaving out strays from the other populations" * bool(v["basin.stray_pct"])
    text = f"The hatchery programme is what keeps this run going: without it{alone}, {outcome}."
    if v["setup.natural_only"]:
        yield Caution(text)
    else:
        remedy = Remedy("Count natural-origin fish only", {"setup.natural_only": True})
        yield Caution(f"{text} Its fish count towards the thresholds.", remedy)
