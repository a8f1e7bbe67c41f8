"""Opening the .rav input files of NOAA's VRAP, which are read by line position."""

import re
from dataclasses import replace
from itertools import takewhile
from typing import Any

from popcycle_app.common.errors import InputError, Notice, Setting, quoted
from popcycle_app.common.numbers import read_number, tidy
from popcycle_app.models.cohort.inputs import SCHEMA
from popcycle_app.scenario.scenario import Scenario

FAMILIES = {"BEV": "beverton_holt", "RIC": "ricker", "HOC": "hockey_stick"}
READINGS = {
    "vrap": "As VRAP reads it: every line shifted by one",
    "ages_1_4": "As labeled: starting numbers for ages 1 to 4",
    "ages_2_5": "As DM's help has it: starting numbers for ages 2 to 5",
}
SHIFTED = "This file has four starting numbers and six natural mortalities, not five of each."
_SPARE_NUMBERS = (7, 12, 15, 20, 22)  # lines that often hold more numbers than are read


class ShiftedAges(Notice):
    """The file could be read in more than one way, so the window asks which."""


class _Lines:
    """The file's lines by their number in a file with no breakpoint, and the inputs they gave."""

    def __init__(self, text: str) -> None:
        self.lines = text.rstrip().split("\n")
        self.extra = 0  # a breakpoint adds a line after line 25
        self.current = 1
        self.values: dict[str, Any] = {}
        self.origins: dict[str, int] = {}

    def fields(self, number: int) -> list[str]:
        self.current = number + (self.extra if number > 25 else 0)
        if self.current > len(self.lines):
            raise self.error(f"is missing: a .rav file has {50 + self.extra} lines of input")
        line = self.lines[self.current - 1].partition("#")[0]
        return [field.strip() for field in line.split(",")]

    def error(self, reason: str) -> InputError:
        return InputError(f"line {self.current}: {reason}")

    def numbers(self, number: int, names: str, skip: int = 0) -> list[float]:
        count, fields = len(names.split(",")), self.fields(number)
        found = [read_number(field, ".") for field in fields[skip : skip + count]]
        if len(found) < count or None in found:
            shown = quoted(self.lines[self.current - 1])
            raise self.error(
                f"should give {count} number{'s' if count > 1 else ''} ({names}), not {shown}"
            )
        if number not in _SPARE_NUMBERS:
            self._refuse_split_number(fields[skip + count :])
        return [value for value in found if value is not None]

    def _refuse_split_number(self, rest: list[str]) -> None:
        """VRAP would read 8,000 as 8 and 0,5 as 0. A number left over gives them away."""
        left_over = takewhile(lambda field: read_number(field, ".") is not None, rest)
        split = re.search(r"(?<![\w.])\d+,\d+(?![\w.])", self.lines[self.current - 1])
        if split and any(field != "0" for field in left_over):
            raise self.error(
                f"{quoted(split[0])} would be read as two numbers: write it with a decimal point "
                "and no thousands separator"
            )

    def word(self, number: int, *choices: str) -> str:
        word = self.fields(number)[0]
        if word.upper() not in choices:
            raise self.error(f"should start with {' or '.join(choices)}, not {quoted(word)}")
        return word.upper()

    def yes(self, number: int) -> bool:
        return self.word(number, "YES", "NO") == "YES"

    def put(self, key: str, value: Any) -> None:
        """Set an input from the line last read. The file has fractions, not percentages."""
        if key.endswith("_pct"):
            value = [tidy(100 * x) for x in value] if isinstance(value, list) else tidy(100 * value)
        self.values[key], self.origins[key] = value, self.current

    def take(self, number: int, *keys: str) -> None:
        names = ", ".join(SCHEMA.by_key[key].label.replace(",", "").lower() for key in keys)
        for key, value in zip(keys, self.numbers(number, names), strict=True):
            self.put(key, value)

    def column(self, key: str, lines: range, place: int = 0) -> list[float]:
        name = SCHEMA.by_key[key].label.lower().removesuffix(" at age")
        names = "pre-terminal rate, terminal rate" if key.startswith("harvest.") else name
        values = [self.numbers(number, names)[place] for number in lines]
        top = 1 if key.endswith("_pct") else 1e12
        for number, value in zip(lines, values, strict=True):
            if not 0 <= value <= top:
                self.fields(number)
                raise self.error(f"{name} must be from 0 to {top:g}, not {value:g}")
        return values


