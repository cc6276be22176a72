"""The rules of the architecture."""

import ast
import graphlib
import importlib.util
import re
import sys

import pytest
from support import ROOT

import certify
import wca

FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for top in ("wca", "certify", "cli")
    for path in (ROOT / top).rglob("*.py")
}
ORDER = re.findall(r"^\| `(\S+?)(?:/|\.py)` ", (ROOT / "docs/architecture.md").read_text(), re.M)


def imports(module):
    """Also those inside functions, and under TYPE_CHECKING."""
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            base = importlib.util.resolve_name(relative, module.rpartition(".")[0])
            names = (f"{base}.{alias.name}" for alias in node.names)
            yield from (name if name in FILES else base for name in names)


def rank(module):
    """A package's own face comes after all its folders."""
    parts = module.replace("wca_cli", "cli").removesuffix(".__init__").split(".")
    places = [k for k, name in enumerate(ORDER) if name.split("/")[: len(parts)] == parts[:2]]
    return max(places)


def test_each_folder_imports_only_those_above_it():
    ours = ("wca", "certify", "cli", "wca_cli")
    arrows = [(a, b) for a in FILES for b in imports(a) if b.split(".")[0] in ours]
    assert len(arrows) > 500
    assert [(a, b) for a, b in arrows if "__main__" not in a and rank(a) < rank(b)] == []


def test_no_imports_run_in_a_circle():
    ordered = graphlib.TopologicalSorter({name: set(imports(name)) for name in FILES})
    assert set(ordered.static_order()) > set(FILES)


def test_the_checker_needs_only_the_standard_library():
    used = {name for own in FILES if own.startswith("certify.check") for name in imports(own)}
    foreign = {name for name in used if name.split(".")[0] not in sys.stdlib_module_names}
    assert {name for name in foreign if "certify.check" not in name} == set()


def test_only_the_context_reads_the_clock():
    readers = {own for own in FILES if {"time", "datetime"} & set(imports(own))}
    assert readers == {"wca.base.context"}


def test_the_decision_and_the_architecture_have_the_same_five_steps():
    source = FILES["certify.pipeline.decision"].read_text(encoding="utf-8")
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    steps = re.findall(r"# Step (\d): (.*)\.", source)
    listed = re.findall(r"^(\d)\. \*\*(.*?)\.?\*\*", page, re.M)
    assert len(steps) == 5 and [(k, words[0].lower() + words[1:]) for k, words in listed] == steps


@pytest.mark.parametrize("package", [wca, certify])
def test_every_public_name_loads(package):
    assert [getattr(package, name).__name__ for name in package.__all__] == package.__all__
