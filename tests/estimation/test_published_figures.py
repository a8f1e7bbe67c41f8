from itertools import combinations

import pytest

from build_scripts.validation import rebuilding, tables


@pytest.mark.parametrize(
    ("section", "judged"),
    [
        (tables.cohort_reconstruction, 6),
        (tables.recruit_fits, 15),
        (tables.two_periods, 6),
        (tables.escapement_fits, 36),
        (tables.escapement_goals, 4),
        (tables.hatchery_spawners, 6),
        (rebuilding.rebuilding_rates, 5),
    ],
)
def test_every_judged_figure_holds(section, judged):
    figures = [figure for figure in section().figures if figure.within is not None]
    assert len(figures) == judged
    assert [figure for figure in figures if not figure.holds] == []


def test_table_9_ranks_the_populations_as_printed():
    figures = rebuilding.viability().figures
    for case in range(6):
        for one, other in combinations(figures[case::6], 2):
            if one.printed != other.printed:
                assert (one.printed < other.printed) == (one.ours < other.ours), one.name


def test_table_9_falls_with_harvest_and_with_the_threshold():
    ours = [figure.ours for figure in rebuilding.viability().figures]
    for at_50, at_150 in ((ours[k : k + 3], ours[k + 3 : k + 6]) for k in (0, 6, 12)):
        assert at_50[0] > at_50[1] > at_50[2] and at_150[0] >= at_150[1] >= at_150[2]
        assert all(low > high for low, high in zip(at_50, at_150, strict=True))
