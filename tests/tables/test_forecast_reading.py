"""Tables that a forecast could misread."""

HEADER = "Run_Year;Brood_Year;Age_Class;Average_Escapement"
ROWS = [f"{y};{y - a};{a};{a}.{100 + 37 * (y % 7)}" for y in range(2000, 2020) for a in (3, 4)]


def test_points_between_thousands_are_asked_about(saved, refusal, answer):
    path = saved("\n".join([HEADER, *ROWS]))
    assert "could be 3285 or about 3.3" in refusal("forecast", path)
    methods = answer("forecast", path, "--decimal", "comma")["methods"]
    assert all(7000 < each["adults"] < 8000 for each in methods)


def test_a_row_without_its_age_is_named(saved, refusal):
    path = saved("\n".join([HEADER, "1999;1996;;500", *ROWS]).replace(".", ""))
    assert "row 2 needs a Run_Year and an Age_Class" in refusal("forecast", path)


def test_zeros_for_ages_yet_to_return_do_not_move_the_year(saved, answer):
    rows = [
        ",".join(map(str, [y, 900, *((500 + 7 * y % 90) * (y + a <= 2018) for a in (3, 4, 5))]))
        for y in range(1995, 2016)
    ]
    path = saved("\n".join(["Brood year,Spawners,rec3,rec4,rec5", *rows]))
    assert answer("forecast", path)["year"] == 2019
