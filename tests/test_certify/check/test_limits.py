"""A hostile certificate is cheap to refuse."""

import gzip
import json
import os
import resource
import subprocess
from decimal import Decimal

import networkx as nx
import pytest
from support import COMMAND, DATA, named

import certify
import wca
from certify.answers.certificates import compose
from certify.check import certificate as checker, lrat, reader
from certify.check.basics import Malformed

COXETER = named("coxeter")


def header(**fields):
    head = {"format": "wca-certificate", "version": 1, "graph": COXETER.identity(), "kind": "lrat"}
    return json.dumps({**head, "parity": False, **fields}).encode() + b"\n"


@pytest.mark.parametrize(
    ("cuts", "line", "times", "message"),
    [
        (6_000_000, b"0 1 2\n", 6_000_000, "limit of 252,800 cuts"),
        (99, b"0 " * 1_000_000 + b"\n", 9, "cut set"),
        (0, b"9" * 999 + b" 1 -1 0 1 0\n", 1, "out of order"),
    ],
    ids=["cuts", "long cut", "long id"],
)
def test_bombs_are_refused_in_little_memory(file, cuts, line, times, message):
    ran = subprocess.run(
        [
            *COMMAND,
            "check",
            DATA / "coxeter.g6",
            file(gzip.compress(header(cuts=cuts) + line * times, 1)),
        ],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30)),
        capture_output=True,
        text=True,
    )
    assert ran.returncode in (1, 2)
    assert message in ran.stderr


def test_packed_clauses_prove_the_same(monkeypatch):
    monkeypatch.setattr(lrat, "_QUICK_LITERALS", 0)
    sample = DATA.parent / "tests" / "samples" / "tietze-v1.certificate"
    assert certify.verify(named("tietze"), sample).kind == "lrat"


def test_tables_that_wait_count_together():
    """Each wheel leaves a small table at the two hubs, which come last."""
    g = nx.empty_graph(2)
    for k in range(40):
        g.add_edges_from([(0, (k, 0)), (1, (k, 1)), ((k, 0), (k, 1))])
    graph = wca.as_graph(g)
    certificate = compose(graph, "elimination", vertices=[*range(2, graph.order), 0, 1])
    assert certify.verify(graph, certificate).kind == "elimination"
    with pytest.raises(certify.Rejected, match="of memory; see --memory"):
        certify.verify(graph, certificate, memory=1e-7)


def test_the_time_limit_bounds_a_long_check(cli, file):
    graph = wca.as_graph(nx.grid_2d_graph(15, 61))
    slow = compose(
        graph, "elimination", vertices=sorted(range(915), key=lambda v: graph.labels[v][::-1])
    )
    with pytest.raises(certify.Undecided):
        certify.verify(graph, slow, time_limit=0.2)
    slow.save(path := file(b"", "slow"))
    edges = file(f"p edge 915 {graph.size}\n" + "".join(f"e {u} {v}\n" for u, v in graph.edges + 1))
    ran = cli("check", edges, path, "--time-limit", 0.2, "--json")
    assert (ran.code, ran.record["valid"]) == (3, None)


def test_the_time_limit_bounds_a_certificate_that_never_comes(cli, tmp_path, wall_clock):
    os.mkfifo(pipe := tmp_path / "pipe")
    assert cli("check", DATA / "coxeter.g6", pipe, "--time-limit", 0.1).code == 3
    pipe.write_bytes(b"")


def test_a_count_that_no_graph_of_this_size_has_is_refused_at_once():
    graph = wca.as_graph(nx.complete_graph(400))
    claim = compose(graph, "elimination", vertices=list(range(400)), count="9" * 70_000)
    with pytest.raises(Malformed, match="possible size"):
        certify.verify(graph, claim)


def test_a_long_count_is_read_exactly_and_can_be_interrupted():
    ticks = []
    assert checker._number(str(Decimal(7**60_000)), lambda: ticks.append(1)) == 7**60_000
    assert len(ticks) > 100


@pytest.mark.parametrize(
    ("kind", "fields", "lines", "message"),
    [
        ("contraction", {"steps": 1}, [b"0\n"], "must change the graph"),
        ("contraction", {"steps": 10**9}, [b"0\n"], "more steps than"),
        ("counting", {"degrees": [0] * 28, "cuts": [[0, [1], []]]}, [], "positive weight"),
        ("counting", {"degrees": [0] * 28, "cuts": [[1, [1], []]] * 9999}, [], "120 a vertex"),
        ("tree", {"branches": 10**9}, [], "limit of 100,000,000"),
    ],
)
def test_padding_is_refused(kind, fields, lines, message):
    with pytest.raises(certify.Rejected, match=message):
        certify.verify(COXETER, compose(COXETER, kind, lines, **fields))


def test_a_proof_has_a_greatest_length(monkeypatch):
    monkeypatch.setattr(reader, "MAX_BYTES", 10_000)
    endless = compose(COXETER, "lrat", [b"1 d 0\n"] * 2000, parity=False, cuts=0)
    with pytest.raises(Malformed, match="longer than the limit"):
        certify.verify(COXETER, endless)
