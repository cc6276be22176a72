"""Choose how to split a case, by looking ahead as cube and conquer does (Heule et al., 2011).

Depth 2 may assume only one pair at a time, so a case cannot simply assume a third cell. Take a
narrow column of the case instead. A cell of that column dies in the case once its pair with any
of the case's forced cells is refuted, and that is a test of one pair. So all cells of the column
but one get such a pair, and the case goes on with the last, which is then forced.

The cell that stays keeps all that the case has deduced. A new pair has to start again from the
run's cover, unless it forces the pair of an open case. So the cell that looks hardest stays, and
each other is paired with the forced cell that leaves it the fewest cells.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from wca.base.rows import Cell, Flags, Words, matrices, unpack
from wca.closure.closer import orbits
from wca.closure.kernels.ahead import look_ahead
from wca.closure.run import Run
from wca.jit.arrays import Longs
from wca.model.cover import MOST_CASES, Cover, Pair

# Columns this narrow make so few cases that nesting at once beats a sweep of depth 1.
FEW_CASES = 4
# The time to refute a case grows as about this power of its number of cells.
STEEPNESS = 16
# A pair that must start again has the further cost _AFRESH * r ** _AFRESH_STEEPNESS, where r is
# its number of cells over the case's.
_AFRESH, _AFRESH_STEEPNESS = 0.15, 10
# For `split_ahead`, which splits each case that has more cells than a bound.
_BOUND_STEP = 0.95  # The bound falls by this factor at a time,
_LEAST_SHARE = 0.4  # but not below this share of the largest case,
_LEAST_CELLS = 1500  # nor below this, since a smaller case fails sooner than it travels.
_DEAREST_AHEAD = 2.0  # No split may cost more.


@dataclass(frozen=True)
class Split:
    """The pairs to refute, the easiest first.

    `cost` is the work on them and on what then remains of the case, over that on the whole case.
    """

    cost: float = math.inf
    pairs: list[Pair] = field(default_factory=list)


@dataclass(frozen=True)
class _Outlook:
    """For each of some pairs: the cells that it leaves, and which of some other pairs it forces."""

    sizes: Longs
    forces: Flags
    cells_of_the_last: Words  # Those that the last pair leaves.


def _foresee(
    cover: Cover, live: Words, pairs: Sequence[Pair] | Longs, wanted: Sequence[Pair] = ()
) -> _Outlook:
    """Only the `live` cells of the cover count."""
    rows, others = (np.array(each, np.int64).reshape(-1, 4) for each in (pairs, wanted))
    sizes, forces = np.zeros(len(rows), np.int64), np.zeros((len(rows), len(others)), np.uint8)
    work = matrices(2, cover.n)
    work[0, : cover.n] = live
    look_ahead(cover.bits, cover.n, work, rows, others, sizes, forces)
    return _Outlook(sizes, forces.view(bool), work[1, : cover.n])


def _left_by(cover: Cover, pair: Pair) -> Words:
    """The cells that a pair leaves, once the blocks of those that it forces are overlaid."""
    outlook = _foresee(cover, cover.live, [pair])
    return outlook.cells_of_the_last * np.uint32(outlook.sizes[0] > 0)


def _starts(
    cover: Cover, cases: Mapping[Pair, Cover], pairs: Sequence[Pair]
) -> tuple[Longs, Longs]:
    """For each pair, the number of the last open case that it forces, or -1; and its size there."""
    rows, assumed = np.array(pairs, np.int64), list(cases)
    outlook = _foresee(cover, cover.live, rows, assumed)
    starts, sizes, forces = np.full(len(rows), -1), outlook.sizes, outlook.forces
    for number, case in enumerate(cases.values()):
        if len(heirs := np.flatnonzero(forces[:, number])):
            outlook = _foresee(case, case.live, rows[heirs], assumed)
            starts[heirs], sizes[heirs], forces[heirs] = number, outlook.sizes, outlook.forces
    return starts, sizes


def last_forced(cover: Cover, pair: Pair, cases: Mapping[Pair, Cover]) -> Pair | None:
    """Of the pairs of the open cases, the last that this one forces."""
    (start,), _ = _starts(cover, cases, [pair])
    return list(cases)[start] if start >= 0 else None


def cheapest_split(run: Run, cover: Cover, cases: Mapping[Pair, Cover], live: Words) -> Split:
    """The best split of the last of the open cases, which has these live cells."""
    flags = unpack(live, cover.n)
    widths = flags.sum(axis=0)
    narrow = np.flatnonzero((widths > 1) & (widths <= FEW_CASES)).tolist()
    columns = [[(u, i) for u in run.rows_of(flags[:, i])] for i in narrow]
    if not columns:
        return Split()
    forced = [(u, int(flags[u].argmax())) for u in run.rows_of(flags.sum(axis=1) == 1)]
    cells = [cell for column in columns for cell in column]
    options = dict(zip(cells, _options(cover, cases, live, forced, cells), strict=True))

    def split_at(column: list[Cell]) -> Split:
        *leaving, staying = sorted((options[cell] for cell in column), key=lambda each: each.cost)
        cost = staying.share + sum(each.cost for each in leaving)
        return Split(cost, [each.pair for each in leaving])

    return min(map(split_at, columns), key=lambda split: split.cost)


@dataclass(frozen=True)
class _Option:
    """A cell has this `share` of a case's work. To refute it as this `pair` has this `cost`."""

    share: float
    pair: Pair
    cost: float


