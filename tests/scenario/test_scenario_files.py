import errno
import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from popcycle_app import InputError, load, save
from popcycle_app.models.registry import SCHEMAS
from popcycle_app.scenario.reading import read_scenario
from popcycle_app.scenario.writing import scenario_text
from tests.models.random_inputs import random_scenario

TEXT = """# Kept by Zoë
format = 1
model = "life_cycle"
title = "Rivière \u2013 est"

[ocean]   # from the 2002 study
# was 2.9
survival_pct = 3.5   # a guess

[ages]
smolt_age_pct = [
  20,  # yearlings
  80, 0, 0,
]
"""
HEAD = 'format = 1\nmodel = "life_cycle"\n'


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "mine.scenario"
    path.write_text(TEXT, encoding="utf-8")
    return path


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_file_opens_as_any_editor_saves_it(path, encoding, newline):
    expected = load(path)
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert load(path) == expected
    assert expected["title"] == "Rivière \u2013 est"


def test_spaces_may_be_the_unbreakable_ones_of_pasted_text():
    assert read_scenario(TEXT.replace(" ", "\u00a0"), SCHEMAS) == read_scenario(TEXT, SCHEMAS)


def test_keys_and_choices_may_be_in_any_letter_case():
    scenario = read_scenario(
        'FORMAT = 1\nModel = "LIFE_CYCLE"\n[Ocean]\nVariation = "Normal"', SCHEMAS
    )
    assert scenario == SCHEMAS["life_cycle"].new({"ocean.variation": "normal"})


def test_a_missing_key_takes_its_default_with_a_notice(path):
    scenario = load(path)
    assert (scenario["setup.years"], scenario["ocean.survival_pct"]) == (50, 3.5)
    assert "setup.years = 50" in scenario.notices[0]
    assert "ocean.survival_pct" not in scenario.notices[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            HEAD + "[ocean]\nsurvivl_pct = 3",
            "line 4: unknown key .* did you mean ocean.survival_pct",
        ),
        (HEAD + "[setup]\nprespawn_pct = 3", "did you mean freshwater.prespawn_pct"),
        (HEAD + "[ocean]\nsurvival_pct = 300", "line 4: ocean.survival_pct: must be a percentage"),
        (HEAD + "[ocean]\nsurvival_pct = 2,9", "line 4: cannot read"),
        (HEAD + "[ocean]\nsurvival_pct = 2\nSurvival_pct = 3", "given twice"),
        (HEAD + "[ocean]\nseries_pct = " + "[" * 5000, "not a PopCycle file"),
        (HEAD + "[setup]\nyears = 0x" + "f" * 5000, "setup.years"),
        ("format = 1\nmodel = 0x" + "f" * 5000, "must be one of"),
        ('format = 2\nmodel = "life_cycle"', "format 2, from a newer PopCycle"),
        ('format = 1\nmodel = "trout"', "must be one of life_cycle"),
        (HEAD + "#" * 2**20, "limit of 1 MB"),
        ("", "not a PopCycle file"),
        ("PK\x03\x04\x00" + "x" * 99, "not a text file"),
    ],
    ids=lambda text: text[-20:].strip("\0"),
)
def test_a_bad_file_is_refused_by_name_with_the_cause(path, content, words):
    path.write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=rf"mine\.scenario: .*{words}"):
        load(path)


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    for path in (tmp_path, tmp_path / "none.scenario"):
        with pytest.raises(InputError, match=path.name):
            load(path)


def test_saving_keeps_comments_where_they_were(path):
    edited = load(path).replace({"ocean.survival_pct": 4, "ages.smolt_age_pct": [30, 70, 0, 0]})
    save(edited, path)
    lines = path.read_text(encoding="utf-8").splitlines()
    for line in (
        "# Kept by Zoë",
        "[ocean]   # from the 2002 study",
        "# was 2.9",
        "survival_pct = 4   # a guess",
        "  30,  # yearlings",
    ):
        assert line in lines
    assert load(path) == edited
    assert not load(path).notices


