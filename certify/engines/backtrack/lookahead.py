"""The search itself, which picks its branches by looking ahead, as Freeman's SAT solver did.

To *probe* an edge is to try both its sides, chosen and dead, and to count the edges that the rules
then choose. If one side fails, the other holds, and the tree gains a branch with a leaf on one
side. Otherwise the edge's *score* is the product of the two counts, which is high only if both
sides leave much less to do. The search branches on the edge with the highest.

To probe every edge would cost too much. So each edge remembers an average of its past scores, and
only those with the best averages are probed.
"""

from __future__ import annotations

from copy import deepcopy
from typing import NamedTuple

import numpy as np

from certify.engines.backtrack.rules import (
    MISSING,
    TRAIL,
    WORK,
    Paths,
    choose,
    is_undecided,
    kill,
    new_paths,
    propagate,
    trace,
    undo,
)
from wca.graphs.graph import Graph
from wca.jit.arrays import Floats, Ints, IntTable, Longs
from wca.jit.kernel import kernel, routine

_WINDOW = 4096  # The edges to probe come from so many undecided ones, however large the graph.
_NEW_WEIGHT = 0.2  # Of a score in an edge's average.
_FIRST_AVERAGE = 1e6  # So high that each edge is probed several times.
_TICKS_A_HALF, _TICKS_A_SCANNED_EDGE = 30, 5
_FAILED = _NO_EDGE = -1

# The places in `Search.counts`. The levels from FLOOR to before DEPTH are this search's to finish.
STATUS, FLOOR, DEPTH, _DECIDED = range(4)
ALIVE, AT_A_LEAF, OVER = range(3)  # The statuses.
# The columns of a level: its edge, and what the trail's length and `counts[_DECIDED]` were.
_EDGE, _TRAIL_BEFORE, _DECIDED_BEFORE = range(3)
# The places in `Search.shares`. They are guesses at sizes, where the whole tree has the size 1.
_CURRENT, DONE = range(2)


class Search(NamedTuple):
    """A *level* is a branch whose first side, with the edge chosen, is under way."""

    paths: Paths
    edges: Ints  # Every edge. The first `counts[_DECIDED]` are known to be decided.
    average: Floats  # For each edge.
    levels: IntTable
    level_share: Floats  # For each level, the share of its second side.
    shares: Floats  # Of the current node, and of the leaves so far.
    counts: Longs


def new_search(graph: Graph) -> Search:
    return Search(
        paths=new_paths(graph),
        edges=np.arange(graph.size, dtype=np.int32),
        average=np.full(graph.size, _FIRST_AVERAGE),
        levels=np.zeros((graph.order, 3), np.int32),
        level_share=np.zeros(graph.order),
        shares=np.array([1.0, 0.0]),
        counts=np.array([ALIVE, 0, 0, 0], np.int64),
    )


def split_off(search: Search) -> Search | None:
    """Hand the second side of the first level to a new search. In preorder that side comes last."""
    floor = search.counts[FLOOR]
    if floor == search.counts[DEPTH]:
        return None
    other = deepcopy(search)
    other.counts[STATUS], other.counts[DEPTH], other.shares[DONE] = AT_A_LEAF, floor + 1, 0
    search.counts[FLOOR] += 1
    return other


@kernel
def go_on(
    s: Search, most_ticks: int, probed: Ints, branches: Ints, walks: IntTable
) -> tuple[int, int, int]:
    """Search until it is over, or until the ticks, `branches` or `walks` are used up.

    Write the edges of the tree in `branches`, and cycles in `walks` if that has any rows. Return
    the numbers of ticks, branches and cycles. `probed` is scratch, with a place for each probe.
    """
    p, counts = s.paths, s.counts
    ticks = written = cycles = 0
    while counts[STATUS] != OVER and ticks < most_ticks:
        if written + len(probed) >= len(branches) or 0 < len(walks) == cycles:
            break
        p.counts[WORK] = 0
        if counts[STATUS] == AT_A_LEAF:
            _go_back(s)
        elif not propagate(p):
            _reach_leaf(s)
        elif p.counts[MISSING] == 0:
            if len(walks):
                trace(p, walks[cycles])
            cycles += 1
            _reach_leaf(s)
        else:
            count, scanned = _pick_edges(s, probed)
            written = _probe_and_branch(s, probed, count, branches, written)
            ticks += _TICKS_A_SCANNED_EDGE * scanned
        ticks += _TICKS_A_HALF * p.counts[WORK]
    return ticks, written, cycles