def _options(
    cover: Cover, cases: Mapping[Pair, Cover], live: Words, forced: list[Cell], cells: list[Cell]
) -> list[_Option]:
    """For each of some cells of the last open case, its cheapest pair with a forced cell."""
    case, total = list(cases.values())[-1], int(np.bitwise_count(live).sum())
    alone = [(cell, cell) for cell in cells]  # A cell paired with itself is that cell.
    shares = (_foresee(case, live, alone).sizes / total) ** STEEPNESS
    pairs = [(kept, cell) for cell in cells for kept in forced]
    starts, sizes = _starts(cover, cases, pairs)
    extras = _AFRESH * (sizes / total) ** _AFRESH_STEEPNESS
    extras[starts == len(cases) - 1] = 0
    # A pair that is already open would lead in a circle.
    extras[[pair in cases or pair[::-1] in cases for pair in pairs]] = math.inf
    # The pairs of each cell lie together, one for each forced cell.
    first_of_each_cell = len(forced) * np.arange(len(cells))
    best = first_of_each_cell + extras.reshape(len(cells), len(forced)).argmin(axis=1)
    return [
        _Option(share, pairs[k], share + float(extras[k]))
        for share, k in zip(shares.tolist(), best.tolist(), strict=True)
    ]


def split_ahead(run: Run, pairs: Sequence[Pair], wanted: int) -> list[Pair]:
    """About `wanted` pairs to refute in turn, the given ones among them, chosen with no probing.

    Each case with more cells than a bound is split. The bound falls until there are enough.
    """
    sizes = _foresee(run.cover, run.cover.live, pairs).sizes
    bound, planned = float(sizes.max()), list(pairs)
    least = max(_LEAST_SHARE * bound, _LEAST_CELLS)
    while len(planned) < wanted and bound > least:
        run.checkpoint()
        planned = _planned(run, pairs, bound)
        bound *= _BOUND_STEP
    return planned


def _planned(run: Run, pairs: Sequence[Pair], bound: float) -> list[Pair]:
    """The pairs that cases.py would refute, if each case failed once it had only so many cells."""
    cover, planned, cases = run.cover.copy(), list[Pair](), dict[Pair, Cover]()

    def plan(pair: Pair) -> None:
        if not cover.has_pair(*pair):
            return
        cases[pair] = cover
        while np.bitwise_count(live := _left_by(cover, pair)).sum() > bound:
            split = cheapest_split(run, cover, cases, live)
            if split.cost > _DEAREST_AHEAD or len(cases) == MOST_CASES:
                break
            for other in split.pairs:
                plan(other)
        del cases[pair]
        planned.append(pair)
        cover.exclude_all(orbits(run.cover, [pair]))

    for pair in pairs:
        plan(pair)
    return planned
