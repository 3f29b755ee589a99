"""Public data, which lives outside the project."""
import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("HEADWATER_TEST_DATA") or "HEADWATER_TEST_DATA is not set")


def require(name):
    """The path of a data file; the calling test is skipped when it is absent."""
    import pytest

    path = DATA / name
    if not path.exists():
        pytest.skip(f"no {name} under HEADWATER_TEST_DATA")
    return path
