"""The paper's tweaks of the input: digraphs of which one has a cycle if the graph has.

They drop cycles, so what the WCA deduces about them is no exclusion of the graph itself.
"""

from __future__ import annotations

from itertools import combinations

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.graph import Graph
from wca.model.cover import Cover
from wca.model.exclusion import Anchored, initial_cover

TWEAKS = ("orient", "split")


def check_tweak(tweak: str | None) -> None:
    if tweak not in (None, *TWEAKS):
        raise InputError(f"unknown tweak {excerpt(tweak)}; use {' or '.join(TWEAKS)}")


def cases(anchored: Anchored, tweak: str | None) -> list[Cover] | None:
    """What E leaves of each tweaked digraph: None for no tweak, and [] if it cannot apply."""
    if tweak is None:
        return None
    return [initial_cover(Anchored(each, anchored.anchor)) for each in _digraphs(anchored, tweak)]


def _digraphs(anchored: Anchored, tweak: str) -> list[Graph]:
    graph = anchored.graph
    if graph.directed or graph.order < 3:
        return []
    tails, heads = graph.arcs.T
    degrees = np.bincount(tails, minlength=graph.order)
    fitting = np.flatnonzero(degrees == 3 if tweak == "split" else degrees).tolist()
    if not fitting:
        return []
    v = anchored.anchor if anchored.anchor in fitting else fitting[0]
    near = heads[tails == v].tolist()
    if tweak == "orient":
        dropped = [(tails == near[0]) & (heads == v)]
    else:
        # The cycle comes from a and goes on to b. That takes six more arcs away.
        dropped = [
            ((tails == v) != (heads == b)) | ((tails == a) != (heads == v))
            for a, b in combinations(near, 2)
        ]
    return [Graph(range(graph.order), graph.arcs[~drop], True) for drop in dropped]
