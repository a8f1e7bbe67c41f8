import os
import subprocess
import sys
import types
from pathlib import Path

import pytest
from llvmlite import binding

from popcycle_app.engine import cache, compiling, processors
from popcycle_app.engine.jit import kernel

SHARED_HOME = os.environ["POPCYCLE_HOME"]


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


HELPER = """
from popcycle_app.engine.jit import formula
CAUTION = "{caution}"
SURVIVAL = {survival}

@formula
def surviving(fish):
    "{caution}"
    return fish {sign} SURVIVAL
"""


def model_with(caution="Check it.", survival=0.5, sign="*"):
    """What a kernel gives, and whether it compiled. It calls a helper in another module."""
    helper = types.ModuleType("model.helper")
    exec(HELPER.format(caution=caution, survival=survival, sign=sign), vars(helper))
    model = {"__name__": "model.kernel", "helper": helper}
    exec("def spawners(fish): return helper.surviving(fish)", model)
    fresh = kernel(model["spawners"])
    return fresh(100.0), bool(fresh.stats.cache_misses)


def test_a_change_to_a_helper_or_to_its_constants_is_never_served_old_code():
    assert [model_with(), model_with()] == [(50, True), (50, False)]
    assert model_with(survival=0.25) == (25, True)
    assert model_with(sign="/") == (200, True)


def test_rewording_compiles_nothing_again():
    assert [model_with(), model_with(caution="Check it again.")] == [(50, True), (50, False)]


def test_a_new_release_compiles_again(monkeypatch):
    assert [compiles(), compiles()] == [True, False]
    monkeypatch.setattr(cache, "__version__", "99")
    assert compiles()


@pytest.fixture
def shipped(home, tmp_path, monkeypatch):
    """A compiled kernel among the shipped files, and an empty user folder."""
    compiles()
    [own] = home.glob("cache/*/*")
    path = tmp_path / "kernels" / cache.shipped_name(own)
    path.parent.mkdir(parents=True)
    own.replace(path)
    monkeypatch.setattr(cache, "bundled", tmp_path.joinpath)
    return path


def on_x86_with(monkeypatch, **missing):
    features = dict.fromkeys(processors._X86_64_V3, True) | missing
    monkeypatch.setattr(binding, "get_host_cpu_features", lambda: features)
    monkeypatch.setattr(binding, "get_process_triple", lambda: "x86_64-pc-windows-msvc")


@pytest.mark.parametrize("missing", [{}, {"avx2": False}, {"fma": False}, {"bmi2": False}])
def test_a_shipped_kernel_is_used_only_if_the_processor_can_run_it(shipped, monkeypatch, missing):
    on_x86_with(monkeypatch, **missing)
    assert compiles() == bool(missing)


def test_a_damaged_shipped_kernel_is_compiled_again(shipped):
    shipped.write_bytes(shipped.read_bytes()[:-1])
    assert [compiles(), compiles()] == [True, False]


def test_a_compile_is_announced_once_and_a_load_never():
    seen = []
    compiling.on_first_compile[:] = [lambda: seen.append(compiling.is_compiling())]
    assert compiles() and not compiling.is_compiling()
    compiling.on_first_compile[:] = [lambda: seen.append("again")]
    assert not compiles()
    compiling.on_first_compile.clear()
    assert seen == [True]


def test_the_build_compiles_all_that_any_analysis_needs():
    """In a fresh process, since other tests call kernels in ways that the program does not."""
    script = Path(__file__).with_name("every_analysis.py")
    environment = {**os.environ, "POPCYCLE_HOME": SHARED_HOME}
    subprocess.run([sys.executable, script], check=True, env=environment)
