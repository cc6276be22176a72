"""The tests that every guess must pass, whichever grammar made it.

1. A guess loses nothing: `loss`.
2. It holds for a whole block of rows, or not at all: `whole_block`.
3. Convention settles a tie, with a note. Without one, only the user can: `choose`.
4. Advice is tried before it is given: advice.py, which judges each trial by `loss`.
5. A complete graph made of weights is no answer: common/entries.py, since declared formats
   have matrices too.
6. A vertex is a name: not a list (lists.py), a tag, or a missing value (common/missing.py).
7. A refusal says only what is known: `Misfit`, which advice.py puts into words.

These are the rarer conventions of test 3. docs/formats.md has the common ones.

- Three numbers are `u v weight`, unless the last two columns make as good a graph.
- A lone number above rows that have just so many labels is the number of vertices.
- A label with a comma is a name if such labels stand at both ends of rows, or if it is quoted or
  has a space after its comma. It is a list if it is made of other labels, and stands at one end.
- NA, NULL, nan or null is a vertex where all labels are words of that length and case.
- An empty corner above row numbers is pandas' index, which is skipped.
- A first row such as `u,v` is a heading if its words occur nowhere else, and the rows reuse theirs.
- A first row `0,1` above whole numbers is an edge, though it could be pandas' header.
- A dict of dicts that is spaced as pandas writes it has the columns outside.
- A square array of three rows, in memory or in Matrix Market, is a matrix and not three edges.
- `arc` facts that all come both ways, on three vertices or more, are undirected.
- TSPLIB without -1 and EOF is whole, unless a vertex has fewer than two edges.
- A matrix in which one large value stands out is refused, and one with no 0 is a complete graph.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Draft, Drafts, Options
from wca.graphs.graph import Graph

# Repeats alone make a multigraph. They show a misreading once loops are this share of the rows.
_MANY_LOOPS = 1 / 10


class Doubt(InputError):
    """Not a fault of the file, but two readings of it."""


class Misfit(InputError):
    """The place where a table stops being an edge list. It may well be something else."""


@dataclass(frozen=True)
class Reading:
    """What one grammar makes of a file. `flag` picks it.

    A reading that is `conventional` wins a tie. One that is `only_a_rival` can raise a doubt, but
    is too unusual to be taken without its flag.
    """

    what: str
    flag: str
    drafts: Sequence[Draft]
    conventional: bool = False
    only_a_rival: bool = False

    def graphs(self) -> list[Graph]:
        return [Graph(each.labels, np.asarray(each.ends), each.directed) for each in self.drafts]

    def loss(self) -> InputError | None:
        return next(filter(None, map(loss, self.drafts)), None)

    def __str__(self) -> str:
        first, *others = self.graphs()
        links = "arcs" if first.directed else "edges"
        more = f" in the first of {1 + len(others):,} graphs" if others else ""
        sizes = f"{first.order:,} vertices and {first.size:,} {links}"
        return f"{self.what}, with {sizes}{more} ({self.flag})"


def loss(draft: Draft) -> InputError | None:
    """What a reading leaves out: tokens with no meaning, or most of its rows."""
    if draft.unexplained:
        return draft.unexplained
    ends = np.asarray(draft.ends).reshape(-1, 2)
    looped = ends[ends[:, 0] == ends[:, 1], 0]
    one_at_each_vertex = len(looped) == len(draft.labels) == len(np.unique(looped))
    if len(looped) <= _MANY_LOOPS * len(ends) or one_at_each_vertex:
        return None
    # As arcs, so that an edge which is listed both ways is no loss.
    kept = Graph(range(len(draft.labels)), ends, directed=True).size
    if 2 * kept > len(ends):
        return None
    cause = f"{len(ends) - kept:,} of its {len(ends):,} edges would be dropped as loops or repeats"
    return InputError(f"this does not look like a graph: {cause}", line=draft.line)


def upheld(drafts: Drafts, options: Options) -> Drafts:
    """The drafts of a guessed format, with its loss in the place of each that has one."""
    for draft in drafts:
        if isinstance(draft, Draft) and not options.may_lose:
            yield loss(draft) or draft
        else:
            yield draft


def whole_block(drafts: Iterable[Draft | InputError]) -> list[Draft | InputError]:
    """The graphs in rows that no blank line divides, or only the fault of one of them."""
    held: list[Draft | InputError] = []
    for draft in drafts:
        if isinstance(draft, InputError):
            return [draft]
        held.append(draft)
    return held


def choose(readings: Sequence[Reading], line: int | None = None) -> Reading:
    """The one reading that loses nothing, or the conventional one. Raises `Doubt` between others.

    If each loses something the first is returned, and `upheld` then reports its loss.
    """
    if len(readings) == 1:
        return readings[0]
    sound = [each for each in readings if not each.loss()]
    if all(each.only_a_rival for each in sound):
        return readings[0]
    distinct: dict[object, Reading] = {}
    for each in sound:
        distinct.setdefault(tuple(map(_identity, each.graphs())), each)
    rivals = list(distinct.values())
    if len(rivals) == 1:
        return rivals[0]
    for winner in (each for each in rivals if each.conventional):
        others = ", or ".join(each.flag for each in rivals if each is not winner)
        winner.drafts[0].notes.append(f"it was read as {winner.what}; otherwise give {others}")
        return winner
    raise Doubt(f"it can be read as {', or as '.join(map(str, rivals))}", line=line)


def _identity(graph: Graph) -> object:
    """Counting from 0 or from 1 makes no other graph."""
    return graph.digest, isinstance(graph.labels, range) or graph.labels
