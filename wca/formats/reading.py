"""Graphs from a file."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, islice
from pathlib import Path

import numpy as np

from wca.errors import InputError, excerpt
from wca.files import PathLike
from wca.formats import dimacs, graph6, tsplib
from wca.formats.detect import detect
from wca.formats.draft import Draft, Drafts, Options
from wca.formats.source import Lines, located, open_binary, source_name, text_lines
from wca.graph import Graph, Origin

READERS: dict[str, Callable[[Lines, Options], Drafts]] = {
    "graph6": graph6.read,
    "sparse6": graph6.read,
    "digraph6": graph6.read,
    "dimacs": dimacs.read,
    "tsplib": tsplib.read,
}
_EXTENSIONS = {
    ".g6": "graph6",
    ".s6": "sparse6",
    ".d6": "digraph6",
    ".col": "dimacs",
    ".hcp": "tsplib",
}


def read(
    path: PathLike, *, format: str | None = None, directed: bool | None = None
) -> Iterator[Graph]:
    """The graphs in a file, one at a time; "-" is standard input. Bad input raises `InputError`."""
    for item in scan(path, format, Options(directed)):
        if isinstance(item, InputError):
            raise item
        yield item


def scan(path: PathLike, format: str | None, options: Options) -> Iterator[Graph | InputError]:
    """Like `read`, but a bad graph is handed over as its error, and reading goes on if it can."""
    source = source_name(path)
    try:
        with located(source), open_binary(path) as stream:
            if format and format not in READERS:
                raise InputError(f"unknown format {excerpt(format)}")
            notes: list[str] = []
            lines = text_lines(stream, notes)
            head = list(islice(lines, 200))
            if not any(text.strip() for _, text in head):
                raise InputError("the file is empty")
            name = format or detect(head, _EXTENSIONS.get(Path(path).suffix))
            index = -1
            for index, draft in enumerate(READERS[name](chain(head, lines), options)):
                if isinstance(draft, InputError):
                    draft.source = source
                    yield draft
                else:
                    origin = Origin(source, index, draft.line, draft.format or name)
                    yield _finish(draft, notes, origin)
            if index < 0:
                raise InputError("the file holds no graph")
    except InputError as error:
        yield error


def _finish(draft: Draft, notes: list[str], origin: Origin) -> Graph:
    every_note = (*notes, *draft.notes)
    return Graph(
        draft.labels, np.asarray(draft.ends), draft.directed, notes=every_note, origin=origin
    )
