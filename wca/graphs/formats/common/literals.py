"""One parser for the literals of Python and Mathematica, and for JSON. Nothing is evaluated."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.limits import MAX_EDGES, check_edges

_ARROWS = dict.fromkeys(("->", "→", "\\[DirectedEdge]", "\uf3d5", "DirectedEdge", "Rule"), True)
_ARROWS |= dict.fromkeys(("<->", "↔", "\\[UndirectedEdge]", "\uf3d4", "UndirectedEdge"), False)
_CONSTANTS = {"true": True, "false": False, "none": None, "null": None}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_GAP = re.compile(r"(?:\s++|#[^\n]*+|\(\*.*?\*\)|```\w*+)*+", re.DOTALL)
_TOKEN = re.compile(
    r"""(?P<mark><?->|[→↔\uf3d4\uf3d5]|\\\[\w+\]|[][(){},:;=]) | (?P<whole>-?\d{1,18}+(?![.\w]))
    | (?P<real>-?\d++\.?\d*+(?:[eE][-+]?\d++)?) | (?P<name>[^\W\d][\w.]*+)
    | "(?P<double>[^"\\\n]*+)" | '(?P<single>[^'\\\n]*+)'""",
    re.VERBOSE,
)
_NAMED = re.compile(r"\w+\s*=")
_MOST_NESTING = 50
# Edges are listed within this many brackets. The text is searched for them in pieces of this size.
_EDGE_NESTING, _PIECE = 4, 1 << 20


@dataclass(frozen=True)
class Link:
    tail: Any
    head: Any
    directed: bool


@dataclass(frozen=True)
class Call:
    name: str
    arguments: list[Any]


def values(text: str) -> Iterator[tuple[int, Any, bool]]:
    """Each value's line, the value, and whether it is JSON."""
    _check_list_lengths(text)
    parser, decoder = _Parser(text), json.JSONDecoder(object_pairs_hook=_dictionary)
    named, line, counted = _NAMED.match(text, parser.start), 1, 0
    if named:
        parser.move(named.end())
    while parser.kind:
        line, counted = line + text.count("\n", counted, parser.start), parser.start
        try:
            value, end = decoder.raw_decode(text, parser.start)
            parser.move(end)
        except (ValueError, RecursionError):
            value, end = parser.value(0), 0
        parser.accept(";")
        if parser.kind == ",":  # The value is part of something larger, and no graph.
            raise parser.error("the end of the line")
        if named and parser.kind:  # Such as V = [...] and E = [...], which belong together.
            raise parser.error("the end after one assignment")
        yield line, value, bool(end)


def _check_list_lengths(text: str) -> None:
    """Refuse a list with more items than a graph may have edges, before it is held in memory.

    Such a list is far longer than a piece of the text. So it is enough to count, for each depth,
    the commas since the last bracket that opened that depth.
    """
    if len(text) < 2 * MAX_EDGES:
        return
    step = np.zeros(256, np.int8)
    step[list(b"([{")], step[list(b")]}")] = 1, -1
    commas, depth = [0] * _EDGE_NESTING, 0
    for start in range(0, len(text), _PIECE):
        piece = np.frombuffer(text[start : start + _PIECE].encode(errors="replace"), np.uint8)
        steps = step[piece]
        depths = depth + np.cumsum(steps, dtype=np.int32)
        depth, is_comma = int(depths[-1]), piece == ord(",")
        for level in range(_EDGE_NESTING):
            here = depths == level + 1
            own, opened = here & is_comma, np.flatnonzero(here & (steps > 0))
            commas[level] += int(np.count_nonzero(own[: opened[0] if len(opened) else None]))
            check_edges(commas[level])
            if len(opened):
                commas[level] = int(np.count_nonzero(own[opened[-1] :]))


def _dictionary(items: list[tuple[Any, Any]]) -> dict[Any, Any]:
    try:
        result = dict(items)
    except TypeError:
        raise InputError("a key is not a label") from None
    if len(result) < len(items):
        raise InputError("a key stands twice in one dict")
    return result


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self.move(0)

    def move(self, at: int) -> None:
        """Look at the token from here on. At the end, its kind is empty."""
        self.start = gap.end() if (gap := _GAP.match(self._text, at)) else at
        token = _TOKEN.match(self._text, self.start)
        self._end, group = (token.end(), token.lastgroup) if token else (self.start, None)
        self._word = token[group] if token and group else ""
        self.kind = self._word if group == "mark" else group or "?" * (self.start < len(self._text))

    def accept(self, kind: str) -> bool:
        if found := self.kind == kind:
            self.move(self._end)
        return found

    def error(self, wanted: str) -> InputError:
        rest = self._text[self.start : self.start + 50].partition("\n")[0]
        found = excerpt(rest) if self.kind else "the end: the file is truncated"
        line = 1 + self._text.count("\n", 0, min(self.start, len(self._text) - 1))
        return InputError(f"expected {wanted}, found {found}", line=line)

    def value(self, depth: int) -> Any:
        if depth > _MOST_NESTING:
            raise self.error(f"brackets that nest at most {_MOST_NESTING} deep")
        value, arrow = self._term(depth), self.kind
        if arrow in _ARROWS and self.accept(arrow):
            return Link(value, self._term(depth), _ARROWS[arrow])
        return value

    def _term(self, depth: int) -> Any:
        kind, word = self.kind, self._word
        if kind in _CLOSERS:
            items = self._items(depth)
            return tuple(items) if kind == "(" and isinstance(items, list) else items
        if kind not in ("whole", "real", "name", "double", "single"):
            raise self.error("a value")
        end = self._end
        self.move(end)
        if kind != "name":
            return {"whole": int, "real": float}.get(kind, str)(word)
        if self.kind not in ("(", "[") or self.start > end:
            return _CONSTANTS.get(word.lower(), word)
        arguments = list(self._items(depth))
        if word in _ARROWS and len(arguments) == 2:
            return Link(arguments[0], arguments[1], _ARROWS[word])
        if re.fullmatch(r"np\.(?:u?int|float)\d+", word) and len(arguments) == 1:
            return arguments[0]
        return Call(word.rpartition(".")[2], arguments)

    def _items(self, depth: int) -> list[Any] | dict[Any, Any]:
        closer, items, keyed = _CLOSERS[self.kind], list[Any](), False
        self.move(self._end)
        while not self.accept(closer):
            item = self.value(depth + 1)
            keyed = keyed or (not items and closer == "}" and self.kind == ":")
            if keyed and not self.accept(":"):
                raise self.error("':'")
            items.append((item, self.value(depth + 1)) if keyed else item)
            if self.kind != closer and not self.accept(","):
                raise self.error(f"',' or {closer!r}")
        return _dictionary(items) if keyed or (closer == "}" and not items) else items
