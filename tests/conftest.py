import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Never the user's own folder. One for all runs, so that kernels are compiled once.
os.environ["POPCYCLE_HOME"] = str(Path(__file__).resolve().parents[1] / ".pytest_cache" / "home")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def peer_files():
    """Other programs' files, whose licence keeps them out of this repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "peer_files"
    if not folder.is_dir():
        pytest.skip("other programs' example files are not here")
    return folder
