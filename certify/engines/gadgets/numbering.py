"""How crossings, their sides and their arcs are numbered, so that a set of each fits in a byte.

- A part has up to 8 crossings. The one with the *index* k in part p is crossing 8p + k.
- A crossing c has two *sides*, one in each *direction*. Side 2c + OUT has the arcs that leave its
  last vertex, and side 2c + IN has those that enter its first.
- A side has up to 8 arcs. A *link* is an arc as one side sees it, so each arc is two links. The one
  with the index j at side s is link 8s + j.

For example, the crossing with index 1 in part 2 is crossing 17. Arcs leave it at side 34, as the
links 272 to 279, and enter it at side 35.
"""

from __future__ import annotations

from typing import TypeVar

from wca.jit.arrays import Ints
from wca.jit.kernel import routine

Numbers = TypeVar("Numbers", int, Ints)  # One number, or an array of them.

_INDEX_BITS = 3
MOST_CROSSINGS = MOST_ARCS = 1 << _INDEX_BITS  # Of a part, and at a side.
MOST_PARTS = 255  # The number of a part must fit in a byte.
OUT, IN = 0, 1
SIDES_A_PART = 2 * MOST_CROSSINGS


@routine
def crossing_at(part: Numbers, index: Numbers) -> Numbers:
    return MOST_CROSSINGS * part + index


@routine
def part_of(crossing: Numbers) -> Numbers:
    return crossing >> _INDEX_BITS


@routine
def side_at(crossing: Numbers, direction: int) -> Numbers:
    return 2 * crossing + direction


@routine
def crossing_of(side: int) -> int:
    return side >> 1


@routine
def direction_of(side: int) -> int:
    return side & 1


@routine
def opposite(side: int) -> int:
    """The other side of the same crossing."""
    return side ^ 1


@routine
def link_at(side: int, index: int) -> int:
    return MOST_ARCS * side + index


@routine
def side_of(link: int) -> int:
    return link >> _INDEX_BITS


@routine
def index_of(crossing_or_link: Numbers) -> Numbers:
    """A crossing's index in its part, or a link's at its side."""
    return crossing_or_link & (MOST_ARCS - 1)
