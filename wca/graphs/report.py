"""A graph in words: its name, and what was read."""

from __future__ import annotations

from pathlib import PurePath
from typing import TYPE_CHECKING

from wca.base.words import count, row, short

if TYPE_CHECKING:
    from wca.graphs.graph import Graph


def title(graph: Graph | None) -> str:
    """Its file, and among several graphs its index there, which counts from 0."""
    if graph is None or graph.origin is None:
        return "the digraph" if graph and graph.directed else "the graph"
    origin = graph.origin
    if origin.is_alone and not origin.index:
        return origin.source
    return f"{origin.source} #{origin.index}"


def file_name(graph: Graph) -> str:
    return short(PurePath(title(graph)).name, 60)


def opening(graph: Graph | None, answer: str, *grounds: str) -> list[str]:
    """The first lines of a report: the answer, the rows that say why, and what was read."""
    return [f"{title(graph)}: {answer}", *grounds, *([graph_row(graph)] if graph else [])]


def graph_row(graph: Graph) -> str:
    kind, link = ("directed", "arc") if graph.directed else ("undirected", "edge")
    facts = [kind, count(graph.order, "vertex", "vertices"), count(graph.size, link)]
    if graph.origin:
        facts.insert(0, graph.origin.format)
    if graph.order:
        facts.append(_degrees(graph))
    return row("read", ", ".join(facts))


def _degrees(graph: Graph) -> str:
    """The range of the degrees, which the graph's owner knows at a glance."""
    import numpy as np

    ends = graph.edges.T[:1] if graph.directed else graph.edges.T
    degrees = np.sum([np.bincount(each, minlength=graph.order) for each in ends], axis=0)
    least, most = int(degrees.min()), int(degrees.max())
    if graph.directed:
        return f"out-degree {least:,}" if least == most else f"out-degrees {least:,} to {most:,}"
    return f"{least:,}-regular" if least == most else f"degrees {least:,} to {most:,}"
