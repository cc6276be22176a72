"""Perfect matchings of a bit matrix, and the entries that lie in one."""

from __future__ import annotations

from wca.jit.bits import Pointer, Row, at, bit, first_bits, lowest, nothing, rest
from wca.jit.kernel import routine

# Offsets into a scratch area of bytes.
_OWNER, _PARENT, _QUEUE = 0, 128, 256
MATCHING_BYTES = 384
MATCHING_TICKS_A_ROW = 6  # For `match`, and again for `prune`.
# After a search that fails, the queue of columns ends with this plus the row that it started from.
_ROOT = 128


@routine
def match(matrix: Pointer, n: int, mates: Pointer, scratch: Pointer) -> bool:
    """Whether a perfect matching exists. If so `mates` (row → column) holds one.

    On entry `mates` is a hint: any columns below n will do. On success `scratch` starts with
    the inverse map.
    """
    owner, parent, queue = at(scratch, _OWNER), at(scratch, _PARENT), at(scratch, _QUEUE)
    free = first_bits(matrix, n)
    single = nothing(matrix)
    for u in range(n):
        column = bit(matrix, mates[u])
        if matrix[u] & free & column:
            free ^= column
            owner[mates[u]] = u
        else:
            single |= bit(matrix, u)
    while single:
        root = lowest(single)
        single = rest(single)
        # Breadth first along alternating paths, until a row sees a free column.
        seen = nothing(matrix)
        u, head, tail = root, 0, 0
        while not matrix[u] & free:
            fresh = matrix[u] & ~seen
            seen |= fresh
            while fresh:
                j = lowest(fresh)
                fresh = rest(fresh)
                parent[j] = u
                queue[tail] = j
                tail += 1
                if matrix[owner[j]] & free:
                    head = tail - 1
                    break
            if head == tail:
                queue[tail] = _ROOT + root
                return False
            u = owner[queue[head]] + 0
            head += 1
        j = lowest(matrix[u] & free)
        free ^= bit(matrix, j)
        while True:
            released = mates[u] + 0
            mates[u] = j
            owner[j] = u
            if u == root:
                break
            j = released
            u = parent[j] + 0
    return True


@routine
def crowded_rows(matrix: Pointer, scratch: Pointer) -> tuple[Row, Row]:
    """After `match` has failed: some rows, and their columns, which are one too few (Hall)."""
    owner, queue = at(scratch, _OWNER), at(scratch, _QUEUE)
    rows = columns = nothing(matrix)
    k = 0
    while queue[k] < _ROOT:
        rows |= bit(matrix, owner[queue[k]])
        columns |= bit(matrix, queue[k])
        k += 1
    return rows | bit(matrix, queue[k] - _ROOT), columns


@routine
def tight_set(matrix: Pointer, column: int, scratch: Pointer) -> tuple[Row, Row]:
    """After `match`: the fewest rows that need all their columns, this one included; and those."""
    owner = at(scratch, _OWNER)
    rows = nothing(matrix)
    columns = front = bit(matrix, column)
    while front:
        u = owner[lowest(front)]
        rows |= bit(matrix, u)
        front = rest(front) | matrix[u] & ~columns
        columns |= matrix[u]
    return rows, columns


@routine
def prune(matrix: Pointer, n: int, scratch: Pointer) -> bool:
    """After `match`, drop the entries in no perfect matching. Return whether there were any.

    Column j leads to the columns of its row; an entry stays if it lies inside a strongly
    connected component. There are few components, so two searches each beat Tarjan's.
    """
    owner = at(scratch, _OWNER)
    left = first_bits(matrix, n)
    pruned = False
    while left:
        part = bit(matrix, lowest(left))
        ahead = front = part
        while front and left ^ ahead:
            fresh = matrix[owner[lowest(front)]] & left & ~ahead
            front = rest(front) | fresh
            ahead |= fresh
        before = nothing(matrix)
        while part ^ before:
            before = part
            waiting = ahead & ~part
            while waiting:
                j = lowest(waiting)
                waiting = rest(waiting)
                if matrix[owner[j]] & part:
                    part |= bit(matrix, j)
        left ^= part
        waiting = part
        while waiting:
            u = owner[lowest(waiting)]
            waiting = rest(waiting)
            if matrix[u] & ~part:
                matrix[u] &= part
                pruned = True
    return pruned
