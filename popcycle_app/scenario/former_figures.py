"""A figure's look is saved under its title and axes. These are the names of earlier releases."""

# The former name, the present one, and the factor by which the y axis has changed.
FORMER_FIGURES = [
    *(
        (former, present.format(label), 100)
        for former, present in (
            ("pHOS and PNI: Proportion by Year", "pHOS: {} by Year"),
            (
                "pHOS and PNI in random futures: Proportion (median) by Year",
                "pHOS in simulations: {}, median by Year",
            ),
        )
        for label in ("pHOS (%)", "pHOS and pNOB (%)")
    ),
]
