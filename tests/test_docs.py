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
from itertools import chain
from pathlib import Path
from subprocess import STDOUT

import pytest
from frozen import graph_of
from support import DATA, ROOT, SAMPLES

import certify
import wca
from wca_cli.examples import EXAMPLES, FIRST_EXAMPLES

README, MANUAL = ROOT / "README.md", sorted((ROOT / "docs").glob("*.md"))
EXCHANGE = re.compile(r"^\$ (.*)\n((?:[^$].*\n)*)", re.MULTILINE)  # A command, and its output.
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


def shell(command, cli):
    """Its output. A command that needs no shell runs in this process."""
    if command.startswith("wca-certify ") and not set(command) & set("|<>&$*;"):
        ran = cli(*shlex.split(command)[1:])
        assert ran.code == 0, f"{command}\n{ran.err}"
        return ran.out
    if "nauty-" in command and not shutil.which("nauty-geng"):
        pytest.skip("the next example needs nauty, which is not installed")
    ran = subprocess.run(["bash", "-eo", "pipefail", "-c", command], text=True, capture_output=True)
    assert ran.returncode == 0, f"{command}\n{ran.stderr}"
    return ran.stdout


def test_the_readme_shows_all_that_a_first_run_prints(clone, tmp_path):
    def without_times(text):
        return re.sub(r"[\d.]+ s$", "", text, flags=re.MULTILINE)

    blocks = [text for kind, text in BLOCK.findall(README.read_text("utf-8")) if kind == "console"]
    examples = EXCHANGE.findall("".join(blocks))
    assert len(examples) == 5
    cold = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for command, shown in examples:
        printed = subprocess.check_output(shlex.split(command), stderr=STDOUT, text=True, env=cold)
        assert without_times(printed) == without_times(shown)


@pytest.mark.parametrize(
    "page", [p for p in MANUAL if BLOCK.search(p.read_text())], ids=lambda p: p.name
)
def test_examples(page, clone, cli):
    names = {}
    for kind, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if kind == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(example, clear_globs=False).failed == 0
            names = example.globs
        elif kind == "console":
            for command, shown in EXCHANGE.findall(text):
                assert shell(command, cli).startswith(shown)
        else:
            for command in text.splitlines():
                shell(command, cli)


def test_the_examples_in_help(clone, cli):
    assert all("Examples:" in cli(name, "--help").out for name in EXAMPLES)
    commands = [*FIRST_EXAMPLES, *chain(*EXAMPLES.values())]
    for command in sorted(commands, key=lambda command: "nauty-" in command):  # Those may skip.
        shell(command, cli)


@pytest.mark.parametrize("module", DOCUMENTED)
def test_docstrings(module):
    failed, attempted = doctest.testmod(importlib.import_module(module))
    assert failed == 0 < attempted


@pytest.mark.parametrize("page", [README, *MANUAL], ids=lambda page: page.name)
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
