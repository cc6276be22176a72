"""A small graph never waits for the compiler, and a larger one only for what it needs."""

import os
import re
import subprocess
import sys

import pytest
from support import COMMAND, DATA


@pytest.fixture
def cold(tmp_path):
    return {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}


def report(*arguments, env):
    command = [*COMMAND, *map(str, arguments)]
    ran = subprocess.run(command, env=env, text=True, capture_output=True, check=True)
    return re.sub(r"[\d.]+ s\b", "", ran.stdout), ran.stderr


@pytest.mark.parametrize("flags", [[], ["--wca-first"]])
def test_the_first_report_is_that_of_any_later_run(flags, cold, tmp_path):
    first = report(DATA / "petersen.g6", *flags, env=cold)
    assert first == report(DATA / "petersen.g6", *flags, env=os.environ)
    assert "steps replayed" in first[0] and first[1] == ""
    assert not list(tmp_path.rglob("*.kernel"))


def test_a_disabled_compiler_is_never_started(cold, tmp_path):
    arguments = "closure", DATA / "dodecahedron.g6", "--depth", 0
    plain = report(*arguments, env={**cold, "NUMBA_DISABLE_JIT": "1"})
    assert plain == report(*arguments, env=os.environ)
    assert not list(tmp_path.rglob("*.kernel"))


def test_a_larger_graph_compiles_only_what_it_needs_and_says_so_once(cold, tmp_path):
    code = """import numpy as np, wca.jit.kernel
from certify.structure.connectivity import components
wca.jit.kernel._ALLOWANCE = wca.jit.kernel._BEFORE_LOADING = 1000
path = np.array([(v, v + 1) for v in range(999)])
print(components(1000, path).max(), components(1001, path).max())"""
    ran = subprocess.run([sys.executable, "-c", code], env=cold, capture_output=True, text=True)
    assert ran.stdout == "0 1000\n"
    assert ran.stderr.count("compiling") == 1
    assert ["_unite" in path.name for path in tmp_path.rglob("*.kernel")] == [True]


def test_a_study_of_growth_times_no_plain_python():
    """It made the smallest snark as slow as one of twice its order, and halved the exponent."""
    code = """from certify.studies.design import Design
from certify.studies.experiments import EXPERIMENTS
from wca.jit.kernel import Variant
rows = list(EXPERIMENTS["snarks"](Design(order=20)))
print(len(rows), sum(each._accesses for each in Variant._run_plainly))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "1 0\n"


def test_compile_leaves_nothing_to_compile(cli):
    """The tests' own start has run it."""
    ran = cli("compile")
    assert ran.code == 0 and ran.out.startswith("nothing was left to compile")


def test_compile_needs_a_folder(cli, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "/dev/null/cache")
    ran = cli("compile")
    assert ran.code == 2 and "set NUMBA_CACHE_DIR" in ran.err
