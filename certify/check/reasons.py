"""Questions and arguments in words, about the user's graph. No check of a proof rests on them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from certify.check.basics import counted
from certify.check.graph import Graph
from certify.check.question import Question, derive

MOST_NAMED = 10  # Edges, or vertices, in the words of a question.
# For an argument whose details would name vertices that only the derived graph has.
_SUMMARIES = {
    "obstruction": "a count of components or successors",
    "elimination": "a dynamic programme",
    "tree": "an exhaustive search",
    "counting": "a weighted sum of degree, subtour and blossom constraints",
    "sign": "Rankin's argument by the signs of permutations",
    "lrat": "an LRAT proof",
    "closure": "a run of the WCA",
}


def sought(graph: Graph, question: Question, many: bool = False) -> str:
    """What a question seeks, such as "Hamilton path from 0 that uses 1-2"."""
    words = [f"Hamilton {_noun(question)}{'s' if many else ''}"]
    for word, v in (("from", question.start), ("to", question.end)):
        words += [] if v is None else [f"{word} {graph.labels[v]}"]
    if question.without:
        words.append(f"without {named_vertices(graph, question.without)}")
    if question.add:
        words.append(f"after adding {named_edges(graph, question.add)}")
    clauses = (("use", question.require), ("avoid", question.forbid))
    demands = [
        f"{verb}{'' if many else 's'} {named_edges(graph, edges)}"
        for verb, edges in clauses
        if edges
    ]
    if demands:
        words.append("that " + " and ".join(demands))
    return " ".join(words)


def no_answer(graph: Graph, question: Question, reason: str) -> str:
    """That a member of a family is an exception, and why if that is new."""
    reason = reason.removeprefix(f"without {named_vertices(graph, question.without)}, ")
    return f"there is no {sought(graph, question)}" + (f": {reason}" if reason else "")


def about_the_rest(graph: Graph, asked: Question, words: str) -> str:
    """The words, as a statement about the graph less the vertices that are deleted."""
    return f"without {named_vertices(graph, asked.without)}, {words}" if asked.without else words


def named_vertices(graph: Graph, vertices: Iterable[int]) -> str:
    names = [str(graph.labels[v]) for v in sorted(vertices)]
    return f"{'vertex' if len(names) == 1 else 'vertices'} {_the_first(names)}"


def named_edges(graph: Graph, edges: Iterable[tuple[int, int]]) -> str:
    joint = "->" if graph.directed else "-"
    return _the_first([f"{graph.labels[u]}{joint}{graph.labels[v]}" for u, v in sorted(edges)])


def _the_first(names: list[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _noun(question: Question) -> str:
    return "path" if question.path else "cycle"


def reason_for(
    graph: Graph, question: Question, header: dict[str, Any], argument: str, steps: str = ""
) -> str:
    """Retell a checked argument about the derived graph as one about the graph itself.

    `steps` are the words of a contraction that came before it.
    """
    question, kind = question.plain(), header["kind"]
    such = "" if question == Question(question.path) else "such "
    answer = f"{such}a {_noun(question)}"
    if kind in ("elimination", "subsets", "tree") and not steps:
        return argument.replace("no cycle", f"no {such}{_noun(question)}")
    if not (question.path or question.require):  # The derived graph has no vertices of its own.
        argument = steps + argument
    elif steps:
        return f"after a reduction to a smaller problem, {_SUMMARIES[kind]} rules out {answer}"
    elif kind == "obstruction":
        argument = _obstruction(graph, question, header["argument"], header["vertices"], answer)
    else:
        return f"{_SUMMARIES[kind]} rules out {answer}"
    gone = [named_vertices(graph, question.without)] if question.without else []
    gone += ["the forbidden edges"] if question.forbid else []
    return f"without {' and '.join(gone)}, {argument}" if gone else argument


def _obstruction(
    graph: Graph, question: Question, argument: str, vertices: Sequence[int], answer: str
) -> str:
    """Count again, without the new vertices. Removing one inside an edge removes that edge."""
    from certify.check.obstruction import count_components, successors_of, vertex_words

    if argument == "order":
        return f"the graph has too few vertices for {answer}"
    order = graph.order - len(question.without)
    own, inside = [v for v in vertices if v < order], set(vertices)
    cut = {edge for v, edge in enumerate(sorted(question.require), order) if v in inside}
    left = replace(question, path=False, start=None, end=None, require=frozenset())
    if argument == "components":
        left = replace(left, forbid=left.forbid | cut)
    rest = derive(graph, left)
    these = vertex_words(rest, own)
    if argument == "closed":
        return f"no arc leaves {these}, which rules out {answer}"
    if argument == "successors" and own:
        count = len(successors_of(rest, set(own)))
        taken = "" if count < len(own) else ", and its ends or required edges need some of those"
        return f"the successors of {these} are too few for {answer}: {count} in all{taken}"
    if argument == "components" and (count := count_components(rest, set(own))) > 1:
        removed = [these] if own else []
        removed += [f"the required {named_edges(graph, cut)}"] if cut else []
        leaves = f"removing {' and '.join(removed)} leaves" if removed else "the graph has"
        return f"{leaves} {counted(count, 'component')}, too many for {answer}"
    return f"the required edges do not fit on {answer}"
