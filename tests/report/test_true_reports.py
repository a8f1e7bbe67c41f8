"""A printed page says only what is so."""

import re

import pytest

from popcycle_app import load
from popcycle_app.analysis.findings import examine
from popcycle_app.analysis.rule_table import rule_table_views
from popcycle_app.common.paths import bundled
from popcycle_app.engine.threads import Control
from popcycle_app.models.opening import STARTING_EXAMPLE
from popcycle_app.questions.scenario.sweep import SWEEP
from popcycle_app.questions.scenario.what_matters_most import WHAT_MATTERS_MOST
from popcycle_app.questions.study.scenarios import life_cycle_setup
from popcycle_app.report.records import summary_record
from popcycle_app.report.reports import full_report, summary_report
from popcycle_app.scenario.report_inputs import styled
from tests import folders
from tests.tables.made_up import study_of

SWIFT = load(STARTING_EXAMPLE)
RANDOM = SWIFT.replace({"ocean.variation": "normal", "setup.iterations": 1000})
SMOLTS = (folders.CASES / "smolts.csv").read_text(encoding="utf-8").splitlines()


def example(name):
    return load(bundled("scenarios", f"{name}.scenario"))


def printed(scenario):
    return {view.title: view for view in summary_report(examine(scenario, Control())).views}


def words_of(views):
    for view in views:
        yield from (view.title, view.text, *(caution.text for caution in view.cautions))
        yield from (str(cell) for row in view.table.rows() for cell in row) if view.table else ()


def test_an_edited_example_lists_its_changes_ahead_of_its_notes():
    assert "Changes from the example" not in printed(SWIFT)
    edited = SWIFT.replace({"title": "Mine", "ocean.survival_pct": 4})
    views = printed(edited)
    assert views["Changes from the example"].table.rows()[1:] == [
        ["Ocean survival (%)", "2.9", "4"]
    ]
    assert list(views).index("Changes from the example") < list(views).index("Notes")
    assert "Changes from the example" in words_of(full_report(examine(edited, Control())).views)
    assert "Changes from the example" not in printed(edited.replace({"notes": "All my own."}))


def test_a_printed_input_says_that_its_schedule_takes_over():
    views = printed(SWIFT.replace({"schedule.releases.adults": [[1, 300]]}))
    assert "500; scheduled from year 1" in words_of([views["Key inputs"]])


def test_a_risk_and_its_interval_share_their_decimals():
    ranges = {"sweep": ("reproduction.capacity", 2000, 20_000, 6000)}
    ranges["second"] = ("ocean.survival_pct", 0.5, 3, 0.5)
    settings = {
        f"explore.{axis}_{name}": value
        for axis, values in ranges.items()
        for name, value in zip(("input", "from", "to", "step"), values, strict=True)
    }
    scenario = RANDOM.replace(settings | {"explore.result": "quasi_extinction_risk"})
    table = SWEEP.ask(scenario, Control())[0].table
    for row in range(len(table)):
        texts = [column.shown(row) for column in table.columns[2:]]
        assert len({len(text.partition(".")[2]) for text in texts}) == 1 and "." in texts[0]
        value, low, high = map(float, texts)
        assert low <= value <= high


def test_when_no_input_moves_the_risk_the_spawners_are_shown():
    safe = RANDOM.replace({"explore.result": "quasi_extinction_risk", "explore.swing_pct": 5})
    [view] = WHAT_MATTERS_MOST.ask(safe, Control())
    assert "is 0.0% in this scenario" in view.text
    assert view.chart.x_label.startswith("Mean spawners") and len(view.chart.categories) > 5


@pytest.mark.parametrize("with_recruits", [False, True])
def test_only_what_was_typed_is_said_to_be_typed(with_recruits):
    rows = [line.split(",") for line in SMOLTS]
    rows = [[*row[:3], "Recruits" if not k else round(int(row[2]) * float(row[3]) / 100)]
            for k, row in enumerate(rows)]  # fmt: skip
    table = [row[: 4 if with_recruits else 3] for row in rows]
    river = life_cycle_setup(study_of(table, {"reconstruction.smolt_survival_pct": 2.5}))
    typed = [what for what, _, source in river.used if source.startswith("Typed by you")]
    assert typed == ([] if with_recruits else ["Ocean survival"])


@pytest.mark.parametrize("name", ["stock_recruit/tule_category_b", "cohort/tule_lewis", ""])
def test_one_year_is_never_one_years(name):
    scenario = (example(name) if name else RANDOM).replace(
        {"setup.years": 1, "setup.iterations": 100, "report.methods": True}
    )
    report = summary_report(examine(scenario, Control()))
    texts = [report.answer, *words_of(report.views)]
    if "harvest.rule" in scenario.values:
        rules = scenario.replace({"explore.rules": ["A | | 30", "B | | 40"]})
        texts += words_of(rule_table_views(rules, Control()))
    assert [text for text in texts if re.search(r"(?<![\d,.])1 years", text)] == []


def test_phos_is_a_percentage_wherever_it_is_shown():
    findings = examine(example("life_cycle/hatchery_integrated"), Control())
    [view] = [view for view in findings.summary if view.title == "pHOS"]
    phos = findings.result.series["phos"]
    assert view.table.columns[1].name == "pHOS (%)" and 0 < phos[-1] < 1
    assert view.chart.traces[0].y[-1] == pytest.approx(100 * phos[-1])
    assert view.chart.marks[0].value == 30


def test_a_look_that_was_saved_for_the_plot_of_proportions_still_holds():
    saved = [f"pHOS and PNI: Proportion by Year | {x}" for x in ("title | Mine", "y_to | 0.5")]
    scenario = example("life_cycle/hatchery_integrated").replace({"report.figure_options": saved})
    look = styled(printed(scenario)["pHOS"], scenario.values).chart.look
    assert (look.title, look.y_to) == ("Mine", 50)


def test_a_segregated_program_shows_no_pni_but_commands_still_give_it():
    scenario = example("life_cycle/hatchery_segregated")
    assert not [text for text in words_of([printed(scenario)["Key results"]]) if "PNI" in text]
    assert summary_record(examine(scenario, Control()).result)["pni"] == 0