def read_rav(text: str, reading: str = "vrap") -> Scenario:
    file, notices = _Lines(text), list[str]()
    file.put("title", file.lines[0].partition(",")[0].strip())
    file.put("setup.method", "vrap")
    file.take(2, "setup.seed")
    file.take(3, "setup.iterations")
    file.take(4, "setup.years")
    if file.numbers(5, "youngest age, oldest age") != [2, 5]:
        raise file.error("the ages must be 2, 5")
    file.take(6, "setup.tolerance_pct")
    _read_recruitment(file)
    _read_depensation(file, notices)
    _read_harvest(file)
    _read_search(file)
    _read_population(file, reading, notices)
    file.put("notes", " ".join(["Imported from a VRAP .rav file.", *notices]))
    try:
        return replace(SCHEMA.new(file.values), notices=tuple(notices))
    except InputError as error:
        raise InputError(f"line {file.origins.get(error.key, file.current)}: {error}") from None


def _read_recruitment(file: _Lines) -> None:
    kind = file.word(8, *(f"{family}{n}" for family in FAMILIES for n in "234"))
    file.put("recruitment.curve", FAMILIES[kind[:3]])
    covariates = {"2": [], "3": ["flow"], "4": ["marine", "flow"]}[kind[3]]
    coefficients = [f"{name}.coefficient" for name in covariates]
    file.take(9, "recruitment.productivity", "recruitment.capacity", *coefficients)
    centered = file.yes(7)
    for name in covariates:
        if centered:
            file.put(f"{name}.centre", file.numbers(7, f"{name} center", 1 + (name == "flow"))[0])
        _read_covariate(file, name, 10 if name == "marine" else 13)
    file.put("recruitment.spawners", "adults" if file.yes(18) else "all")
    file.put("variation.error", "none")
    if file.yes(19) and covariates:
        file.put("variation.error", "lognormal")
        variance, rho = file.numbers(20, "variance, autocorrelation", skip=1)
        file.put("variation.variance", variance)
        file.put("variation.autocorrelation", rho)
    elif file.yes(19):
        file.put("variation.error", "gamma")
        file.take(20, "variation.error_shape", "variation.error_scale")
    file.put("variation.smolt_survival", file.yes(21))
    if file.yes(21):
        file.take(22, "variation.smolt_alpha", "variation.smolt_beta")


def _read_covariate(file: _Lines, name: str, line: int) -> None:
    file.take(line, f"{name}.mean", f"{name}.cv_pct")
    pattern = file.word(line + 1, "AUTOC", "TREND", "CYCLE")
    if pattern == "AUTOC":
        file.put(f"{name}.pattern", "autocorrelated")
        file.take(line + 2, f"{name}.autocorrelation", f"{name}.start")
        file.put(f"{name}.start", max(file.values[f"{name}.start"], 0))
    elif pattern == "CYCLE":
        file.put(f"{name}.pattern", "cycle")
        file.take(line + 2, f"{name}.amplitude", f"{name}.period", f"{name}.phase")
    else:
        change, form = file.numbers(line + 2, "change a year, form")
        if form not in (0, 1):
            raise file.error("a trend's second number must be 0 (a rate) or 1 (a step)")
        file.put(f"{name}.pattern", "linear_trend" if form else "compound_trend")
        file.put(f"{name}.step" if form else f"{name}.trend_pct", change)


