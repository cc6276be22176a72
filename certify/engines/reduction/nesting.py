"""The sides of the cuts of three edges, as a tree.

One edge stands for all that share its word, and that leaves no smaller cut. Least cuts of an odd
size never cross, so their sides nest.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from certify.engines.reduction.edge_cuts import Labelling
from certify.engines.reduction.triples import cuts_of_three
from certify.structure.adjacency import adjacency, degrees, work
from certify.structure.connectivity import NONE, depth_first, find_leader
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints, IntTable
from wca.jit.kernel import kernel


@dataclass(eq=False)
class Side:
    """Its vertices have the places from `start` to before `stop`, in the order of `nested_sides`.

    The first `own` of them are in none of its `children`, which are the largest sides within it.
    """

    start: int
    stop: int
    own: int
    ends: Ints  # Of the edges of its cut.
    children: list[Side] = field(default_factory=list)


def nested_sides(graph: Graph) -> tuple[Ints, list[Side]]:
    """An order of the vertices, and the sides: the smallest first, and last the whole graph.

    Of a cut's two sides, it is the one without vertex 0. A cut is left out if either side has just
    one vertex of degree above 2.
    """
    tree = depth_first(adjacency(graph))
    cuts, bounds = _cuts_by_size(graph, Labelling.of(graph, tree))
    count, n = len(cuts), graph.order
    innermost, parent = np.full(n, count, np.int32), np.full(count, count, np.int32)
    following, stands_for = np.arange(n + 1, dtype=np.int32), np.full(n, NONE, np.int32)
    _nest(bounds, following, stands_for, innermost, parent)
    sizes = (bounds[:, 1::2] - bounds[:, ::2]).sum(axis=1).tolist()
    own, ends = np.bincount(innermost, minlength=count + 1).tolist(), graph.edges[cuts]
    sides = [Side(0, 0, own[k], ends[k].ravel()) for k in range(count)]
    sides.append(Side(0, n, own[count], work(1, 0)[0]))
    for k in reversed(range(count)):  # A parent has its places before its children get theirs.
        outer, side = sides[parent[k]], sides[k]
        side.start = outer.children[-1].stop if outer.children else outer.start + outer.own
        side.stop = side.start + sizes[k]
        outer.children.append(side)
    starts = np.array([side.start for side in sides])
    return tree.by_time[np.argsort(starts[innermost], kind="stable")], sides


def _cuts_by_size(graph: Graph, labelling: Labelling) -> tuple[IntTable, IntTable]:
    """The cuts' edges, and their sides as three stretches of `by_time`, each a start and a stop."""
    tree, cuts = labelling.tree, cuts_of_three(graph.edges, labelling.words)
    child = labelling.child[cuts]
    # A side is the XOR of its tree edges' subtrees: every other gap between their bounds in time.
    # Times start at 1, and an edge outside the tree gets the empty stretch from 0 to 0.
    spans = np.where((child == NONE)[..., None], 1, np.stack([tree.time, tree.end], 1)[child]) - 1
    bounds = np.sort(spans.reshape(-1, 6))
    branching = np.cumsum(np.append(0, degrees(graph)[tree.by_time] > 2))
    inside = (branching[bounds[:, 1::2]] - branching[bounds[:, ::2]]).sum(axis=1)
    wanted = np.flatnonzero((inside > 1) & (inside < branching[-1] - 1))
    wanted = wanted[np.argsort(inside[wanted], kind="stable")]
    return cuts[wanted], bounds[wanted]


@kernel
def _nest(
    bounds: IntTable, following: Ints, stands_for: Ints, innermost: Ints, parent: Ints
) -> None:
    """Find the least side round each place (`innermost`), and round each side (`parent`).

    The smaller sides come first. Once a side is done, one of its places `stands_for` it, and
    `following` leads past the others.
    """
    for side in range(len(bounds)):
        kept = NONE
        for stretch in range(0, bounds.shape[1], 2):
            place = find_leader(following, bounds[side, stretch])
            while place < bounds[side, stretch + 1]:
                if stands_for[place] == NONE:
                    innermost[place] = side
                else:
                    parent[stands_for[place]] = side
                if kept == NONE:
                    kept, stands_for[place] = place, side
                else:
                    following[place] = place + 1
                place = find_leader(following, place + 1)
