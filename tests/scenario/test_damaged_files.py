"""A damaged file gives a result or an InputError, and nothing else."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popcycle_app import InputError, load, save
from popcycle_app.models.solve import solve
from popcycle_app.report.records import plain, run_record
from tests import folders
from tests.models.cohort.sample_rav import rav

SAMPLES = {path.name: path.read_bytes() for path in sorted((folders.FROZEN).glob("*.scenario"))} | {
    "plain.rav": rav().encode(),
    "breakpoint.rav": rav({23: "1", 25: "500, 0.1\n0.45"}).encode(),
}
WORDS = [
    *b'0 -0 1 -1 0.5 2 100 1e-320 1e308 -1e308 nan inf true'.split(),
    *b'"" [] [[]] [[1]] ["a"] {} {a=1}'.split(),
    *b'2020-01-01 12:00:00 YES NO Pop Trend Cycle Ric2 , # " = [ \xff \x00 \n'.split(b" "),
    b"", b"9" * 400,
]  # fmt: skip


@st.composite
def damaged(draw, content):
    for _ in range(draw(st.integers(1, 2))):
        harm = draw(st.sampled_from(["value", "value", "value", "line", "bytes", "cut"]))
        pattern = {
            "value": rb"(?m)(?<== )[^\n]+|^[\w.-]+(?=,)|(?<=[ ,])[\d.-]+(?=,)",
            "line": rb".*\n",
        }
        if spans := [m.span() for m in re.finditer(pattern.get(harm, rb"\w"), content)]:
            start, end = draw(st.sampled_from(spans))
            new = {
                "value": st.sampled_from(WORDS),
                "line": st.sampled_from([b"", b"\n", content[start:end] * 2]),
            }.get(harm, st.binary(max_size=3))
            content = content[:start] + draw(new) + (b"" if harm == "cut" else content[end:])
    return content


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=200)
@given(data=st.data())
def test_a_damaged_file_gives_a_result_or_a_reason(name, tmp_path, data):
    path = tmp_path / name
    path.write_bytes(data.draw(damaged(SAMPLES[name])))
    try:
        scenario = load(path)
    except InputError as error:
        assert str(error).startswith(f"{name}: ")
        assert len(str(error)) < 500
        return
    record = plain(run_record(solve(scenario)))
    json.dumps(record, allow_nan=False)
    assert None not in record["deterministic"]["spawners"]
    save(scenario, tmp_path / "saved.scenario")
    assert load(tmp_path / "saved.scenario") == scenario
