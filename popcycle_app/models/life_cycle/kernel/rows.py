"""The rows of the kernel's scores, and the quantities that it follows through the years."""

from popcycle_app.models.outputs import OWN_SCORES

(
    BELOW_CONCERN, ABOVE_LARGE_RUN, RECOVERED, EXTINCT, NONE_LEFT, MEETS_GUIDELINE, SHORT_OF_BROOD,
    ANY_EXTINCT, ALL_EXTINCT, SCORES,
) = range(OWN_SCORES, OWN_SCORES + 10)  # fmt: skip
# The spawners that thresholds count and, with a hatchery, its four measures.
COUNTED, PHOS, PNOB, PNI, FITNESS, FOLLOWED = range(6)
