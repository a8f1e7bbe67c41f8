from pytest import approx

from tests.estimation.state_space.test_state_space_tables import PLAIN, S
from tests.gui.screens.data.test_data import BROODS, paste
from tests.gui.test_guide_tables import printed


def test_from_the_offer_to_a_printed_table_of_parameters(user, tmp_path):
    columns = {"year": range(2000, 2020), **PLAIN, "escapement": [*S[:9], "", *S[10:]]}
    paste(user, columns, *zip(*columns.values(), strict=True))
    user.tab("Fit")
    user.click("Use the state-space fit")
    assert "no CV for the spawners" in user.text()
    user.click("Assume 5%")
    user.type("fit.catch_cv_pct", "10")
    assert "A CV of 5% is assumed" in user.text()
    estimates, widths = user.column("Estimate"), user.column("95% high")
    assert estimates[0] == approx(S[0], rel=0.05)
    assert widths[9] / estimates[9] > 1.3 > widths[0] / estimates[0]  # the year that has no count
    user.view("Parameters")
    smsy = user.column("Median")[user.column("Parameter").index("Smsy")]
    text = " ".join(" ".join(printed(user, tmp_path / "fit")).split())
    assert "R-hat" in text and "The priors were" in text
    user.tab("Benchmarks")
    assert user.column("Median")[0] == smsy
    user.view("Kobe plot")
    assert len(user.column("Year")) == 20


def test_a_table_without_ages_is_not_shown_the_choice(user):
    paste(user, ("BY", "Esc", "Recruits"), *BROODS)
    user.tab("Fit")
    assert "From year" in user.text() and "How it is fitted" not in user.text()
