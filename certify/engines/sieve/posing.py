"""Put a question to the search as one about cycles, and check its answer.

This is `derive` of check/question.py on bit rows. A graph has `order` vertices of its own, and room
for the job's extra ones after them. In a digraph, arcs leave row v and enter row `links` + v; in a
graph, `links` is 0. The row `present` has the vertices that the cycle must visit.
"""

from __future__ import annotations

from typing import NamedTuple

from certify.check.flat import is_cycle, replay
from certify.check.properties import ADD, DELETE, ENDS, FORBID, REQUIRE
from certify.engines.sieve.branch import NO, OPEN, YES, search, trace
from certify.engines.sieve.job import WRONG
from certify.engines.sieve.memory import SCRATCH, STEPS, Memory, levels_of, stack_of, walk_in
from wca.jit.bits import Pointer, Row, bit, first_bits, like, nothing, shifted, size
from wca.jit.kernel import routine


class Sizes(NamedTuple):
    order: int
    links: int  # The offset from a vertex's first row to its second.
    rows: int


@routine
def own_vertices(graph: Pointer, sizes: Sizes) -> Row:
    present = first_bits(graph, sizes.order)
    return present | shifted(present, sizes.links)


@routine
def begin(graph: Pointer, asked: Pointer, sizes: Sizes, path: bool) -> Row:
    """Copy the graph to `asked`, and return `present`. A new vertex closes each path to a cycle."""
    order, links, rows = sizes
    for v in range(rows):
        asked[v] = graph[v]
    for v in range(order, rows - links):  # The extra vertices start with no edges.
        asked[v] = asked[v + links] = nothing(graph)
    if not path:
        return own_vertices(graph, sizes)
    for v in range(order):
        asked[v] |= bit(graph, order + links)
        asked[v + links] |= bit(graph, order)
    asked[order + links] = first_bits(graph, order)
    asked[order] = shifted(first_bits(graph, order), links)
    return own_vertices(graph, sizes) | _both_rows(graph, order, links)


@routine
def impose(asked: Pointer, sizes: Sizes, present: Row, demand: int, u: int, v: int) -> Row:
    """Change the graph for a member, which has u = v if it is a vertex. Return `present`."""
    order, links, _ = sizes
    if demand == DELETE:
        return present & ~(_both_rows(asked, u, links) | _both_rows(asked, v, links))
    if demand == REQUIRE:
        return _subdivide(asked, sizes, present, u, v)
    if demand == ENDS and u == v:
        return _subdivide(asked, sizes, present, order, u)
    if demand == ENDS:
        for w in range(order):
            asked[w] &= ~bit(asked, order + links)
            asked[w + links] &= ~bit(asked, order)
        asked[order] = asked[order + links] = nothing(asked)
        join(asked, v, order + links)
        join(asked, order, u + links)
    elif demand == FORBID:
        _separate(asked, u, v + links)
    elif demand == ADD:
        join(asked, u, v + links)
    return present


@routine
def _subdivide(asked: Pointer, sizes: Sizes, present: Row, u: int, v: int) -> Row:
    """Put a new vertex in the middle of an edge, which every cycle must then use."""
    middle, links = sizes.order, sizes.links
    while present & bit(asked, middle):
        middle += 1
    _separate(asked, u, v + links)
    join(asked, u, middle + links)
    join(asked, middle, v + links)
    return present | _both_rows(asked, middle, links)


@routine
def _both_rows(graph: Pointer, v: int, links: int) -> Row:
    return bit(graph, v) | bit(graph, v + links)


@routine
def join(graph: Pointer, a: int, b: int) -> None:
    graph[a] |= bit(graph, b)
    graph[b] |= bit(graph, a)


@routine
def _separate(graph: Pointer, a: int, b: int) -> None:
    graph[a] &= ~bit(graph, b)
    graph[b] &= ~bit(graph, a)


@routine
def length_of(present: Row, sizes: Sizes) -> int:
    """The number of vertices on a cycle."""
    return size(present) // 2 if sizes.links else size(present)


@routine
def has_cycle(
    graph: Pointer, sizes: Sizes, present: Row, root: int, own: Memory, check: bool, walk: Pointer
) -> tuple[int, int]:
    """The checked verdict, and the branches that it took. A cycle is left in `walk`."""
    links, rows, bits = sizes.links, sizes.rows, like(graph, own.bit)
    stack = stack_of(graph, own)
    verdict, branches, _ = search(graph, rows, links, present, root, stack, STEPS, 1)
    if verdict == YES:
        length = length_of(present, sizes)
        trace(stack.taken, length, links, walk_in(own, SCRATCH), walk)
        if not is_cycle(graph, rows - links, present, walk, length, links, bits):
            return WRONG, branches
    elif verdict == NO and check:
        levels = levels_of(graph, own)
        if replay(graph, rows, links, present, stack.tree, branches, 1, bits, levels) != 0:
            return WRONG, branches
    return verdict, branches


@routine
def count_cycles(
    graph: Pointer, sizes: Sizes, present: Row, enough: int, own: Memory, check: bool
) -> tuple[int, int]:
    """YES, and the checked number of cycles, or `enough` if there are more; or OPEN, or WRONG."""
    links, rows, stack = sizes.links, sizes.rows, stack_of(graph, own)
    verdict, branches, cycles = search(graph, rows, links, present, 0, stack, STEPS, enough)
    if verdict == OPEN:
        return OPEN, 0
    if check:
        bits, levels = like(graph, own.bit), levels_of(graph, own)
        if (
            replay(graph, rows, links, present, stack.tree, branches, enough, bits, levels)
            != cycles
        ):
            return WRONG, 0
    return YES, cycles
