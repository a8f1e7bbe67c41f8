"""How work is timed and reported."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    name: str
    measured: str
    target: str
    met: bool


def fastest(*jobs: Callable[[], object], rounds: int = 25) -> list[float]:
    """Each job's best time in seconds. They take turns, so that a busy spell slows them all."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds + 1):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def ms(seconds: float) -> str:
    return f"{1000 * seconds:,.{1 if seconds < 0.02 else 0}f} ms"


def under(name: str, seconds: float, most: float) -> Row:
    return Row(name, ms(seconds), f"under {ms(most)}", seconds < most)


def speed_up(name: str, fast: float, slow: float, least: float) -> Row:
    measured = f"{slow / fast:.2f} x ({ms(fast)} against {ms(slow)})"
    return Row(name, measured, f"at least {least:g} x", slow / fast >= least)


def cost(name: str, whole: float, part: float, most: float) -> Row:
    measured = f"{whole / part:.2f} x ({ms(whole)} against {ms(part)})"
    return Row(name, measured, f"at most {most:g} x", whole / part <= most)
