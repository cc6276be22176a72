"""`check` needs the checker and a reader, and none of what it is meant to doubt."""

import json
import subprocess
import sys

import pytest
from support import DATA, SAMPLES, named

import certify

# The command, with numba hidden if so wished. It prints the modules that it has loaded.
SCRIPT = """
import json, sys
if sys.argv[1] == "hidden":
    sys.modules["numba"] = None
from wca_cli.main import run
code = run(sys.argv[2:])
print(json.dumps([name for name, module in sys.modules.items() if module]))
sys.exit(code)
"""
CHECKER = ("certify.check", "certify.verifying", "certify.runtime.checking")
READER = ("wca.base", "wca.graphs")
WORDS = ("certificates", "findings", "questions", "report", "undecided")
ALLOWED = (*CHECKER, *READER, *(f"certify.answers.{name}" for name in WORDS))
PACKAGES = {"certify", "certify.answers", "certify.runtime", "wca"}
LIBRARIES = {"numba", "llvmlite", "ortools", "pysat", "networkx", "scipy"}
SHORT = DATA / "petersen.g6", SAMPLES / "petersen-closure-v4.certificate"
LONG = DATA / "search" / "xor-30-no.col.gz", SAMPLES / "xor-30-tree-v5.certificate"


def foreign_modules(*arguments, numba="there"):
    command = [sys.executable, "-c", SCRIPT, numba, "check", *arguments]
    report, *_, loaded = subprocess.check_output(command, text=True).splitlines()
    assert "VERIFIED non-Hamiltonian" in report
    modules = set(json.loads(loaded))
    ours = {name for name in modules if name.split(".")[0] in ("wca", "certify")}
    assert "certify.check.certificate" in ours
    return {name for name in ours - PACKAGES if not name.startswith(ALLOWED)} | modules & LIBRARIES


def test_check_imports_only_the_checker_and_a_reader():
    assert foreign_modules(*SHORT) == set()


def test_a_long_check_is_compiled_unless_it_is_plain():
    assert "wca.jit.kernel" in foreign_modules(*LONG)
    assert foreign_modules(*LONG, "--plain") == set()


def test_without_numba_a_long_check_is_plain():
    assert foreign_modules(*LONG, numba="hidden") == set()


def test_a_plain_check_keeps_the_memory_limit():
    counted = SAMPLES / "dodecahedron-count-subsets-v4.certificate"
    with pytest.raises(certify.Rejected, match=r"0\.001 GB of memory"):
        certify.verify(named("dodecahedron"), counted, plain=True, memory=0.001)


def test_plain_reaches_each_check_of_a_folder(cli, tmp_path, monkeypatch):
    assert cli(SHORT[0], "--no-wca", "--certificate", f"{tmp_path}/").code == 0
    monkeypatch.delattr("certify.verifying.verify.FastMachine")
    assert cli("check", SHORT[0], tmp_path, "--plain").code == 0
