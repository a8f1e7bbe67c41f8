"""A figure's look is saved under its title and axes. These are the words of earlier releases."""

_FORMER_WORDS = {  # in a title or on an axis, where a sweep has the labels of inputs and results
    "Range of futures": "Range of simulations",
    "Counts and futures": "Counts and simulations",
    "Spawners, without variation": "Spawners, deterministic",
    "ln(recruits per spawner when few)": "ln(intrinsic productivity)",
    "Recruits per spawner when few": "Intrinsic productivity (recruits per spawner)",
    "per spawner, realised": "per spawner, realized",
    "Programme ": "Program ",
    "Marine centre": "Marine center",
    "Flow centre": "Flow center",
    "Ocean survival beside wild": "Relative SAR",
    "Spawning success of strays": "Relative reproductive success",
    "Most of the wild run taken": "Maximum take of the wild run",
    "Always leave": "Minimum spawners",
    "Best trait in the ": "Trait optimum in the ",
}
FORMER_SERIES = {
    "Programme strays": "Program strays",
    "Baseline, without variation": "Baseline, deterministic",
}
# One plot of proportions has become a plot of percentages, whose axis depends on the program.
_OF_PROPORTIONS = {
    "pHOS and PNI: Proportion by Year": "pHOS: {} by Year",
    "pHOS and PNI in random futures: Proportion (median) by Year": (
        "pHOS in simulations: {}, median by Year"
    ),
}


def present_names(former: str) -> dict[str, float]:
    """What a figure may be called today, with the factor by which its y axis has changed."""
    if pattern := _OF_PROPORTIONS.get(former):
        return {pattern.format(label): 100 for label in ("pHOS (%)", "pHOS and pNOB (%)")}
    name = former
    for old, new in _FORMER_WORDS.items():
        name = name.replace(old, new)
    return {name: 1}
