"""The examples in the README, the manual, `--help` and the docstrings."""

import doctest
import importlib
import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from frozen import graph_of
from support import DATA, ROOT, SAMPLES

import certify
import wca
from wca_cli.examples import EXAMPLES, FIRST_EXAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|console|pycon)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
DOCUMENTED = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for package in ("wca", "certify")
    for path in sorted((ROOT / package).rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    (tmp_path / "data").symlink_to(DATA)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


def skip_if_any(outputs):
    """The other examples have run by now."""
    if None in outputs:
        pytest.skip(f"{outputs.count(None)} of its examples need nauty, which is not installed")


def shell(command, cli):
    """Its output, or None without nauty. A command that needs no shell runs in this process."""
    if command.startswith("wca-certify ") and not set(command) & set("|<>&$*;"):
        ran = cli(*shlex.split(command)[1:])
        assert ran.code == 0, f"{command}\n{ran.err}"
        return ran.out
    if "nauty-" in command and not shutil.which("nauty-geng"):
        return None
    ran = subprocess.run(["bash", "-eo", "pipefail", "-c", command], text=True, capture_output=True)
    assert ran.returncode == 0, f"{command}\n{ran.stderr}"
    return ran.stdout


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=lambda p: p.name
)
def test_examples(page, clone, cli):
    names, outputs = {}, []
    for kind, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if kind == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(example, clear_globs=False).failed == 0
            names = example.globs
        elif kind == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", text, re.MULTILINE):
                outputs.append(output := shell(command, cli))
                assert output is None or output.startswith(shown)
        elif not text.startswith("python3 -m venv"):  # .ci/run does the setting up.
            outputs += [shell(command, cli) for command in text.splitlines()]
    skip_if_any(outputs)


def test_the_examples_in_help(clone, cli):
    outputs = [shell(command, cli) for command in FIRST_EXAMPLES]
    for name, commands in EXAMPLES.items():
        assert "Examples:" in cli(name, "--help").out
        outputs += [shell(command, cli) for command in commands]
    skip_if_any(outputs)


@pytest.mark.parametrize("module", DOCUMENTED)
def test_docstrings(module):
    failed, attempted = doctest.testmod(importlib.import_module(module))
    assert failed == 0 < attempted


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        text = (page.parent / target if target else page).read_text()
        headings = re.findall(r"^#+ (.*)", text.lower(), re.MULTILINE)
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings
        ]


@pytest.mark.parametrize("package", [wca, certify])
def test_the_reference_has_each_public_name_and_parameter(package):
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert sorted(re.findall(rf"^::: {package.__name__}\.(\w+)", page, re.M)) == package.__all__
    for function in filter(inspect.isfunction, (getattr(package, n) for n in package.__all__)):
        text = inspect.getdoc(function)
        listed = re.findall(r"^    (\w+): ", text.split("Args:")[1].split("Returns:")[0], re.M)
        assert listed == list(inspect.signature(function).parameters)
        assert "Raises:" in text and ">>> " in text


def lines_in(paths):
    files = [f for p in paths for f in (p.rglob("*.py") if p.is_dir() else [p])]
    return sum(len(file.read_bytes().splitlines()) for file in files)


def test_the_sizes_of_what_must_be_trusted_are_current(tmp_path):
    page = (ROOT / "docs" / "certificates.md").read_text(encoding="utf-8")
    rows = re.findall(r"\| (`[^|]*`) \| ([\d,]+) \|$", page, re.MULTILINE)
    found = [lines_in(ROOT / name for name in re.findall("`(.*?)`", files)) for files, _ in rows]
    stated = [number for _, number in rows]
    stated += re.search(
        r"(\S+) lines for a cycle, (\S+) for a closure and (\S+) for", page
    ).groups()
    for sample in ("dodecahedron-v1", "petersen-closure-v4", "horton-v1"):
        certify.verify(graph_of(sample), SAMPLES / f"{sample}.certificate", bundle=tmp_path)
        found.append(lines_in([tmp_path]))
    assert len(rows) == 7
    assert found == pytest.approx([int(each.replace(",", "")) for each in stated], rel=0.05)
