import pytest

from popcycle_app.engine import cache
from popcycle_app.engine.jit import kernel


def double(x):
    return 2 * x


def compiles():
    """Whether a fresh start had to compile. Either way it must give the right answer."""
    fresh = kernel(double)
    assert fresh(21) == 42
    return bool(fresh.stats.cache_misses)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("POPCYCLE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.mark.parametrize(
    "damage",
    [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:900] + bytes(50) + b[950:]],
    ids=["empty", "cut short", "overwritten"],
)
def test_a_damaged_cache_costs_one_recompile(home, damage):
    assert [compiles(), compiles()] == [True, False]
    (saved,) = home.glob("cache/*/*")
    saved.write_bytes(damage(saved.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_an_unwritable_cache_costs_a_recompile_each_time(home):
    home.write_bytes(b"a file where the folder should be")
    assert [compiles(), compiles()] == [True, True]


def test_a_change_to_any_helper_or_a_new_release_is_never_served_old_code(tmp_path, monkeypatch):
    helper = tmp_path / "models" / "deep" / "helper.py"
    helper.parent.mkdir(parents=True)
    monkeypatch.setattr(cache, "PACKAGE", tmp_path)
    monkeypatch.setattr(cache, "source_stamp", cache.source_stamp.__wrapped__)
    helper.write_bytes(b"a = 1")
    assert [compiles(), compiles()] == [True, False]
    helper.write_bytes(b"a = 2")
    assert compiles()
    monkeypatch.setattr(cache, "__version__", "99")
    assert compiles()
