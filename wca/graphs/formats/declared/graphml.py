"""GraphML, GEXF and XGMML, streamed through expat. Nested graphs are flattened."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from xml.parsers import expat

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Draft, Drafts, Options
from wca.graphs.formats.common.labels import Builder
from wca.graphs.formats.common.source import Lines
from wca.graphs.places import Point, point_in

_DIALECTS = {"graphml": "graphml", "gexf": "gexf", "graph": "xgmml"}  # By root element.
# The attributes that state a direction, and what their values mean.
_OF_GRAPH = ("edgedefault", "defaultedgetype", "directed")
_OF_EDGE = {"graphml": ["directed"], "gexf": ["type"], "xgmml": ["directed"]}
_DIRECTED = dict.fromkeys(("directed", "true", "1"), True)
_DIRECTED |= dict.fromkeys(("undirected", "mutual", "false", "0"), False)
_LONGEST_POSITION = 200


def _direction(attributes: dict[str, str], keys: Sequence[str], default: bool) -> bool:
    for name, value in attributes.items():
        if name.rpartition(" ")[2].lower() in keys:
            if (directed := _DIRECTED.get(value.strip().lower())) is None:
                raise InputError(f"cannot tell a direction from {excerpt(value)}")
            return directed
    return default


class _Places:
    """Gathers each node's position, wherever its dialect keeps it."""

    def __init__(self) -> None:
        self._keys: dict[str, str] = {}  # From the id of a declared attribute to its name.
        self._found: dict[str, str] = {}
        self._open: str | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._open = None
        if tag in ("key", "attribute"):
            name = attributes.get("attr.name", attributes.get("title", ""))
            self._keys[attributes.get("id", "")] = name
        elif tag == "node":
            self._found = {}
        elif tag in ("position", "geometry", "graphics"):  # GEXF, yEd and XGMML.
            self._found |= attributes
        elif tag == "attvalue":
            self._found[self._keys.get(attributes.get("for", ""), "")] = attributes.get("value", "")
        elif tag == "data" and self._keys.get(attributes.get("key", "")) in ("x", "y", "pos"):
            self._open = self._keys[attributes["key"]]
            self._found[self._open] = ""

    def text(self, text: str) -> None:
        if self._open and len(self._found[self._open]) < _LONGEST_POSITION:
            self._found[self._open] += text.strip()

    def point(self) -> Point | None:
        return point_in(self._found)


class _Handler:
    def __init__(self) -> None:
        self.parser = expat.ParserCreate("utf-8", " ")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._refuse_entity
        self._places, self._node = _Places(), -1
        self.parser.CharacterDataHandler = self._places.text
        self.done: list[Draft | InputError] = []
        self._directed: list[bool] = []  # The default of each graph that is open.
        self._built = Builder(None)
        self._declared: set[int] = set()
        self._error: InputError | None = None
        self._in_data = 0
        self._dialect = ""

    def _refuse_entity(self, *_: object) -> None:
        raise InputError("XML entities are not expanded", line=self.parser.CurrentLineNumber)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(" ")[2].lower(), self.parser.CurrentLineNumber
        self._dialect = self._dialect or _dialect(name, attributes, line)
        self._places.start(tag, attributes)
        if self._in_data or tag in ("data", "key"):
            self._in_data += 1
            return
        if tag == "graph" and not self._directed:
            self._built, self._declared, self._error = Builder(line), set(), None
        try:
            self._element(tag, attributes)
        except InputError as error:
            self._error = self._error or InputError(error.cause, line=line)
        except KeyError as error:
            self._error = self._error or InputError(f"<{tag}> lacks its {error}", line=line)
        if tag in ("node", "edge") and not self._directed:
            raise InputError(f"<{tag}> stands outside any <graph>", line=line)

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        names, directed = self._built.names, self._directed[-1:] == [True]
        if tag == "graph":
            self._directed.append(directed)
            self._directed[-1] = _direction(attributes, _OF_GRAPH, directed)
        elif tag == "node":
            self._node = names[attributes["id"]]
            self._declared.add(self._node)
        elif tag == "edge":
            directed = _direction(attributes, _OF_EDGE[self._dialect], directed)
            self._built.link(names[attributes["source"]], names[attributes["target"]], directed)
        elif tag in ("hyperedge", "locator", "vertex") or {"target", "to"} & attributes.keys():
            raise InputError(f"<{tag}> is not supported")

    def _end(self, name: str) -> None:
        if self._in_data:
            self._in_data -= 1
        elif name.rpartition(" ")[2].lower() == "node":
            if point := self._places.point():
                self._built.points[self._node] = point
        elif name.rpartition(" ")[2].lower() == "graph":
            directed, built = self._directed.pop(), self._built
            if self._directed:
                if not built.notes:
                    built.notes.append(
                        "nested graphs were flattened; a node that holds one is a vertex too"
                    )
                return
            added = (v for at, v in enumerate(built.names.labels) if at not in self._declared)
            if (label := next(added, None)) is not None:
                note = f"an edge names {excerpt(label)}, which is not declared; it was added"
                built.notes.append(note)
            self.done.append(self._error or replace(built.draft(directed), format=self._dialect))


def _dialect(root: str, attributes: dict[str, str], line: int) -> str:
    """Other dialects have <node> and <edge> too, but state a direction in other ways."""
    space, _, tag = root.lower().rpartition(" ")
    known = tag != "graph" or "xgmml" in space or attributes.keys() & set(_OF_GRAPH)
    if tag not in _DIALECTS or not known:
        raise InputError(f"XML with the root <{tag[:40]}> is not GraphML, GEXF or XGMML", line=line)
    return _DIALECTS[tag]


def read(lines: Lines, options: Options) -> Drafts:
    handler, skipped = _Handler(), None
    try:
        for number, text in lines:
            if skipped is None and not text.strip():
                continue
            # The declaration must come first, so leading space is left out.
            handler.parser.Parse((text.lstrip() if skipped is None else text) + "\n")
            skipped = number - 1 if skipped is None else skipped
            yield from handler.done
            handler.done.clear()
        handler.parser.Parse("", True)
    except expat.ExpatError as error:
        cause = f"the XML is truncated or malformed: {expat.ErrorString(error.code)}"
        raise InputError(cause, line=error.lineno + (skipped or 0)) from None
    yield from handler.done
