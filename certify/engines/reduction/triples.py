"""Find all cuts of three edges in close to linear time, given the random words of edge_cuts.py.

The method is that of Nadara, Radecki, Smulewicz and Sokołowski (2021). The words of a cut XOR to 0,
so two of its edges give the third. In a depth-first tree, each other edge *covers* the tree edges
on the path between its ends. A cut has from one to three tree edges:

- With one, its other two edges are all that cover it.
- With two, one is deeper than the other, and the third edge covers just one of them. If that is the
  deeper, the third edge is its cover with the deepest upper end. If it is the other, all that one's
  other covers come from the subtree of the deeper. So the third edge is the cover whose lower end
  the search met first, or last.
- With three, it survives the contraction of all the edges outside the tree. That leaves at most two
  thirds of the edges, and the search begins again.
"""

from __future__ import annotations

import numpy as np

from certify.engines.reduction.edge_cuts import lower_ends
from certify.structure.adjacency import lists_of, work
from certify.structure.connectivity import NONE, Tree, components, depth_first, find_leader
from wca.base.context import spend
from wca.jit.arrays import Ints, IntTable, Longs
from wca.jit.kernel import kernel

_ROUND_TICKS, _TICKS_AN_EDGE = 300_000, 1000


def cuts_of_three(ends: IntTable, words: Longs) -> IntTable:
    """Rows of three edges, in a graph with no bridge. Of edges that share a word, one is used."""
    edges = np.unique(words, return_index=True)[1]  # In the order of their words.
    rows = _contracted(ends, np.delete(ends, edges, axis=0))[edges]
    found = [work(0, 3)]
    while (is_proper := rows[:, 0] != rows[:, 1]).any():
        edges, rows = edges[is_proper], rows[is_proper]
        tree = depth_first(lists_of(int(rows.max()) + 1, rows, both_ways=True))
        child = lower_ends(rows, tree)
        in_tree, own_words = np.flatnonzero(child != NONE), words[edges]
        for cover in _telling_covers(rows, child, tree):
            second = cover[child[in_tree]]
            wanted = own_words[in_tree] ^ own_words[second]
            third = np.searchsorted(own_words, wanted) % len(edges)
            triples = np.stack([in_tree, second, third], axis=1)[own_words[third] == wanted]
            found.append(np.sort(edges[triples]).astype(np.int32))
        spend(_ROUND_TICKS + _TICKS_AN_EDGE * len(edges))
        rows = _contracted(rows, rows[child == NONE])
    cuts = np.concatenate(found)
    # Two cuts share at most one edge, so their first two edges tell the repeats.
    return cuts[np.unique(cuts[:, :2] @ [len(words), 1], return_index=True)[1]]


def _contracted(rows: IntTable, gone: IntTable) -> IntTable:
    """The edges once some are contracted, with the vertices numbered from 0 again."""
    leader = components(int(rows.max()) + 1, gone)
    number = np.cumsum(leader == np.arange(len(leader)), dtype=np.int32) - 1
    renumbered: IntTable = number[leader[rows]]
    return renumbered


def _telling_covers(rows: IntTable, child: Ints, tree: Tree) -> IntTable:
    """The three covers of each tree edge that may be in a cut with it, by its lower end."""
    others = np.flatnonzero(child == NONE).astype(np.int32)
    times = tree.time[rows[others]]
    by_start = others[np.argsort(times.max(axis=1))]
    orders = others[np.argsort(-times.min(axis=1))], by_start, by_start[::-1].copy()
    covers = work(len(orders), len(tree.time))
    for order, cover in zip(orders, covers, strict=True):
        _first_covers(rows, order, tree, np.arange(len(cover), dtype=np.int32), cover)
    return covers


@kernel
def _first_covers(rows: IntTable, order: Ints, tree: Tree, above: Ints, cover: Ints) -> None:
    """Give each tree edge the first of these edges that covers it.

    `above` is a union-find forest, which leads from a vertex past the edges that have their cover.
    """
    for edge in order:
        low, top = int(rows[edge, 0]), int(rows[edge, 1])
        if tree.time[low] < tree.time[top]:
            low, top = top, low
        v = find_leader(above, low)
        while tree.time[v] > tree.time[top]:
            cover[v], above[v] = edge, tree.parent[v]
            v = find_leader(above, v)
