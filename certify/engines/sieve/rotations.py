"""From one Hamilton path of a graph to paths between other pairs, by Pósa's rotations.

If the last vertex of a path has an edge to an earlier one, the part after that one can be reversed.
That gives a path with a new last vertex, for much less work than a search.
"""

from __future__ import annotations

from certify.check.flat import is_cycle
from certify.engines.sieve.memory import SCRATCH, Memory, walk_in
from certify.engines.sieve.posing import Sizes, join
from wca.jit.bits import Pointer, Row, has, like, size
from wca.jit.kernel import routine


@routine
def rotate(asked: Pointer, sizes: Sizes, present: Row, walk: Pointer, own: Memory) -> bool:
    """Join the ends of each new path in `own.joined`. False if one does not pass the checker.

    `walk` is a checked cycle of `asked`, in which the vertex `order` closes the path.
    """
    closing, length = sizes.order, size(present)
    path, joined, last = walk_in(own, SCRATCH), like(asked, own.joined), length - 2
    at = 0
    while walk[at] != closing:
        at += 1
    for k in range(length):  # The closing vertex goes last.
        at = at + 1 if at + 1 < length else 0
        path[k] = walk[at]
    join(joined, path[0], path[last])
    ends_without_news = 0
    while ends_without_news < 2:
        neighbours, reached, first = asked[path[last]], joined[path[0]], 1
        while first < last and (not has(neighbours, path[first - 1]) or has(reached, path[first])):
            first += 1
        if first == last:
            _reverse(path, 0, last)
            ends_without_news += 1
            continue
        _reverse(path, first, last)
        join(asked, closing, path[last])
        if not is_cycle(asked, sizes.rows, present, path, length, 0, like(asked, own.bit)):
            return False
        join(joined, path[0], path[last])
        ends_without_news = 0
    return True


@routine
def _reverse(path: Pointer, first: int, last: int) -> None:
    while first < last:
        path[first], path[last] = path[last], path[first]
        first, last = first + 1, last - 1
