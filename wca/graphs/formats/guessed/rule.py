"""Where two readings of a file give different graphs, only the user can choose."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Draft
from wca.graphs.graph import Graph


class Doubt(InputError):
    """Not a fault of the file, but two readings of it."""


@dataclass(frozen=True)
class Reading:
    """`flag` picks it."""

    what: str
    flag: str
    drafts: Sequence[Draft]

    def graphs(self) -> list[Graph]:
        return [Graph(each.labels, np.asarray(each.ends), each.directed) for each in self.drafts]

    def __str__(self) -> str:
        first, *others = self.graphs()
        sizes = (
            f"{first.order:,} vertices and {first.size:,} {'arcs' if first.directed else 'edges'}"
        )
        more = f" in the first of {1 + len(others):,} graphs" * bool(others)
        return f"{self.what}, with {sizes}{more} ({self.flag})"


def choose(readings: Sequence[Reading], line: int | None = None) -> Reading:
    """The first, if all come to the same."""
    if len(readings) > 1:
        distinct = {tuple(map(_identity, each.graphs())): each for each in reversed(readings)}
        if len(distinct) > 1:
            listed = ", or as ".join(map(str, reversed(distinct.values())))
            raise Doubt(f"it can be read as {listed}", line=line)
    return readings[0]


def _identity(graph: Graph) -> object:
    """Counting from 0 or from 1 makes no other graph."""
    return graph.digest, isinstance(graph.labels, range) or graph.labels
