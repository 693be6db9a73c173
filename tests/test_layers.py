"""A folder imports only from the rows below its own."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
ROWS = [["core"], ["models"], ["bounds"], ["solvers", "formats"], ["reports", "instances"], ["bench"], ["app"]]
ROW = {folder: row for row, folders in enumerate(ROWS) for folder in folders}


def imported_folders(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                parts = [*filter(None, getattr(node, "module", "").split(".")), *alias.name.split("."), ""]
                if parts[0] == "rcpsp":
                    yield parts[1] if parts[1] in ROW else "app"


@pytest.mark.parametrize("folder", ROW)
def test_imports_point_down(folder):
    imports = {(path.name, other) for path in (ROOT / folder).rglob("*.py") for other in imported_folders(path)}
    assert imports
    assert [(name, other) for name, other in imports if other != folder and ROW[other] >= ROW[folder]] == []
