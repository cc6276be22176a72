"""Graphviz DOT, with subgraphs, ports and chains. Of the attributes, only `pos` is kept."""

from __future__ import annotations

import re

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Draft, Drafts, Options
from wca.graphs.formats.common.labels import Builder
from wca.graphs.formats.common.limits import whole_text
from wca.graphs.formats.common.source import Lines
from wca.graphs.places import Point, point_in

_TOKEN = re.compile(
    r"""(?P<space>\s+ | //[^\n]* | \#[^\n]* | /\*.*?\*/)
    | (?P<mark>-- | -> | [{}\[\];,=:+<])
    | (?P<word>-?(?:\.\d+ | \d+\.\d*) | -\d+ | [\w\x80-\U0010ffff]+)
    | "(?P<text>(?:[^"\\] | \\.)*+)" """,
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_ANGLE = re.compile("[<>]")
_ID = "a name"
_MOST_NESTING = 100


def read(lines: Lines, options: Options) -> Drafts:
    parser = _Parser(whole_text(lines))
    while parser.kind != "the end":
        yield parser.graph()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.at, self.line = text, 0, 1
        self.kind = self.value = ""
        self._advance()

    def graph(self) -> Draft:
        self.built = Builder(self.line)
        self._accept("strict")
        self.directed = self._accept("digraph")
        if not self.directed:
            self._expect("graph")
        if self.kind == _ID:
            self._name()
        self._block(0)
        self._accept(";")
        return self.built.draft(self.directed)

    def _block(self, depth: int) -> list[int]:
        if depth > _MOST_NESTING:
            raise InputError(f"subgraphs nest past the limit of {_MOST_NESTING}", line=self.line)
        self._expect("{")
        members: dict[int, None] = {}
        while not self._accept("}"):
            named: list[int] = []
            if self.kind in ("graph", "node", "edge"):
                self._advance()
            elif not self._accept(";"):
                named = self._statement(depth)
            members.update(dict.fromkeys(named))
            point = self._attributes()
            if point and len(named) == 1:  # An edge's `pos` is its curve.
                self.built.points[named[0]] = point
        return list(members)

    def _statement(self, depth: int) -> list[int]:
        tails = self._vertices(depth)
        members = list(tails)
        while self.kind in ("--", "->"):
            self._expect("->" if self.directed else "--")
            heads = self._vertices(depth)
            self.built.make_room(len(tails) * len(heads), self.line)
            self.built.link_all(tails, heads, self.directed)
            members += heads
            tails = heads
        return members

    def _vertices(self, depth: int) -> list[int]:
        if self.kind in ("subgraph", "{"):
            if self._accept("subgraph") and self.kind == _ID:
                self._name()
            return self._block(depth + 1)
        vertices: list[int] = []
        while True:
            name = self._name()
            if self._accept("="):
                self._name()
                return vertices
            vertices.append(self.built.names[name])
            while self._accept(":"):  # A port is a place on the same vertex.
                self._name()
            if not self._accept(",") or self.kind != _ID:
                return vertices

    def _attributes(self) -> Point | None:
        """Read any lists of attributes, and return the position that they give."""
        found = {}
        while self._accept("["):
            while not self._accept("]"):
                if self._accept(",") or self._accept(";"):
                    continue
                key = self._name()
                found[key] = value = self._name() if self._accept("=") else ""
                note = "the attribute 'dir' only draws arrows, and was ignored"
                if key == "dir" and value != "forward" and note not in self.built.notes:
                    self.built.notes.append(note)
        return point_in(found)

    def _name(self) -> str:
        name = self._expect(_ID)
        while self._accept("+"):
            name += self._expect(_ID)
        return name

    def _accept(self, kind: str) -> bool:
        if found := self.kind == kind:
            self._advance()
        return found

    def _expect(self, kind: str) -> str:
        value = self.value
        if not self._accept(kind):
            found = "the end: the file is truncated" if self.kind == "the end" else excerpt(value)
            raise InputError(
                f"expected {kind if kind == _ID else repr(kind)}, found {found}", line=self.line
            )
        return value

    def _advance(self) -> None:
        while self.at < len(self.text):
            match = _TOKEN.match(self.text, self.at)
            if match is None:
                raise InputError(
                    f"cannot read {excerpt(self.text[self.at : self.at + 50])}", line=self.line
                )
            start, self.at, group = self.at, match.end(), match.lastgroup
            self.kind, self.value = _ID, match[group or 0]
            if group == "text":
                self.value = self.value.replace("\\\n", "").replace('\\"', '"')
            elif self.value == "<":
                self._skip_html()
                self.value = self.text[start + 1 : self.at - 1]
            elif group == "mark" or self.value.lower() in _KEYWORDS:
                self.kind = self.value.lower()
            self.line += self.text.count("\n", start, self.at)
            if group != "space":
                return
        self.kind = "the end"

    def _skip_html(self) -> None:
        depth = 1
        while depth:
            if (angle := _ANGLE.search(self.text, self.at)) is None:
                raise InputError("a '<' is not closed", line=self.line)
            self.at, depth = angle.end(), depth + (1 if angle[0] == "<" else -1)
