"""A depth at which the WCA is sure to deduce all that the steps of a closure do.

No verdict rests on this. The WCA assumes two cells at a time, and depth k tests such a pair at
depth k - 1. The steps assume one cell at a time. So what follows from an assumed cell A can be
reached in two ways, and each assumption has a depth for both:

- `inside`: the WCA finds it at this depth once A is at 1.
- `outside`: without assuming A, the WCA finds at this depth that each cell which died under A
  cannot go with A.

A third fact ties them together: with A at 1, depth `outside` - 1 gives every block that the steps
have used under A. So a step that reads a block makes `outside` at least 1.

Each method keeps all three true, since the WCA's rules are monotone. The depth of the proof is
`inside` for no assumption. A Hall set costs nothing, for depth 0 matches in P and in each block.

Steps that use the cells' tables of triples get a depth for the WCA of order 3. That closes every
cell's table at its own depth, so what is found in a table costs only its `inside`.
"""

from __future__ import annotations

from dataclasses import dataclass


@dataclass
class _Level:
    inside: int = 0
    outside: int = 0
    has_table: bool = False


class Depth:
    """It hears of each step that needs some depth."""

    def __init__(self) -> None:
        self._levels = [_Level()]  # For no assumption, and then for each one in force.

    @property
    def needed(self) -> int:
        return self._levels[0].inside

    def begin(self, *, has_table: bool) -> None:
        self._levels.append(_Level(has_table=has_table))

    def drop(self) -> None:
        self._levels.pop()

    def use_blocks(self) -> None:
        """`lines` kills a cell whose block has an empty line, as depth 0 does."""
        self._need(inside=0, outside=1)

    def refute_by_lines(self, *, uses_blocks: bool) -> None:
        """`begin`, perhaps `use_blocks`, and `refute_cell`."""
        self._need(inside=int(uses_blocks), outside=1)

    def refute_cell(self) -> None:
        """The cell's block is empty, so the cell dies under the assumption before it.

        The WCA can also test those two cells as a pair. That costs one depth more than the cheaper
        of the two ways to the failure.
        """
        last = self._end_level()
        self._need(inside=last.outside, outside=min(last.inside, last.outside) + 1)

    def refute_denial(self) -> None:
        self.use(self._levels.pop().inside + 1)

    def restrict_block(self) -> None:
        self.use(self._end_level().outside)

    def _end_level(self) -> _Level:
        last = self._levels.pop()
        if last.has_table:
            last.outside = last.inside
        return last

    def of_case(self) -> int:
        """The depth that gives all that is known now, if the assumed cells are put at 1 at once."""
        return max((level.inside for level in self._levels[1:]), default=0)

    def use(self, depth: int) -> None:
        """Take in what the WCA would find at this depth under the assumptions in force."""
        self._need(inside=depth, outside=depth + 1)

    def _need(self, inside: int, outside: int) -> None:
        level = self._levels[-1]
        if inside > level.inside:
            level.inside = inside
        if outside > level.outside:
            level.outside = outside
