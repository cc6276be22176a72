"""Graphs for tests, and brute force to judge the answers by."""

import csv
import functools
import itertools
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import numpy as np
import psutil
import pytest

import wca
from wca.base.rows import unpack

ROOT = Path(__file__).parent.parent
DATA = ROOT / "data"
SAMPLES = ROOT / "tests" / "samples"
COMMAND = [sys.executable, "-m", "wca_cli"]
COUNTS = list(csv.DictReader((DATA / "counts.tsv").read_text().splitlines(), delimiter="\t"))


def named(name):
    (graph,) = wca.read(DATA / (name if "." in name else f"{name}.g6"))
    return graph


_atlas = functools.cache(nx.graph_atlas_g)


def atlas(*orders):
    return [wca.as_graph(g) for g in _atlas() if len(g) in orders]


def random_graph(seed, orders=(4, 9), directed=None):
    """Near the density at which cycles appear, so that both answers are common."""
    rng = random.Random(seed)
    order = rng.randint(*orders)
    directed = rng.random() < 0.5 if directed is None else directed
    density = rng.uniform(2.6, 4.6) / max(order, 1)
    return wca.as_graph(nx.gnp_random_graph(order, density, seed, directed))


def to_networkx(graph):
    result = nx.DiGraph() if graph.directed else nx.Graph()
    result.add_nodes_from(graph.labels)
    result.add_edges_from((graph.labels[u], graph.labels[v]) for u, v in graph.edges.tolist())
    return result


def cycles(graph, start=0):
    """Every Hamilton cycle from `start`, each way round."""
    if graph.order < (2 if graph.directed else 3):
        return
    after = [set() for _ in range(graph.order)]
    for u, v in graph.edges.tolist():
        after[u].add(v)
        if not graph.directed:
            after[v].add(u)

    def extend(path, unvisited):
        if not unvisited:
            if start in after[path[-1]]:
                yield path
            return
        for v in sorted(after[path[-1]] & unvisited):
            yield from extend([*path, v], unvisited - {v})

    yield from extend([start], set(range(graph.order)) - {start})


def has_cycle(graph):
    return any(cycles(graph))


def is_cycle(graph, labels):
    g = to_networkx(graph)
    steps = zip(labels, labels[1:] + labels[:1], strict=True)
    return len(labels) == len(set(labels)) == len(g) and all(g.has_edge(*step) for step in steps)


def used_pairs(graph, anchor):
    """The complement of Ē, as ((row, column), (row, column)) with the smaller row first."""
    used = set()
    for cycle in cycles(graph, anchor):
        cells = sorted((v - (v > anchor), i) for i, v in enumerate(cycle[1:]))
        used.update(itertools.combinations(cells, 2))
    return used


def pairs_of(closure):
    return set(closure.exclusions._cover.live_pairs())


def as_flags(cover):
    """Q as n⁴ flags, with dead cells wiped out."""
    live = cover.cells()
    return unpack(np.ascontiguousarray(cover.blocks), cover.n) & live & live[:, :, None, None]


def wait_for(condition, seconds=300):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


needs_nauty = pytest.mark.skipif(not shutil.which("nauty-geng"), reason="nauty is not installed")


def nauty(tool, *arguments, given=None):
    command = [f"nauty-{tool}", *arguments]
    return subprocess.run(command, input=given, text=True, capture_output=True, check=True).stdout
