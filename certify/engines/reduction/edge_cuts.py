"""Words that reveal small cuts, and the cuts of two edges, in a graph with no cut vertex.

Each edge outside a spanning tree gets a random word, and each tree edge the XOR of the words whose
cycles pass through it. A cycle crosses a cut an even number of times, so the words of a cut XOR to
0. For other sets that is all but impossible (Pritchard and Thurimella). If it did happen, the
checker would refuse the result.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from certify.engines.reduction.parts import NO_EDGE, Part, Split, flags, led_by
from certify.structure.adjacency import underlying
from certify.structure.connectivity import NONE, Tree, components, grouped
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints, IntTable, Longs

_WORD_BITS = 62


@dataclass(frozen=True)
class Labelling:
    """`child` is the lower end of each tree edge, and NONE for the other edges."""

    tree: Tree
    child: Ints
    words: Longs

    @classmethod
    def of(cls, graph: Graph, tree: Tree) -> Labelling:
        (u, v), child = graph.edges.T, lower_ends(graph.edges, tree)
        words = np.random.default_rng(0).integers(1 << _WORD_BITS, size=graph.size)
        words[child != NONE] = 0
        # A cycle passes through a tree edge if just one end of its other edge lies below it.
        by_time = np.zeros(graph.order + 1, np.int64)
        for ends in (u, v):
            np.bitwise_xor.at(by_time, tree.time[ends], words)
        up_to = np.bitwise_xor.accumulate(by_time)
        below = child[child != NONE]
        words[child != NONE] = up_to[tree.time[below] - 1] ^ up_to[tree.end[below] - 1]
        return cls(tree, child, words)


def lower_ends(edges: IntTable, tree: Tree) -> Ints:
    """The lower end of each tree edge, and NONE for the others. Parallel edges are allowed."""
    u, v = edges.T
    child = np.where(tree.parent[v] == u, v, np.where(tree.parent[u] == v, u, NONE))
    edge_above = np.zeros(len(tree.parent) + 1, np.intp)
    edge_above[child] = np.arange(len(edges))
    return np.where(edge_above[child] == np.arange(len(edges)), child, NONE)


def split_at_two_edges(part: Part, tree: Tree) -> Split | None:
    """Split at all cuts of two edges at once. `tree` is that of the underlying graph.

    Edges with one word form a *ring*, in which any two are a cut, so a cycle uses them all. Between
    one and the next lies a piece of the graph. For that piece, the rest of the ring is one vertex.
    """
    graph, n = part.graph, part.graph.order
    arcs, rows, following = _rings(graph, tree)
    if not len(arcs):
        return None
    inner = np.delete(np.arange(graph.size), arcs)
    # Round a ring, one edge leads into a piece and the next leads out of it.
    piece_of = components(n, np.concatenate([graph.edges[inner], _links(rows, following)]))
    pieces = [piece for piece in grouped(piece_of) if len(piece) > 1]
    if len(pieces) < 2:
        return None
    # Both edges now end at the vertex before the piece, which stands for the rest of the ring.
    before, onward = rows[:, :1], graph.edges[arcs[following]]
    closing = np.where(onward == rows[following, 1:], before, onward)
    edges = np.concatenate([graph.edges[inner], graph.edges[arcs], closing])
    origins = np.concatenate([part.origins[inner], np.full(2 * len(arcs), NO_EDGE, np.int32)])
    owners = piece_of[np.concatenate([graph.edges[inner, 0], rows[:, 1], rows[:, 1]])]
    edges_by_owner = {int(owners[each[0]]): each for each in grouped(owners)}
    parts = []
    for piece in pieces:
        own = edges_by_owner[int(piece[0])]
        kept = np.unique(edges[own])
        parts.append(
            part.child(kept, edges[own], origins[own], partial(_rests, graph, piece, kept))
        )
    return Split("cuts of two edges", parts, True, part.origins[arcs])


def _rings(graph: Graph, tree: Tree) -> tuple[Ints, Ints, Ints]:
    """The edges in rings, their ends in order round the ring, and the place of each one's next.

    Two opposite arcs leave the direction open, so they are kept out of the rings.
    """
    plain = underlying(graph)
    labelling, to_key = Labelling.of(plain, tree), [graph.order, 1]
    edge_of = np.searchsorted(plain.edges @ to_key, np.sort(graph.edges, axis=1) @ to_key)
    arcs = np.flatnonzero(np.bincount(edge_of)[edge_of] == 1)
    _, word_of, uses = np.unique(
        labelling.words[edge_of[arcs]], return_inverse=True, return_counts=True
    )
    arcs, word_of = arcs[uses[word_of] > 1], word_of[uses[word_of] > 1]
    # A ring runs down the tree, and perhaps back up by one other edge.
    child = labelling.child[edge_of[arcs]]
    in_turn = np.lexsort((np.where(child == NONE, graph.order + 1, tree.time[child]), word_of))
    arcs, word_of, is_tree_edge = arcs[in_turn], word_of[in_turn], child[in_turn] != NONE
    rows = graph.edges[arcs]
    leads_down = tree.time[rows[:, 0]] < tree.time[rows[:, 1]]
    rows = np.where((leads_down == is_tree_edge)[:, None], rows, rows[:, ::-1])
    following = np.arange(1, len(arcs) + 1)
    is_last = np.diff(word_of, append=NONE) != 0
    following[is_last] = np.searchsorted(word_of, word_of[is_last])
    return arcs.astype(np.int32), rows, following.astype(np.int32)


def _links(rows: Ints, following: Ints) -> Ints:
    return np.stack([rows[:, 1], rows[following, 0]], axis=1)


def _rests(graph: Graph, piece: Ints, kept: Ints) -> list[Ints]:
    """The components outside a piece, each with the vertex that stands for it in front."""
    is_inside = flags(graph.order, piece)
    component = components(graph.order, graph.edges[~is_inside[graph.edges].any(axis=1)])
    by_leader = {int(each[0]): each for each in grouped(component)}
    rests = []
    for first in kept[~is_inside[kept]].tolist():
        rest = by_leader[int(component[first])]
        if len(rest) > 1:
            rests.append(led_by(first, rest))
    return rests
