"""The graphs that a command works on, and the exit code that they add up to."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from wca.base.context import Stopwatch
from wca.base.errors import InputError
from wca.graphs.report import title

from .options import Reading
from .output.terminal import Exit, complain, gravest, note

if TYPE_CHECKING:
    from certify.batch.items import Done
    from wca import Graph

T = TypeVar("T")
_NAUTY, _WORD = re.compile(r"[:&]?[?-~]+"), re.compile(r"[\w\\]+")
_log = logging.getLogger("wca")


@dataclass
class Inputs:
    paths: list[str]
    reading: Reading
    codes: set[Exit] = field(default_factory=set)
    _noted: Graph | None = None

    def __post_init__(self) -> None:
        self.paths = list(map(file_or_string, self.paths))

    def scan(self) -> Iterator[Graph | InputError]:
        from wca.graphs.formats.common.draft import Options
        from wca.graphs.formats.reading import scan

        for path in self.paths:
            stopwatch = Stopwatch()
            for item in scan(path, Options(**vars(self.reading))):
                if not isinstance(item, InputError):
                    _log.info("%s: read %r in %.3f s", title(item), item, stopwatch.seconds)
                yield item
                stopwatch = Stopwatch()

    def accept(self, done: Done[T]) -> T | None:
        """The outcome of a graph in a batch, or None once its error is reported."""
        graph = None if isinstance(done.graph, InputError) else done.graph
        if graph:
            self.show_notes(graph)
        if isinstance(done.outcome, InputError):
            self.reject(done.outcome, graph)
            return None
        return done.outcome

    def only(self, why: str, *, notes: bool = True) -> Graph:
        """The one graph of the input. `why` names what needs it to be alone."""
        items = self.scan()
        graph = next(items)
        if isinstance(graph, InputError):
            raise graph
        if (second := next(items, None)) is not None:
            if isinstance(second, InputError):
                raise second
            raise locate(InputError(f"{why} takes one graph, and here is a second"), second)
        if notes:
            self.show_notes(graph)
        return graph

    def picked_by(self, identity: object, advice: str) -> Graph | None:
        """The one graph of the input, if a reading that this advice names gives that identity."""
        from wca.graphs.formats.common.draft import Options
        from wca.graphs.formats.guessed.advice import named_in
        from wca.graphs.formats.reading import scan

        (path,) = self.paths
        if identity is None or not os.path.isfile(path):  # A pipe cannot be read again.
            return None
        for flag, options in named_in(advice, Options(**vars(self.reading))):
            graph, *more = islice(scan(path, options), 2)
            if not more and not isinstance(graph, InputError) and graph.identity() == identity:
                picked = f"of its readings, the certificate is for the one that {flag} gives"
                return replace(graph, notes=(picked, *graph.notes))
        return None

    def show_notes(self, graph: Graph) -> None:
        """Once, however early."""
        for text in () if graph is self._noted else graph.notes:
            note(f"note: {title(graph)}: {text}")
        self._noted = graph

    def reject(self, error: InputError, graph: Graph | None = None) -> None:
        complain(str(locate(error, graph)))
        self.codes.add(Exit.BAD_INPUT)

    def exit_code(self) -> Exit:
        return gravest(self.codes)


def file_or_string(argument: str) -> str:
    """An argument as a path; or, if it is a graph6 string and no file's name, as that graph."""
    if os.path.lexists(argument) or not _NAUTY.fullmatch(argument):
        return argument
    from wca.graphs.formats.common.source import Inline, source_name
    from wca.graphs.formats.declared import graph6

    string, is_word = Inline(argument), _WORD.fullmatch(argument)
    try:
        graph6.decode(string, None)
    except InputError as error:
        if is_word:
            return argument
        cause = f"no file has this name, and it is no graph either: {error.cause}"
        raise InputError(cause, source_name(string)) from None
    if is_word:  # It may be a file's name that was mistyped.
        note(f"note: no file is called {argument}, so it is read as a graph6 string")
    return string


def count_lines(paths: list[str]) -> int | None:
    """The number of graphs in files of nauty's kind, or None for other input."""
    from wca.graphs.formats.common.draft import Options
    from wca.graphs.formats.common.source import located, open_binary
    from wca.graphs.formats.reading import scan

    total = 0
    try:
        for path in paths:
            first = next(scan(path, Options())) if os.path.isfile(path) else None
            origin = None if first is None or isinstance(first, InputError) else first.origin
            if not origin or not origin.format.endswith("6"):
                return None
            with located(path), open_binary(path) as stream:
                total += sum(piece.count(b"\n") for piece in iter(stream.read1, b""))
    except InputError:
        return None
    return total


def locate(error: InputError, graph: Graph | None) -> InputError:
    if graph and graph.origin and not error.source:
        return InputError(error.cause, graph.origin.source, graph.origin.line)
    return error
