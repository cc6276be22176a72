"""Graphs that only the benchmarks need."""

from __future__ import annotations

import random
from pathlib import Path

import networkx as nx

import wca
from wca.graphs.families import shuffled


def knight(rows: int, columns: int) -> wca.Graph:
    squares = {(r, c) for r in range(rows) for c in range(columns)}
    jumps = [(1, 2), (2, 1), (1, -2), (2, -1)]
    moves = [((r, c), (r + a, c + b)) for r, c in sorted(squares) for a, b in jumps]
    return wca.Graph.from_edges(move for move in moves if move[1] in squares)


def truncated(cubic: wca.Graph) -> wca.Graph:
    """Each vertex becomes a triangle: the line graph of the subdivision."""
    halves = [(end, (u, v)) for u, v in cubic.edges.tolist() for end in (u, v)]
    return wca.as_graph(nx.line_graph(nx.Graph((("end", end), edge) for end, edge in halves)))


def write(graph: wca.Graph, path: Path, seed: int = 1) -> Path:
    """Write DIMACS, with the labels shuffled."""
    kind = "a" if graph.directed else "e"
    lines = [f"{kind} {u + 1} {v + 1}\n" for u, v in shuffled(graph, seed).edges.tolist()]
    path.write_text(f"p edge {graph.order} {graph.size}\n" + "".join(lines))
    return path


def random_digraph(order: int, degree: int, seed: int) -> wca.Graph:
    """Each vertex has this many arcs to others, chosen at random."""
    rng = random.Random(seed)
    steps = ((u, k) for u in range(order) for k in rng.sample(range(1, order), degree))
    arcs = [(u, (u + k) % order) for u, k in steps]
    return wca.Graph.from_edges(arcs, vertices=range(order), directed=True)
