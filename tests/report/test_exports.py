import csv

import numpy as np
import pytest
from openpyxl import load_workbook

from popcycle_app.analysis.findings import examine
from popcycle_app.common.views import Column, Table, View
from popcycle_app.engine.threads import Control
from popcycle_app.models.registry import SCHEMAS
from popcycle_app.models.solve import solve
from popcycle_app.report.content import Report
from popcycle_app.report.lastrun import keep_lastrun, write_lastrun
from popcycle_app.report.reports import full_report
from popcycle_app.report.spreadsheets import csv_of, delimited
from popcycle_app.report.workbook import workbook_of

TEXTS = ["=1+1", "+37 rule", "-5 points", "@home", "#N/A", 'Rivière, "est"', "007"]
NUMBERS = [1 / 3, -2.5, 1e100, 0, 68_172, np.nan, np.inf]
TABLE = Table([Column("=Name", TEXTS), Column("Number", np.array(NUMBERS))])


def read(path, encoding="utf-8", delimiter="\t"):
    with path.open(encoding=encoding, newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def test_csv_keeps_every_digit_and_no_text_becomes_a_formula(tmp_path):
    (tmp_path / "t.csv").write_bytes(csv_of(TABLE))
    header, *rows = read(tmp_path / "t.csv", delimiter=",")
    assert header == ["\ufeff'=Name", "Number"]
    assert [row[0] for row in rows] == [f"'{text}" for text in TEXTS[:4]] + TEXTS[4:]
    assert [row[1] and float(row[1]) for row in rows] == [*NUMBERS[:5], "", ""]


def test_copied_cells_take_the_decimal_mark_and_stay_in_their_cells():
    assert delimited([["a.b\tc\nd", 0.5]], decimal=",") == "a.b c d\t0,5\n"


def test_a_workbook_keeps_text_as_text(tmp_path):
    scenario = SCHEMAS["life_cycle"].new({"title": "=SUM(A1)", "notes": "a\x07b\uffffc"})
    (tmp_path / "t.xlsx").write_bytes(
        workbook_of(Report(scenario, "Test", [View("A/B: [c]?", table=TABLE)]))
    )
    about, table, _ = load_workbook(tmp_path / "t.xlsx")
    assert (about["A1"].value, about["A1"].data_type, about["A4"].value) == (
        "=SUM(A1)",
        "s",
        "a b c",
    )
    assert [(cell.value, cell.data_type) for cell in table["A"][1:]] == [(t, "s") for t in TEXTS]
    assert [cell.value for cell in table["B"][1:]] == pytest.approx([*NUMBERS[:5], None, None])


@pytest.mark.parametrize("model", SCHEMAS)
def test_a_workbook_holds_the_results_and_every_input(model, tmp_path):
    scenario = SCHEMAS[model].new({"setup.iterations": 20})
    findings = examine(scenario, Control())
    (tmp_path / "t.xlsx").write_bytes(workbook_of(full_report(findings)))
    book, result = load_workbook(tmp_path / "t.xlsx"), findings.result
    yearly = {name: values for name, *values in zip(*book["Yearly results"].values, strict=True)}
    assert yearly[result.model.series["spawners"]] == pytest.approx(result.series["spawners"])
    keys = {row[0].partition("[")[0] for row in book["Inputs"].values}
    assert keys >= {item.key for item in scenario.schema.model_inputs if not item.extra}


def test_lastrun_files_hold_inputs_years_and_statistics(tmp_path):
    result = solve(SCHEMAS["stock_recruit"].new({"title": "=Tab\there"}))
    write_lastrun(result, tmp_path / "new" / "folder")
    inputs, years, statistics = (
        read(tmp_path / "new" / "folder" / f"lastrun{n}.txt") for n in (1, 2, 3)
    )
    values = {row[0]: row[1] for row in inputs}
    assert (values["title"], values["harvest.breaks[2]"]) == ("'=Tab here", "100000")
    assert years[0][:2] == ["year", "spawners"]
    assert [float(row[1]) for row in years[1:]] == result.series["spawners"].tolist()
    assert statistics[1][0] == "quasi_extinction_risk"
    assert tuple(map(float, statistics[1][1:])) == result.estimates["quasi_extinction_risk"]
    assert float(statistics[-1][5]) == result.spread.percentiles[50][-1]


def test_an_unwritable_home_is_reported_and_not_raised(tmp_path, monkeypatch):
    result = solve(SCHEMAS["life_cycle"].new())
    (tmp_path / "file").touch()
    monkeypatch.setenv("POPCYCLE_HOME", str(tmp_path / "file"))
    assert "cannot be made" in keep_lastrun(result)


def test_long_titles_give_different_sheet_names_that_excel_allows(tmp_path):
    names = {"basin.name": "North Fork Lewis River above Swift"}
    names["population2.name"] = "North Fork Lewis River above Yale"
    basin = SCHEMAS["life_cycle"].new(names)
    (tmp_path / "basin.xlsx").write_bytes(workbook_of(full_report(examine(basin, Control()))))
    book = load_workbook(tmp_path / "basin.xlsx")
    assert max(map(len, book.sheetnames)) <= 31
    assert any("above Yale" in str(row[0]) for row in book["About"].values)
