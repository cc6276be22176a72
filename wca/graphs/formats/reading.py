"""Graphs from a file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.base.files import PathLike
from wca.graphs.formats.common.draft import Draft, Drafts, Options, with_both_ways
from wca.graphs.formats.common.source import (
    Stream,
    TextFacts,
    located,
    open_binary,
    source_name,
    text_lines,
)
from wca.graphs.formats.declared import codes, matrixmarket
from wca.graphs.formats.detect import detect
from wca.graphs.graph import Graph, Origin

# Each format's reader, which is imported when needed, and the extensions that hint at it.
# `--format` takes either.
FORMATS = {
    "graph6": ("declared.graph6.read", "g6 s6 d6 sparse6 digraph6"),
    "dimacs": ("declared.dimacs.read", "col clq gr"),
    "tsplib": ("declared.tsplib.read", "hcp"),
    "adjlist": ("guessed.adjlist.read", "lst adj"),
    "matrix": ("guessed.matrix.read", "mat"),
    "edgelist": ("guessed.tables.read", "edges el"),
    "metis": ("guessed.tables.read", "graph"),
    "neighbours": ("guessed.tables.read", "neighbors"),
    "matrixmarket": ("declared.matrixmarket.read_matrix_market", "mtx"),
    "graphml": ("declared.graphml.read", "xml gexf xgmml"),
    "gml": ("declared.gml.read", ""),
    "json": ("guessed.documents.read", "jsonl d3 node-link"),
    "literal": ("guessed.documents.read", "py wl"),
    "dot": ("declared.dot.read", "gv"),
    "pajek": ("declared.pajek.read", "net paj"),
    "listg": ("declared.listg.read", "showg"),
    "facts": ("declared.facts.read", "lp pl asp"),
    "plantri": ("declared.codes.read_ascii", ""),
}
_NAMES = {alias: name for name, (_, others) in FORMATS.items() for alias in (name, *others.split())}
# A CSV file may hold edges or a matrix, so as an extension these hint at nothing.
_BINARY = ("npy", *codes.NAMES)
_FLAG_NAMES = {**_NAMES, "csv": "edgelist", "tsv": "edgelist", **{name: name for name in _BINARY}}


def read(
    path: PathLike,
    *,
    format: str | None = None,
    directed: bool | None = None,
    header: bool | None = None,
    columns: Sequence[int | str] | None = None,
) -> Iterator[Graph]:
    """The graphs in a file, one at a time; "-" is standard input. Bad input raises `InputError`.

    The options are the command's `--format`, `--directed`, `--header` and `--columns`. Look at
    each graph's `notes` for what was dropped or assumed.
    """
    for item in scan(path, Options(directed, header, format, columns)):
        if isinstance(item, InputError):
            raise item
        yield item


def scan(path: PathLike, options: Options) -> Iterator[Graph | InputError]:
    """Like `read`, but a bad graph is handed over as its error, and reading goes on if it can."""
    source = source_name(path)
    try:
        with located(source), open_binary(path) as stream:
            facts = TextFacts()
            name, drafts = _drafts(stream, path, options, facts)
            index = -1
            for index, draft in enumerate(drafts):
                if isinstance(draft, InputError):
                    draft.source = source
                    yield draft
                else:
                    origin = Origin(source, index, draft.line, draft.format or name)
                    yield _finish(draft, options, facts, origin)
            if index < 0:
                raise InputError("the file holds no graph")
    except InputError as error:
        yield error


def _drafts(
    stream: Stream, path: PathLike, options: Options, facts: TextFacts
) -> tuple[str, Drafts]:
    format = options.format
    name = _FLAG_NAMES.get(format.lower()) if format else None
    if format and not name:
        raise InputError(f"unknown format {excerpt(format)}; use {', '.join([*FORMATS, *_BINARY])}")
    if name == "npy" or (not name and stream.peek(8).startswith(matrixmarket.NPY_MAGIC)):
        return "npy", matrixmarket.read_npy(stream, options)
    if name in (None, *codes.NAMES) and (code := codes.recognise(stream, name)):
        return code.name, codes.read(stream, code)
    is_plantri = name in (None, "plantri") and codes.is_ascii(stream.peek(64))
    if is_plantri and not options.columns:
        return "plantri", codes.read_ascii(text_lines(stream, facts, "latin-1"), options)
    lines = text_lines(stream, facts)
    if options.columns and name not in (None, "edgelist"):
        raise InputError(f"--columns is for edge lists, not for {name}")
    suffixes = [
        s[1:] for s in map(str.lower, Path(path).suffixes) if s not in (".gz", ".bz2", ".xz")
    ]
    hint = _NAMES.get(suffixes[-1]) if suffixes else None
    if not (name or options.columns):
        name, lines = detect(lines, hint)
    module, function = FORMATS[name or "edgelist"][0].rsplit(".", 1)
    reader = getattr(import_module(f"{__package__}.{module}"), function)
    return name or "edgelist", reader(lines, replace(options, hint=name or hint))


def _finish(draft: Draft, options: Options, facts: TextFacts, origin: Origin) -> Graph:
    ends, notes = np.asarray(draft.ends), [*facts.notes, *draft.notes]
    last = len(draft.labels) - 1
    if (
        origin.format == "sparse6"
        and facts.open_line == draft.line
        and last > 0
        and (ends == last).sum() < 2
    ):
        notes.append("the sparse6 line has no line end, and may have been cut short")
    if options.directed and not draft.directed:
        ends = np.asarray(with_both_ways([], ends))
    directed = draft.directed if options.directed is None else options.directed
    return Graph(
        draft.labels, ends, directed, notes=tuple(notes), required=draft.required, origin=origin
    )