@routine
def _reach_leaf(s: Search) -> None:
    s.shares[DONE] += s.shares[_CURRENT]
    s.counts[STATUS] = AT_A_LEAF


@routine
def _go_back(s: Search) -> None:
    """Leave the last level for its second side. Its edge is killed, but no rule applied yet."""
    if s.counts[DEPTH] == s.counts[FLOOR]:
        s.counts[STATUS] = OVER
        return
    depth = s.counts[DEPTH] - 1
    undo(s.paths, s.levels[depth, _TRAIL_BEFORE])
    kill(s.paths, s.levels[depth, _EDGE])
    s.counts[STATUS], s.counts[DEPTH] = ALIVE, depth
    s.counts[_DECIDED], s.shares[_CURRENT] = s.levels[depth, _DECIDED_BEFORE], s.level_share[depth]


@routine
def _pick_edges(s: Search, probed: Ints) -> tuple[int, int]:
    """List the undecided edges with the best averages. Count them, and the edges looked at."""
    count, first = 0, s.counts[_DECIDED]
    at = decided = first
    while at < len(s.edges) and at < decided + _WINDOW:
        edge = s.edges[at]
        if not is_undecided(s.paths, edge):
            s.edges[at], s.edges[decided] = s.edges[decided], edge
            decided += 1
        elif count < len(probed) or s.average[edge] > s.average[probed[count - 1]]:
            count = min(count + 1, len(probed))
            place = count - 1
            while place and s.average[probed[place - 1]] < s.average[edge]:
                probed[place], place = probed[place - 1], place - 1
            probed[place] = edge
        at += 1
    s.counts[_DECIDED] = decided
    return count, at - first


@routine
def _probe_and_branch(s: Search, probed: Ints, count: int, branches: Ints, written: int) -> int:
    """Probe `count` edges, and then begin a level with the best, if it is still undecided.

    Add the branches to the `written` ones, and return their new number.
    """
    p, best, best_score = s.paths, _NO_EDGE, 0
    for k in range(count):
        edge = probed[k]
        if not is_undecided(p, edge):
            continue
        if_chosen = _consequences(p, edge, True)
        if_dead = 0 if if_chosen == _FAILED else _consequences(p, edge, False)
        if if_chosen == _FAILED or if_dead == _FAILED:
            branches[written], written = edge, written + 1
            if not _assume(p, edge, if_dead == _FAILED):  # The side that has not failed.
                _reach_leaf(s)
                return written
            continue
        score = if_chosen * (1 + if_dead)
        s.average[edge] += _NEW_WEIGHT * (score - s.average[edge])
        if score > best_score:
            best, best_score = edge, score
    if best == _NO_EDGE or not is_undecided(p, best):
        return written
    _begin_level(s, best)
    branches[written] = best
    return written + 1


@routine
def _assume(p: Paths, edge: int, is_chosen: bool) -> bool:
    """Decide an edge, and apply the rules. False if they fail."""
    if is_chosen:
        choose(p, edge)
    else:
        kill(p, edge)
    return propagate(p)


@routine
def _consequences(p: Paths, edge: int, is_chosen: bool) -> int:
    """How many edges one side of this one would choose, or _FAILED."""
    length, missing = p.counts[TRAIL], p.counts[MISSING]
    holds = _assume(p, edge, is_chosen)
    count = missing - p.counts[MISSING]
    undo(p, length)
    return int(count) if holds else _FAILED


@routine
def _begin_level(s: Search, edge: int) -> None:
    depth = s.counts[DEPTH]
    s.levels[depth, _EDGE], s.levels[depth, _TRAIL_BEFORE] = edge, s.paths.counts[TRAIL]
    s.levels[depth, _DECIDED_BEFORE] = s.counts[_DECIDED]
    first_side = s.shares[_CURRENT] * _chance_of(s.paths, edge)
    s.shares[_CURRENT], s.level_share[depth] = first_side, s.shares[_CURRENT] - first_side
    s.counts[DEPTH] = depth + 1
    choose(s.paths, edge)


@routine
def _chance_of(p: Paths, edge: int) -> float:
    """A guess at how much of a node's subtree has the edge chosen: half, or less among many."""
    u, v = p.end[2 * edge], p.end[2 * edge + 1]
    return float(min(max(p.lacking[u] / p.live[u], p.lacking[v] / p.live[v]), 0.5))