def _read_depensation(file: _Lines, notices: list[str]) -> None:
    depensation = file.yes(16)
    try:
        start, threshold, fraction = file.numbers(17, "depensation level, threshold, fraction")
    except InputError as error:
        if "VRAP2" not in file.lines[0].upper() or len(file.lines) < 50:
            raise
        raise InputError(
            f"{error}. Without depensation, write 0, 0, 1 there. VRAP 2's demo layout also has "
            "plain rates on lines 31 and 32: divide them by the base rate on line 25"
        ) from None
    file.put("setup.quasi_extinction_threshold", threshold)
    if start or depensation:
        file.put("recruitment.depensation_threshold", start)
    if depensation:
        file.put("recruitment.depensation", "replacement" if fraction == 1 else "fraction")
        file.put("recruitment.depensation_share_pct", 0 if fraction == 1 else fraction)
    elif (start, fraction) != (0, 1):
        notices.append(
            "Line 16 turns depensation off but line 17 describes it, which VRAP refuses. It is "
            "opened with depensation off."
        )


def _read_harvest(file: _Lines) -> None:
    (breakpoints,) = file.numbers(23, "number of breakpoints")
    if breakpoints not in (0, 1):
        raise file.error("the number of breakpoints must be 0 or 1")
    (regime,) = file.numbers(24, "base regime")
    if regime not in (1, 1 + breakpoints):
        raise file.error("the base regime must be 1, or 2 with a breakpoint")
    file.put("harvest.use_breakpoint", bool(breakpoints))
    if breakpoints:
        file.put("harvest.first_regime", "below" if regime == 1 else "above")
        file.take(25, "harvest.breakpoint", "harvest.low_rate_pct")
    file.take(25 + int(breakpoints), "harvest.rate_pct")
    file.extra = int(breakpoints)
    file.put("harvest.management_error", file.yes(26))
    if file.yes(26):
        file.take(27, "harvest.error_shape", "harvest.error_scale")


def _read_search(file: _Lines) -> None:
    file.take(28, "setup.lower_threshold")
    file.take(29, "setup.upper_threshold", "setup.ending_years")
    name = "rate" if file.word(30, "ER", "POP") == "ER" else "capacity"
    file.put("rebuilding.search", name)
    base = file.values["harvest.rate_pct"] / 100 if name == "rate" else 1.0
    (step,) = file.numbers(31, "step")
    if step < 1e-9:
        raise file.error("the step must be above 0")
    file.put(f"rebuilding.{name}_step_pct", step * base)
    first, last = file.numbers(32, "first multiplier, last multiplier")
    if max(abs(first), abs(last)) > 1e9:
        raise file.error("the multipliers are too large")
    file.put(f"rebuilding.first_{name}_pct", first * base)
    count = round((last - first) / step + 1)
    file.put(f"rebuilding.last_{name}_pct", (first + (count - 1) * step) * base)


def _read_population(file: _Lines, reading: str, notices: list[str]) -> None:
    start = file.column("population.start", range(33, 38))
    mortality = file.column("population.natural_mortality_pct", range(38, 43))
    labeled = re.search(r"age\s*6", ",".join(file.fields(42)), re.IGNORECASE)
    if start[4] < 1 and (labeled or (start[4] > 0 and start[3] >= 1 and mortality[4] == 0)):
        if reading != "vrap":
            start, mortality = start[:4], [start[4], *mortality[:4]]
            age_1 = tidy(start[0] / (1 - mortality[0]))
            start = [*start, 0] if reading == "ages_1_4" else [age_1, *start]
        others = [name for name in READINGS if name != reading]
        text = (
            f"{SHIFTED} {READINGS[reading]}, giving starting numbers {_listed(start)} and "
            f"mortalities {_listed(mortality)}."
        )
        notices.append(ShiftedAges(text, *(Setting("rav_reading", name) for name in others)))
    file.put("population.start", start)
    file.put("population.natural_mortality_pct", mortality)
    file.put("population.maturation_pct", file.column("population.maturation_pct", range(43, 47)))
    for place, key in enumerate(("harvest.preterminal_pct", "harvest.terminal_pct")):
        file.put(key, file.column(key, range(47, 51), place))


def _listed(numbers: list[float]) -> str:
    return ", ".join(f"{number:g}" for number in numbers)
