"""The public benchmark files, which are not part of the project."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("RCPSP_DATA", ROOT.parent / "shared" / "data"))


def data(relative):
    """A file or folder of the benchmark data. Skips the test where it is absent."""
    if not (DATA / relative).exists():
        pytest.skip(f"the benchmark data {relative} is absent: point RCPSP_DATA at a folder that holds it")
    return DATA / relative
