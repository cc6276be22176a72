"""A cycle as people write it: a plain list of labels, or a TSPLIB tour."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.source import Line, Lines
from wca.graphs.graph import Graph

_WORD = re.compile(r'"([^"]*)"|\'([^\']*)\'|([^\s,;\[\]]+)')
_TOUR_KEYS = {"NAME", "COMMENT", "TYPE", "DIMENSION", "TOUR_SECTION"}
# Under these alone, a tour that we wrote has places, whatever the labels are.
_COMMENTS = ("A Hamilton path: no step leads back to the start", "A Hamilton cycle")


def read_cycle(lines: Lines, graph: Graph) -> list[int]:
    """The vertex numbers that the file lists. Whether they form a cycle is not tested here."""
    words: list[Line] = []
    is_tour = by_place = False
    for number, line in lines:
        key = line.partition(":")[0].strip().upper()
        if not words and key in _TOUR_KEYS and (":" in line or key == "TOUR_SECTION"):
            is_tour, by_place = True, by_place or line.partition(":")[2].strip() in _COMMENTS
        elif not line.lstrip().startswith("#"):
            for match in _WORD.finditer(line):
                words.append((number, match[match.lastindex or 0]))
                if len(words) > graph.order + 4:
                    raise InputError("it lists more vertices than the graph has", line=number)
    while is_tour and words and words[-1][1].upper() in ("-1", "EOF"):
        words.pop()
    if not words:
        raise InputError("it holds no certificate and no vertices")
    if len(words) > 1 and words[0][1] == words[-1][1]:
        words.pop()
    # A tour counts from 1, also where the graph's own labels do not.
    by_place |= is_tour and {word for _, word in words} != set(map(str, graph.labels))
    return [_vertex(graph, word, by_place, number) for number, word in words]


def _vertex(graph: Graph, word: str, by_place: bool, line: int) -> int:
    if not by_place:
        try:
            return graph.vertex(word)
        except InputError as error:
            raise InputError(error.cause, line=line) from None
    if word.isdecimal() and len(word) < 19 and 1 <= int(word) <= graph.order:
        return int(word) - 1
    raise InputError(f"vertex {excerpt(word)} is not between 1 and {graph.order}", line=line)


def tour_text(graph: Graph, walk: Sequence[Hashable], *, closed: bool) -> str:
    """A TSPLIB tour, of the labels if they are 1 to n in any order, else of the places from 1."""
    comment, places = _COMMENTS[closed], [str(graph.vertex(label) + 1) for label in walk]
    if (labels := list(map(str, walk))) != places and set(labels) == set(places):
        comment, places = f"{comment}, by the labels of the vertices", labels
    head = ["NAME : tour", f"COMMENT : {comment}", "TYPE : TOUR", f"DIMENSION : {len(walk)}"]
    return "\n".join([*head, "TOUR_SECTION", *places, "-1", "EOF", ""])
