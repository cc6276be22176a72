"""Count a family's exceptions on bit rows, as far as the job's range needs.

The members are those of check/family.py. A cycle that is found for one edge answers every edge that
it uses, or avoids, so most edges need no search. A path for one pair is rotated to answer others.

Vertices are stored as bytes, and `+ 0` widens one to a word.
"""

from __future__ import annotations

from certify.check.properties import (
    DELETE,
    EDGES,
    ENDS,
    MISSING_EDGES,
    OPPOSITE_PAIRS,
    REQUIRE,
    VERTICES,
)
from certify.engines.sieve.branch import NO, OPEN, YES
from certify.engines.sieve.job import NOTHING, WRONG, Job, Loop, is_about_edges
from certify.engines.sieve.memory import KNOWN, MAX_ROWS, MEMBERS, Memory, walk_in
from certify.engines.sieve.posing import Sizes, begin, has_cycle, impose, length_of
from certify.engines.sieve.rotations import rotate
from wca.base.ranges import UNBOUNDED
from wca.jit.bits import (
    Pointer,
    Row,
    at,
    bit,
    first_bits,
    has,
    like,
    lowest,
    nothing,
    octets,
    rest,
    shifted,
)
from wca.jit.kernel import routine

# A branch takes as long as so many looks at a known cycle, or posing a question on so many rows.
_LOOKS_A_BRANCH, _ROWS_A_BRANCH = 32, 4
_NO_SIDES = -1
_NO_VERTEX = 255  # As a byte.


@routine
def is_in_range(graph: Pointer, sizes: Sizes, own: Memory, job: Job) -> int:
    """Whether the families apply, and have a number of exceptions that is in the job's range."""
    outer, inner = octets(own.outer), octets(own.inner)
    outers, inners = _list(graph, sizes, job.outer, outer), _list(graph, sizes, job.inner, inner)
    if outers == _NO_SIDES or inners == _NO_SIDES:
        return NO
    asked, walk = like(graph, own.asked), walk_in(own, MEMBERS)
    is_twice = job.outer.members == job.inner.members and job.outer.demand == job.inner.demand
    joined = like(graph, own.joined)
    can_rotate = job.inner.demand == ENDS and job.inner.members != VERTICES and not sizes.links
    exceptions = known = work = 0
    for k in range(outers):
        a, b = outer[2 * k] + 0, outer[2 * k + 1] + 0
        if not is_about_edges(job.outer):  # The known cycles were those of another graph.
            known = 0
        for w in range(sizes.order if can_rotate else 0):
            joined[w] = nothing(graph)
        for j in range(k + 1 if is_twice else 0, inners):
            u, v = inner[2 * j] + 0, inner[2 * j + 1] + 0
            work += 1 + min(known, KNOWN) // _LOOKS_A_BRANCH
            if work > job.patience:
                return OPEN
            if _clash(job, a, b, u, v) or _is_known(own, known, sizes, job, a, b, u, v):
                continue
            if can_rotate and has(joined[u], v):
                continue
            present = begin(graph, asked, sizes, job.members_path)
            present = impose(asked, sizes, present, job.outer.demand, a, b)
            present = impose(asked, sizes, present, job.inner.demand, u, v)
            verdict, branches = has_cycle(asked, sizes, present, u, own, job.check, walk)
            if verdict >= OPEN:
                return verdict
            if verdict == NO:
                exceptions += 1
                if exceptions > job.most:
                    return NO
                if exceptions >= job.least and job.most == UNBOUNDED:
                    return YES
            elif is_about_edges(job.inner):
                _remember(walk, length_of(present, sizes), sizes, job, _known_cycle(own, known))
                known += 1
            # Most graphs that fail do so at a pair of vertex 0, where rotations would be wasted.
            elif can_rotate and u > 0 and not rotate(asked, sizes, present, walk, own):
                return WRONG
            work += branches + sizes.rows // _ROWS_A_BRANCH
    return YES if exceptions >= job.least else NO


@routine
def _list(graph: Pointer, sizes: Sizes, family: Loop, ends: Pointer) -> int:
    """Write the two ends of each member, or a vertex twice. Return how many, or _NO_SIDES."""
    order, links, _ = sizes
    if family.members == NOTHING:
        ends[0] = ends[1] = _NO_VERTEX
        return 1
    side, count = nothing(graph), 0
    if family.members == OPPOSITE_PAIRS:
        side = _one_side(graph, sizes)
        if not side:
            return _NO_SIDES
    heads = shifted(first_bits(graph, order), links)
    for u in range(order):
        others = heads & ~(bit(graph, u + links) if links else first_bits(graph, u + 1))
        if family.members == VERTICES:
            others = bit(graph, u + links)
        elif family.members == EDGES:
            others &= graph[u]
        elif family.members == MISSING_EDGES:
            others &= ~graph[u]
        elif family.members == OPPOSITE_PAIRS:
            others &= ~side if side & bit(graph, u) else side
        while others:
            ends[2 * count], ends[2 * count + 1] = u, lowest(others) - links
            count, others = count + 1, rest(others)
    return count


@routine
def _one_side(graph: Pointer, sizes: Sizes) -> Row:
    """Both rows of each vertex on the side of 0; or none, unless it is connected and bipartite."""
    order, links, _ = sizes
    pending = even = bit(graph, 0)
    odd, everyone = nothing(graph), first_bits(graph, order)
    while pending:
        u = lowest(pending)
        pending = rest(pending)
        for v in range(order):
            if graph[u] & bit(graph, v + links) or graph[v] & bit(graph, u + links):
                pending |= bit(graph, v) & ~(even | odd)
                if even & bit(graph, u):
                    odd |= bit(graph, v)
                else:
                    even |= bit(graph, v)
    if even & odd or everyone & ~(even | odd):
        return nothing(graph)
    return even | shifted(even, links)


@routine
def _clash(job: Job, a: int, b: int, u: int, v: int) -> bool:
    """Whether two items are the same, or one deletes a vertex of the other."""
    if job.outer.demand == DELETE or job.inner.demand == DELETE:
        return a == u or a == v or b == u or b == v
    return a == u and b == v


@routine
def _known_cycle(own: Memory, number: int) -> Pointer:
    """Each vertex's successor on it. Only the last KNOWN cycles are kept."""
    return at(octets(own.known), number % KNOWN * MAX_ROWS)


@routine
def _remember(walk: Pointer, length: int, sizes: Sizes, job: Job, following: Pointer) -> None:
    """A vertex in the middle of an edge is passed over, but not the one that closes a path."""
    first_middle = sizes.order + 1 if job.members_path else sizes.order
    last = length - 1
    while walk[last] >= first_middle:
        last -= 1
    before = walk[last] + 0
    for k in range(length):
        if walk[k] < first_middle:
            following[before] = walk[k]
            before = walk[k] + 0


@routine
def _is_known(
    own: Memory, known: int, sizes: Sizes, job: Job, a: int, b: int, u: int, v: int
) -> bool:
    """Whether a known cycle answers the outer item (a, b) with the inner one (u, v)."""
    for number in range(max(known - KNOWN, 0), known):
        following = _known_cycle(own, number)
        if _meets(following, sizes, job.inner, u, v) and _meets(following, sizes, job.outer, a, b):
            return True
    return False


@routine
def _meets(following: Pointer, sizes: Sizes, family: Loop, u: int, v: int) -> bool:
    if not is_about_edges(family):
        return True
    is_used = (following[u] == v) | ((following[v] == u) & (sizes.links == 0))
    return bool(is_used == (family.demand == REQUIRE))
