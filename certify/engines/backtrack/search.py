"""Backtracking as an engine of `decide`. A refutation is its search tree."""

from __future__ import annotations

from collections.abc import Iterator

from certify.answers.findings import Finding, Verdict
from certify.check.graph import too_small
from certify.engines.backtrack.tree import Tree
from certify.runtime.turns import tell
from wca.graphs.graph import Graph


def search_tree(graph: Graph, ticks: int | None = None) -> Iterator[Finding]:
    """With `ticks` it gives up after so many, and keeps to one core, so that it repeats itself."""
    if too_small(graph):
        return
    tree = Tree(graph)
    if ticks is None:
        tell(tree.status)
        tree.grow(lambda: not tree.cycle)
    else:
        tree.grow_here(ticks, listed=1)
    if tree.cycle:
        yield Finding.of(tree.cycle)
    elif tree.is_whole:  # A tree that is too large for the checker leaves only a claim.
        yield Finding(Verdict.NON_HAMILTONIAN, tree.certificate() if tree.keeps_proof else None)
