import pytest
from hypothesis import given
from hypothesis import strategies as st

from popcycle_app import InputError
from popcycle_app.common.numbers import percent, rounded
from popcycle_app.models.life_cycle.inputs.schema import SCHEMA

COUNT, RATE, FITNESS, SERIES = (
    SCHEMA.by_key[key]
    for key in (
        "reproduction.capacity",
        "ocean.survival_pct",
        "releases.adult_fitness",
        "ocean.series_pct",
    )
)


@pytest.mark.parametrize(
    ("item", "text", "value"),
    [
        (RATE, "0.5", 0.5), (RATE, "0,5", 0.5), (RATE, " 75 %", 75), (RATE, "2.125", 2.125),
        (FITNESS, "70%", 0.7), (COUNT, "68,172", 68_172), (COUNT, "68 172", 68_172),
        (COUNT, "1.068.172", 1_068_172), (COUNT, "1,068.5", 1068.5), (COUNT, "1e5", 100_000),
        (SERIES, "1,2,3", (1, 2, 3)), (SERIES, "1,5; 2,5", (1.5, 2.5)),
        (SERIES, "8.1%\n2.4%\n", (8.1, 2.4)), (SERIES, "[1.5, 2]", (1.5, 2)),
    ],
)  # fmt: skip
def test_a_typed_number_is_taken_for_what_it_means(item, text, value):
    assert item.parse(text) == value


@pytest.mark.parametrize(
    ("item", "text", "words"),
    [
        (COUNT, "68.172", "ambiguous"), (RATE, "2,125", "ambiguous"),
        (COUNT, "75%", "not a percentage"),
        (RATE, "", "empty"), (RATE, "nan", "not a number"), (COUNT, "1e999", "not a number"),
    ],
)  # fmt: skip
def test_a_doubtful_number_is_refused(item, text, words):
    with pytest.raises(InputError, match=words):
        item.parse(text)


@given(st.floats(0, 1e12) | st.integers(0, 999_999).map(lambda n: n / 1000))
def test_what_a_field_shows_reads_back_the_same(number):
    assert (COUNT.parse(COUNT.shown(number)), RATE.parse(RATE.shown(number))) == (number, number)


def test_rounding_never_turns_a_small_risk_into_none():
    assert [percent(x) for x in (0, 1e-6, 0.21, 0.99999, 1)] == [
        "0.0%",
        "<0.1%",
        "21.0%",
        ">99.9%",
        "100.0%",
    ]
    assert [rounded(x) for x in (1e-9, 1.99705, 68_172.4)] == ["1e-09", "2.00", "68,172"]
