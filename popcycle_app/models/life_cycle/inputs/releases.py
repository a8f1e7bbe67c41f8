"""Fixed releases of adults, eggs and smolts, as in the original PopCycle."""

from popcycle_app.models.life_cycle.inputs.step import Step, cv_input
from popcycle_app.scenario.inputs import Condition, Input, Number, Numbers, Values


def released_at_all(key: str) -> Condition:
    earlier = key.replace(".", ".prior_")
    return lambda v: bool(v[key] or v[f"schedule.{key}"] or any(v.get(earlier, ())))


def released_unscheduled(key: str) -> Condition:
    """The years of release count only until a schedule takes over."""

    def holds(v: Values) -> bool:
        pairs = v[f"schedule.{key}"]
        return bool(v[key]) and not (pairs and pairs[0][0] <= v["setup.first_year"])

    return holds


def _release(stage: str, number: float, years: int, labels: tuple[str, str]) -> list[Input]:
    key, name = f"releases.{stage}", stage.capitalize()
    released = released_at_all(f"{key}s")
    return [
        Number(
            f"{key}s", f"{name}s released a year", number,
            f"This many hatchery {stage}s are put into the upper basin each year.",
            unit="eggs" if stage == "egg" else "fish", manual=labels[0],
        ),
        Number(
            f"{key}_years", f"Years of {stage} releases", years, "Releases start in year 1.",
            high=1000, whole=True, manual=labels[1], used=released_unscheduled(f"{key}s"),
        ),
        Number(
            f"{key}_fitness", f"{name} fitness", 0.7,
            f"This is the fitness of a released {stage} relative to a wild one, whose fitness is "
            "1.",
            high=2, fraction=True, manual=labels[0][0], used=released,
        ),
        cv_input(f"{key}_cv_pct", f"{name} releases", labels[0][0], released),
    ]  # fmt: skip


_INPUTS: list[Input] = [
    *_release("adult", 500, 2, ("1", "1")),
    *_release("egg", 0, 0, ("2 (A)", "2 (B)")),
    *_release("smolt", 100_000, 5, ("3", "3")),
    Numbers(
        "releases.prior_smolts", "Smolts released, years ago", (0,) * 6,
        "Some of the hatchery smolts that were released before year 1 are still at sea. "
        "Calibration fills these in.",
        unit="fish", captions=tuple("123456"), extra=True,
        used=lambda v: v["setup.prior_broods_vary"] or any(v["releases.prior_smolts"]),
    ),
]  # fmt: skip

RELEASES = Step(
    _INPUTS,
    rates=("adults_released", "eggs_released", "smolts_released"),
)
