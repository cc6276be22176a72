"""GraphML, streamed through expat. Nested graphs are flattened, and entities are refused."""

from __future__ import annotations

from xml.parsers import expat

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.draft import Draft, Drafts, Options
from wca.graphs.formats.labels import Builder
from wca.graphs.formats.source import Lines


class _Handler:
    def __init__(self) -> None:
        self.parser = expat.ParserCreate("utf-8", " ")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._refuse_entity
        self.done: list[Draft | InputError] = []
        self._directed: list[bool] = []  # The default of each graph that is open.
        self._built = Builder(None)
        self._declared: set[int] = set()
        self._error: InputError | None = None
        self._in_data = 0

    def _refuse_entity(self, *_: object) -> None:
        raise InputError("XML entities are not expanded", line=self.parser.CurrentLineNumber)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(" ")[2].lower(), self.parser.CurrentLineNumber
        if self._in_data or tag in ("data", "key"):
            self._in_data += 1
        elif tag == "graph":
            if not self._directed:
                self._built, self._declared, self._error = Builder(line), set(), None
            self._directed.append(attributes.get("edgedefault", "").lower() == "directed")
        elif self._directed:
            try:
                self._element(tag, attributes)
            except InputError as error:
                self._error = self._error or InputError(error.cause, line=line)
            except KeyError as error:
                self._error = self._error or InputError(f"<{tag}> lacks its {error}", line=line)

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        names = self._built.names
        if tag == "node":
            self._declared.add(names[attributes["id"]])
        elif tag == "edge":
            stated = attributes.get("directed")
            directed = self._directed[-1] if stated is None else stated.lower() in ("true", "1")
            self._built.link(names[attributes["source"]], names[attributes["target"]], directed)
        elif tag in ("hyperedge", "locator"):
            raise InputError(f"<{tag}> is not supported")

    def _end(self, name: str) -> None:
        if self._in_data:
            self._in_data -= 1
        elif name.rpartition(" ")[2].lower() == "graph":
            directed, built = self._directed.pop(), self._built
            if self._directed:
                if not built.notes:
                    built.notes.append(
                        "nested graphs were flattened; a node that holds one is a vertex too"
                    )
                return
            for label in [v for at, v in enumerate(built.names.labels) if at not in self._declared][
                :1
            ]:
                built.notes.append(
                    f"an edge names {excerpt(label)}, which is not declared; it was added"
                )
            self.done.append(self._error or built.draft(directed))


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