@pytest.mark.parametrize(
    "layout",
    [
        "ocean = { survival_pct = 3 }  # mine",
        "ocean.survival_pct = 3  # mine\nsetup.years = 9\nocean.cv_pct = 5",
        '"ocean.survival_pct" = 3  # mine',
        "[OCEAN]\nSURVIVAL_PCT = 3  # mine\n[setup]\n[ocean]\ncv_pct = 5",
        "[ocean]\nseries_pct = [\n 1, # mine\n 2]",
    ],
)
def test_any_layout_is_saved_with_its_values_and_comments(layout):
    edited = read_scenario(HEAD + layout, SCHEMAS).replace(
        {"ocean.survival_pct": 4, "ocean.series_pct": [1, 2, 3]}
    )
    text = scenario_text(edited)
    assert read_scenario(text, SCHEMAS) == edited
    assert "# mine" in text


@pytest.mark.parametrize("model", SCHEMAS)
def test_every_digit_survives_saving(model, path):
    for seed in (1, 2, 2**53 - 1):
        scenario = random_scenario(model, seed)
        save(scenario, path)
        assert load(path) == scenario


@given(
    st.text(st.characters() | st.sampled_from("\"'\\\n\r\t#\0\x7f\x1a\ufeff"), max_size=30),
    st.booleans(),
)
def test_any_text_survives_saving(tmp_path, text, edited):
    scenario = read_scenario(TEXT, SCHEMAS) if edited else SCHEMAS["life_cycle"].new()
    scenario = scenario.replace({"title": text, "notes": text, "explore.rules": [text, text]})
    save(scenario, tmp_path / "text.scenario")
    assert load(tmp_path / "text.scenario") == scenario


@pytest.mark.parametrize("step", [(os, "fsync"), (Path, "replace")], ids=["writing", "renaming"])
def test_a_failed_save_leaves_the_old_file_whole_and_nothing_else(path, step, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(*step, full)
    with pytest.raises(InputError, match="No space left"):
        save(load(path).replace({"setup.years": 9}), path)
    assert path.read_text(encoding="utf-8") == TEXT
    assert list(path.parent.iterdir()) == [path]


def test_a_read_only_file_is_not_replaced(path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # an administrator may write anything
    with pytest.raises(InputError, match="read-only"):
        save(SCHEMAS["cohort"].new(), path)
    assert path.read_text(encoding="utf-8") == TEXT


def test_a_file_that_could_not_be_opened_again_is_not_written(path):
    with pytest.raises(InputError, match="1 MB"):
        save(load(path).replace({"notes": "x" * 2**20}), path)
    assert path.read_text(encoding="utf-8") == TEXT


@pytest.mark.skipif(os.name == "nt", reason="links and modes differ on Windows")
def test_saving_follows_a_link_and_keeps_permissions(path):
    link = path.with_name("link.scenario")
    link.symlink_to(path)
    path.chmod(0o640)
    save(load(link).replace({"setup.years": 9}), link)
    assert link.is_symlink()
    assert (load(path)["setup.years"], path.stat().st_mode & 0o777) == (9, 0o640)


@pytest.mark.parametrize(
    ("lines", "removal"),
    [
        (
            "[schedule.ocean]\nsurvival_pct = [[5, 2]]  # from NOAA\n",
            {"schedule.ocean.survival_pct": []},
        ),
        (
            '[population2]\nname = "Yale"\n[population2.reproduction]\ncapacity = 9  # from NOAA\n',
            {"population2.reproduction.capacity": "same"},
        ),
    ],
)
def test_the_comment_of_an_input_that_is_removed_moves_to_the_end(tmp_path, lines, removal):
    (path := tmp_path / "a.scenario").write_text(f'model = "life_cycle"\n{lines}', "utf-8")
    save(edited := load(path).replace(removal), path)
    assert path.read_text("utf-8").endswith("\n# from NOAA\n") and load(path) == edited
    save(load(path), path)
    assert path.read_text("utf-8").count("NOAA") == 1
