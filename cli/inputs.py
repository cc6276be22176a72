"""The graphs that a command works on, and the exit code that they add up to."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from wca.errors import InputError

from .terminal import Exit, complain, note

if TYPE_CHECKING:
    from wca import Graph


@dataclass
class Inputs:
    paths: list[str]
    format: str | None
    directed: bool | None
    header: bool | None
    codes: set[Exit] = field(default_factory=set)

    def scan(self) -> Iterator[Graph | InputError]:
        from wca.formats.draft import Options
        from wca.formats.reading import scan

        for path in self.paths:
            yield from scan(path, self.format, Options(self.directed, self.header))

    def each(self, work: Callable[[Graph], Exit]) -> None:
        """Work on every graph. A bad one is reported, and the others go on."""
        for item in self.scan():
            self.handle(item, work)

    def handle(self, item: Graph | InputError, work: Callable[[Graph], Exit]) -> None:
        if isinstance(item, InputError):
            self.reject(item)
            return
        show_notes(item)
        try:
            self.codes.add(work(item))
        except InputError as error:
            self.reject(error, item)

    def only(self, why: str) -> Graph:
        """The one graph of the input. `why` names what needs it to be alone."""
        items = self.scan()
        graph = next(items)
        if isinstance(graph, InputError):
            raise graph
        if (second := next(items, None)) is not None:
            if isinstance(second, InputError):
                raise second
            raise locate(InputError(f"{why} takes one graph, and here is a second"), second)
        show_notes(graph)
        return graph

    def reject(self, error: InputError, graph: Graph | None = None) -> None:
        complain(str(locate(error, graph)))
        self.codes.add(Exit.BAD_INPUT)

    def exit_code(self) -> Exit:
        """The gravest: a failure, then bad input, then a time-out."""
        return min(self.codes - {Exit.OK}, default=Exit.OK)


def locate(error: InputError, graph: Graph | None) -> InputError:
    if graph and graph.origin and not error.source:
        return InputError(error.cause, graph.origin.source, graph.origin.line)
    return error


def title(graph: Graph) -> str:
    assert graph.origin
    return graph.origin.source + (f" #{graph.origin.index}" if graph.origin.index else "")


def show_notes(graph: Graph) -> None:
    for text in graph.notes:
        note(f"note: {title(graph)}: {text}")
