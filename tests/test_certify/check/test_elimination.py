"""The dynamic programmes against brute force, in plain Python and compiled."""

import functools
import math
import random
import subprocess
import sys

import networkx as nx
import pytest
from support import DATA, SAMPLES, cycles, random_graph

import wca
from certify.check import shelf, subsets, tables
from certify.check.elimination import Mode, plan_joins, run
from certify.check.machine import Machine, OutOfRoom
from certify.runtime.checking import FastMachine

MACHINES = [Machine(), FastMachine(jobs=2)]


@pytest.fixture(autouse=True)
def always_kernels(monkeypatch):
    monkeypatch.setattr(FastMachine, "_steps", math.inf)
    monkeypatch.setattr("certify.runtime.checking._STEPS_A_CALL", -1)


def tick():
    pass


def true_count(graph):
    return len(list(cycles(graph))) // (1 if graph.directed else 2)


@pytest.mark.parametrize("machine", MACHINES, ids=["plain", "compiled"])
@pytest.mark.parametrize("in_runs", [False, True], ids=["singly", "in runs"])
def test_any_order_gives_the_true_count(monkeypatch, machine, in_runs):
    if in_runs:  # With so little room, tables are often moved, and some are not stored.
        monkeypatch.setattr(shelf, "_new_scratch", functools.cache(shelf._new_scratch))
        small = {"_LONG": 0, "_ROOM": 200, "_ROOM_A_JOIN": 12, "_MOST_STORED_BYTES": 400}
        for name, value in small.items():
            monkeypatch.setattr(shelf, name, value)
    monkeypatch.setattr(tables, "_STEPS_A_BATCH", 20)
    counts = []
    for seed in range(120):
        graph = random_graph(seed, (0, 8), seed % 3 == 0)
        n = 3 * graph.order if graph.directed else graph.order
        plan = plan_joins(graph, random.Random(seed).sample(range(n), n), tick)
        counts.append(true_count(graph))
        assert run(plan, Mode.COUNT, tick, machine) == counts[-1]
        assert bool(run(plan, Mode.REFUTE, tick, machine)) == bool(counts[-1])
        if graph.order > 2:
            assert subsets.count_cycles(graph, tick, machine) == counts[-1]
    assert 0 in counts and max(counts) > 50


@pytest.mark.parametrize(("rows", "columns", "late"), [(4, 300, 0), (7, 90, 0), (2, 400, 12)])
def test_runs_count_as_single_joins_do(monkeypatch, rows, columns, late):
    """The counts have many limbs, and vertices that come last make a pairing take two words."""
    g = nx.convert_node_labels_to_integers(nx.grid_2d_graph(columns, rows))
    last = list(range(0, late * rows, rows))
    plan = plan_joins(wca.as_graph(g), [v for v in g if v not in last] + last, tick)
    assert (plan.width >= 12) == bool(late)
    single_joins, join = [], tables.join
    monkeypatch.setattr(tables, "join", lambda *a: single_joins.append(1) or join(*a))
    count = run(plan, Mode.COUNT, tick, MACHINES[1])
    assert count > 0 and len(single_joins) < len(plan.joins) / 2
    monkeypatch.setattr(shelf, "_LONG", math.inf)
    assert run(plan, Mode.COUNT, tick, MACHINES[1]) == count


def test_the_limit_on_memory_holds_for_many_small_tables(monkeypatch):
    """Two columns in three go first, so that hundreds of tables wait at once."""
    g = nx.convert_node_labels_to_integers(nx.grid_2d_graph(300, 4))
    plan = plan_joins(wca.as_graph(g), sorted(g, key=lambda v: v // 4 % 3 == 0), tick)
    monkeypatch.setattr(shelf, "_ROOM", 0)
    monkeypatch.setattr(shelf, "_ROOM_A_JOIN", 10)
    count = run(plan, Mode.COUNT, tick, FastMachine())
    assert count == run(plan_joins(wca.as_graph(g), sorted(g), tick), Mode.COUNT, tick, MACHINES[1])
    with pytest.raises(OutOfRoom):
        run(plan, Mode.COUNT, tick, FastMachine(memory=100_000))


def test_a_front_of_more_than_24():
    """A fan's rim is all open once the hub has gone first."""
    plan = plan_joins(wca.as_graph(nx.wheel_graph(30)), range(30), tick)
    assert (plan.width, run(plan, Mode.COUNT, tick, MACHINES[1])) == (29, 29)


def test_counts_past_a_machine_word(monkeypatch):
    monkeypatch.setattr(subsets, "_MODULI", (1 << 15, (1 << 15) - 1))
    graph = wca.as_graph(nx.complete_graph(12, nx.DiGraph))
    assert subsets.count_cycles(graph, tick, MACHINES[1]) == math.factorial(11)


def test_a_small_certificate_needs_no_compiler():
    code = "import certify, sys, wca; certify.verify(next(wca.read(sys.argv[1])), sys.argv[2])"
    code += "; print('llvmlite' in sys.modules)"
    paths = [DATA / "horton.g6", SAMPLES / "horton-v1.certificate"]
    assert subprocess.check_output([sys.executable, "-c", code, *paths], text=True) == "False\n"
