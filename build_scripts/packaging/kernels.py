"""Compiles every kernel for shipping: `python -m build_scripts.packaging.kernels FOLDER`."""

import importlib
import os
import pkgutil
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from popcycle_app.engine.processors import shipped_processor


def every_kernel() -> list[Any]:
    """Found by importing all that may hold one, so that a new one cannot be forgotten."""
    from popcycle_app.engine.jit import KERNELS

    for name in ("popcycle_app.engine", "popcycle_app.models", "popcycle_app.estimation"):
        for module in pkgutil.walk_packages(importlib.import_module(name).__path__, f"{name}."):
            importlib.import_module(module.name)
    return KERNELS


def use_every_kernel() -> None:
    from build_scripts.validation.state_space import scores_of
    from popcycle_app.models.registry import SCHEMAS
    from popcycle_app.models.solve import solve

    for schema in SCHEMAS.values():
        solve(schema.new({"setup.iterations": 100}))
    solve(SCHEMAS["life_cycle"].new({"setup.iterations": 100, "range.ocean.survival_pct": [1, 4]}))
    scores_of(seed=1, cv=0.1, draws=100)  # a state-space fit
    if unused := [kernel for kernel in every_kernel() if not kernel.signatures]:
        sys.exit(f"No solve uses {unused}. Use it in {__name__}, so that it is shipped.")


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as home:
        # numba reads these when it is first imported.
        target = {"NUMBA_CPU_NAME": shipped_processor(), "NUMBA_CPU_FEATURES": ""}
        os.environ |= {**target, "POPCYCLE_HOME": home}
        from popcycle_app.engine.cache import shipped_name

        use_every_kernel()
        compiled = list(Path(home).glob("cache/*/*"))
        if len(compiled) != len(every_kernel()):
            sys.exit(f"{len(compiled)} kernels were saved, not {len(every_kernel())}.")
        shutil.rmtree(folder, ignore_errors=True)
        for path in compiled:
            (shipped := folder / shipped_name(path)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, shipped)
    print(f"Compiled {len(compiled)} kernels for {shipped_processor()}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
