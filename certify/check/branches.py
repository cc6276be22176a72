"""Follow a backtracking search on a graph of any size, given the edges that it branched on.

Each edge is *undecided*, *chosen* or *dead*. The chosen edges form paths. Three rules apply, and
each keeps every Hamilton cycle that uses all the chosen edges and no dead one:

1. A vertex with two chosen edges loses the rest.
2. A vertex with no edge to spare chooses all that it has.
3. An edge between the ends of a path dies, unless that path has every vertex.

`_choose` applies rules 1 and 3 at once. So an undecided edge can always be chosen: it gives no
vertex a third edge, and closes no short cycle. A *leaf* is reached when a vertex can no longer get
two edges, or when all have two, which is a Hamilton cycle.

At a branch the search first chooses the edge. When that side is done, it undoes what the side has
decided, and goes on with the edge dead. So it meets each Hamilton cycle at exactly one leaf.

These functions are *flat*, as joins.py explains.
"""

from __future__ import annotations

from typing import NamedTuple

from certify.check.machine import Ints, Longs

NONE = -1
_UNDECIDED, _CHOSEN, _DEAD = range(3)
# The places in `Search.counts`: the edges on the trail, and those of them to which rule 2 has been
# applied; the open branches; the chosen edges; the cycles met; whether a vertex has too few edges;
# and the edges decided in this call.
_TRAIL, _SEEN, _DEPTH, _LENGTH, CYCLES, _HAS_FAILED, _WORK = range(7)
COUNTS = 7
BUSY, NEEDS_A_BRANCH, WRONG_EDGE, OVER = range(4)  # The statuses.


class Search(NamedTuple):
    """Edge e has the *halves* 2e and 2e + 1, one at each end. All but `end` start as zeros."""

    end: Ints  # For each half: its vertex,
    following: Ints  # and the next half at that vertex, or NONE.
    first: Ints  # For each vertex: its first half, or NONE,
    degree: Ints  # its number of halves,
    lacking: Ints  # two less its chosen edges,
    spare: Ints  # its undecided edges less those that it lacks,
    far_end: Ints  # and, if it ends a path, the other end. With no chosen edge that is itself.
    fate: Ints  # For each edge.
    trail: Ints  # The edges in the order in which they were decided.
    branches: Ints  # For each branch whose second side is to come, its edge's place on the trail.
    counts: Longs


def begin(s: Search, links: int) -> None:
    """Make the lists, and choose the edges that are forced from the start.

    If `links` is not 0, the graph stands for a digraph on so many vertices. The arcs of its vertex
    v leave v and enter `links` + v, and those two start as a path, with one chosen edge.
    """
    n = len(s.first)
    for v in range(n):
        s.first[v], s.lacking[v], s.far_end[v] = NONE, 1 if links else 2, (v + links) % n
    s.counts[_LENGTH] = links
    for half in range(len(s.end)):
        v = s.end[half]
        s.following[half], s.first[v] = s.first[v], half
        s.degree[v] += 1
    for v in range(n):
        s.spare[v] = s.degree[v] - s.lacking[v]
        if s.spare[v] < 0:
            s.counts[_HAS_FAILED] = 1
    for v in range(n):
        _choose_if_forced(s, v)


def follow(s: Search, ends: Longs, used: int, most: int) -> tuple[int, int]:
    """Go on with the search, until it has decided about `most` edges.

    `ends` has the edges to branch on, of which the first `used` have been. Return a status, and how
    many have been used by then.
    """
    counts = s.counts
    counts[_WORK] = 0
    while counts[_WORK] < most:
        _apply_rule_2(s)
        if counts[_HAS_FAILED] or counts[_LENGTH] == len(s.first):  # A leaf.
            counts[CYCLES] += 0 if counts[_HAS_FAILED] else 1
            if counts[_DEPTH] == 0:
                return OVER, used
            _take_second_side(s)
        elif 2 * used == len(ends):
            return NEEDS_A_BRANCH, used
        else:
            edge = _undecided_edge(s, ends[2 * used], ends[2 * used + 1])
            if edge == NONE:
                return WRONG_EDGE, used
            s.branches[counts[_DEPTH]], used = counts[_TRAIL], used + 1
            counts[_DEPTH] += 1
            _choose(s, edge)
    return BUSY, used


