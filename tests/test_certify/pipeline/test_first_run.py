"""With an empty cache, a small graph has its verdict before anything is compiled."""

import os
import signal
import subprocess
import sys

import pytest
from support import DATA, has_cycle, random_graph

import certify
from certify.engines.schedule import quick_engines
from wca.base import jit


@pytest.fixture
def cold(tmp_path):
    return {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}


def test_the_verdict_comes_before_the_compiler_starts(spawn, cold):
    process = spawn(DATA / "tutte.g6", env=cold, stderr=subprocess.STDOUT)
    lines = [process.stdout.readline() for _ in range(5)]
    process.send_signal(signal.SIGINT)
    assert lines[0].endswith("non-Hamiltonian\n")
    assert "checked" in lines[3]
    assert "compiling the kernels" in lines[4]
    assert process.wait(60) == 130


def test_python_answers_without_the_compiler_or_says_that_it_compiles(cold):
    code = """import certify, networkx as nx, sys
print(certify.is_hamiltonian(nx.dodecahedral_graph()), file=sys.stderr)
result = certify.decide(nx.petersen_graph(), time_limit=1.5)
print(result.verdict, result.wca.seconds, result.seconds < 1, flush=True)
import os; os._exit(0)"""
    ran = subprocess.run([sys.executable, "-c", code], env=cold, capture_output=True, text=True)
    assert ran.stdout == "non-hamiltonian 0.0 True\n"
    assert ran.stderr.startswith("True\ncompiling the kernels")
    assert ran.stderr.count("compiling") == 1


def test_the_searches_in_plain_python_agree_with_brute_force(monkeypatch):
    monkeypatch.setattr(jit, "require_compiler", lambda: pytest.fail("machine code was called"))
    kinds = set()
    for graph in (random_graph(seed, (0, 11)) for seed in range(150)):
        with jit.interpreting():
            engines = quick_engines(graph, compiled=False)
            found = [each for engine in engines for each in engine.run(graph)]
        proofs = [each.certificate(graph) for each in found if each and each.has_proof]
        verdicts = {certify.verify(graph, proof).verdict for proof in proofs}
        assert verdicts == {"hamiltonian" if has_cycle(graph) else "non-hamiltonian"}
        kinds |= {proof.kind for proof in proofs}
    assert kinds >= {"cycle", "lrat", "obstruction"}
