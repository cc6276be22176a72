"""A cycle as people write it: a list of labels, a TSPLIB tour as from LKH, or Concorde's."""

from __future__ import annotations

import codecs
import re
from collections.abc import Hashable, Sequence

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.source import Line, Lines
from wca.graphs.graph import Graph

_WORD = re.compile(r'"([^"]*)"|\'([^\']*)\'|([^\s,;\[\]]+)')
_WORD_OR_TUPLE = re.compile(r'"([^"]*)"|(\([^()]*\))|([^\s,;\[\]{}()]+)')
_BRACED_LIST = re.compile(rb"""\{\s*(?:"[^"]*"|'[^']*'|[-\w.]+|\([^()]*\))\s*[,}]|\{\{""")
_WORDS_A_VERTEX = 3  # In Concorde's list of edges.
_TOUR_KEYS = {"NAME", "COMMENT", "TYPE", "DIMENSION", "TOUR_SECTION"}
# Under these alone, a tour that we wrote has places, whatever the labels are.
_COMMENTS = ("A Hamilton path: no step leads back to the start", "A Hamilton cycle")


def is_certificate(start: bytes) -> bool:
    """Whether a file that starts so is JSON with keys, and not a list in braces."""
    text = start.removeprefix(codecs.BOM_UTF8).lstrip()
    return text.startswith(b"{") and not _BRACED_LIST.match(text)


def read_cycle(lines: Lines, graph: Graph) -> list[int]:
    """The vertex numbers that the file lists. Whether they form a cycle is not tested here."""
    words: list[Line] = []
    is_tour = by_place = False
    pattern = _WORD_OR_TUPLE if str(graph.labels[0] if graph.order else "")[:1] == "(" else _WORD
    for number, line in lines:
        key = line.partition(":")[0].strip().upper()
        if not words and key in _TOUR_KEYS and (":" in line or key == "TOUR_SECTION"):
            is_tour, by_place = True, by_place or line.partition(":")[2].strip() in _COMMENTS
        elif not line.lstrip().startswith("#"):
            for match in pattern.finditer(_unwrapped(line, graph) if pattern is _WORD else line):
                words.append((number, match[match.lastindex or 0]))
                if len(words) > _WORDS_A_VERTEX * graph.order + 4:
                    raise InputError("it lists more vertices than the graph has", line=number)
    if not is_tour and (places := _concorde_places(words, graph)):
        from_0 = set(map(str, graph.labels)) == set(places)
        return [graph.vertex(place) if from_0 else int(place) for place in places]
    if len(words) > graph.order + 4:
        raise InputError("it lists more vertices than the graph has", line=words[-1][0])
    while is_tour and words and words[-1][1].upper() in ("-1", "EOF"):
        words.pop()
    if not words:
        raise InputError("it holds no certificate and no vertices")
    if len(words) > 1 and words[0][1] == words[-1][1]:
        words.pop()
    # A tour counts from 1, also where the graph's own labels do not.
    by_place |= is_tour and {word for _, word in words} != set(map(str, graph.labels))
    return [_vertex(graph, word, by_place, number) for number, word in words]


def _unwrapped(line: str, graph: Graph) -> str:
    """Without the braces or parentheses of a list, unless they are part of a label."""
    text = line.strip()
    if text.strip("{}()") == text:
        return text
    is_own = any(isinstance(label, str) and label.strip("{}()") != label for label in graph.labels)
    return text if is_own else text.strip("{}()")


def _concorde_places(words: list[Line], graph: Graph) -> list[str] | None:
    """Concorde counts from 0. It writes N and the tour, or `N N` and rows `from to cost`."""
    order, texts = graph.order, [word for _, word in words]
    if len(words) < 3 or texts[0] != str(order):
        return None
    places = None
    if len(texts) == order + 1 and words[0][0] != words[1][0]:
        places = texts[1:]
    elif len(texts) == _WORDS_A_VERTEX * order + 2 and texts[1] == str(order):
        places = _chained(list(zip(texts[2::3], texts[3::3], strict=True)))
    is_whole = places and all(place.isdecimal() and len(place) < 10 for place in places)
    if not places or not is_whole or max(map(int, places)) >= order:
        return None
    return places


def _chained(edges: list[tuple[str, str]]) -> list[str] | None:
    """The vertices in turn, if each edge starts where the last one ended."""
    tails, heads = [tail for tail, _ in edges], [head for _, head in edges]
    return tails if heads == tails[1:] + tails[:1] else None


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