def _apply_rule_2(s: Search) -> None:
    """Only a vertex that has lost an edge can have come to have none to spare."""
    while s.counts[_SEEN] < s.counts[_TRAIL] and not s.counts[_HAS_FAILED]:
        edge = s.trail[s.counts[_SEEN]]
        s.counts[_SEEN] += 1
        if s.fate[edge] == _DEAD:
            _choose_if_forced(s, s.end[2 * edge])
            _choose_if_forced(s, s.end[2 * edge + 1])


def _take_second_side(s: Search) -> None:
    """Undo the first side of the last open branch, and kill its edge."""
    s.counts[_DEPTH] -= 1
    place = s.branches[s.counts[_DEPTH]]
    edge = s.trail[place]
    while s.counts[_TRAIL] > place:
        _undo_last(s)
    s.counts[_SEEN], s.counts[_HAS_FAILED] = place, 0
    _kill(s, edge)


def _choose_if_forced(s: Search, v: int) -> None:
    """Rule 2."""
    half = s.first[v] if s.spare[v] == 0 and s.lacking[v] else NONE
    while half != NONE:
        if s.fate[half // 2] == _UNDECIDED:
            _choose(s, half // 2)
        half = s.following[half]


def _choose(s: Search, edge: int) -> None:
    """Put an undecided edge on the cycle, and apply rules 1 and 3."""
    u, v = s.end[2 * edge], s.end[2 * edge + 1]
    a, b = s.far_end[u], s.far_end[v]  # The joined path runs a ... u v ... b.
    _decide(s, edge, _CHOSEN)
    s.counts[_LENGTH] += 1
    s.far_end[a], s.far_end[b] = b, a
    for w in (u, v):
        s.lacking[w] -= 1
        half = s.first[w] if s.lacking[w] == 0 and s.spare[w] > 0 else NONE
        while half != NONE:
            if s.fate[half // 2] == _UNDECIDED:
                _kill(s, half // 2)
            half = s.following[half]
    closing = _undecided_edge(s, a, b)
    if closing != NONE and s.counts[_LENGTH] < len(s.first) - 1:
        _kill(s, closing)


def _kill(s: Search, edge: int) -> None:
    _decide(s, edge, _DEAD)
    for v in (s.end[2 * edge], s.end[2 * edge + 1]):
        s.spare[v] -= 1
        if s.spare[v] < 0:
            s.counts[_HAS_FAILED] = 1


def _decide(s: Search, edge: int, fate: int) -> None:
    s.fate[edge], s.trail[s.counts[_TRAIL]] = fate, edge
    s.counts[_TRAIL] += 1
    s.counts[_WORK] += 1


def _undo_last(s: Search) -> None:
    s.counts[_TRAIL] -= 1
    edge = s.trail[s.counts[_TRAIL]]
    if s.fate[edge] == _CHOSEN:
        s.counts[_LENGTH] -= 1
    for v in (s.end[2 * edge], s.end[2 * edge + 1]):
        if s.fate[edge] == _DEAD:
            s.spare[v] += 1
        else:
            # If the edge put v inside a path, then v still knows the far end that it had before.
            far = s.far_end[v] if s.lacking[v] == 0 else v
            s.far_end[far] = v
            s.lacking[v] += 1
    s.fate[edge] = _UNDECIDED


def _undecided_edge(s: Search, u: int, v: int) -> int:
    """The undecided edge between two numbers, or NONE."""
    if not (0 <= u < len(s.first) and 0 <= v < len(s.first)):
        return NONE
    if s.degree[u] > s.degree[v]:
        u, v = v, u
    half = s.first[u]
    while half != NONE:
        if s.end[half ^ 1] == v and s.fate[half // 2] == _UNDECIDED:
            return int(half // 2)
        half = s.following[half]
    return NONE
