"""The rules of the architecture."""

import ast
import sys

import pytest
from support import ROOT

import certify
import wca


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield "." * node.level + (node.module or "")


@pytest.mark.parametrize(
    ("package", "above"), [("wca", {"certify", "cli", "wca_cli"}), ("certify", {"cli", "wca_cli"})]
)
def test_imports_run_one_way(package, above):
    used = {name.split(".")[0] for path in (ROOT / package).rglob("*.py") for name in imports(path)}
    assert "numpy" in used
    assert not used & above


def test_the_checker_needs_only_the_standard_library_and_the_graph_type():
    used = {name for path in (ROOT / "certify" / "check").glob("*.py") for name in imports(path)}
    foreign = {name for name in used if name.split(".")[0] not in sys.stdlib_module_names}
    assert {name for name in foreign if not name.startswith("certify.check")} == {
        "wca.graphs.graph"
    }


@pytest.mark.parametrize("package", [wca, certify])
def test_every_public_name_loads(package):
    assert [getattr(package, name).__name__ for name in package.__all__] == package.__all__
