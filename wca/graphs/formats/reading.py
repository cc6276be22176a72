"""Graphs from a file."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from itertools import chain, islice
from pathlib import Path

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.base.files import PathLike
from wca.base.keywords import with_keyword_advice
from wca.graphs.formats.common.draft import Draft, Drafts, Options, with_both_ways
from wca.graphs.formats.common.source import (
    Inline,
    Lines,
    Stream,
    TextFacts,
    located,
    open_binary,
    source_name,
    text_lines,
)
from wca.graphs.formats.declared import codes, edges
from wca.graphs.formats.detect import detect
from wca.graphs.formats.guessed import arrays, matlab
from wca.graphs.formats.guessed.advice import KeptText, with_advice
from wca.graphs.formats.guessed.containers import in_memory, open_zip
from wca.graphs.formats.guessed.rule import upheld
from wca.graphs.graph import Graph, Origin, warn_if_simplified

# Each format's reader, which is imported when needed, and the extensions that hint at it.
# `--format` takes either.
FORMATS = {
    "graph6": ("declared.graph6.read", "g6 s6 d6 sparse6 digraph6"),
    "dimacs": ("declared.dimacs.read", "col clq gr"),
    "tsplib": ("declared.tsplib.read", "hcp tsp atsp"),
    "adjlist": ("guessed.adjlist.read", "lst adj"),
    "matrix": ("guessed.matrix.read", "mat"),
    "edgelist": ("guessed.tables.read", "edges el"),
    "metis": ("guessed.tables.read", "graph"),
    "neighbours": ("guessed.tables.read", "neighbors"),
    "matrixmarket": ("declared.matrixmarket.read", "mtx"),
    "graphml": ("declared.graphml.read", "xml gexf xgmml"),
    "gml": ("declared.gml.read", ""),
    "json": ("guessed.documents.read", "jsonl d3 node-link json-columns json-rows"),
    "literal": ("guessed.documents.read", "py wl"),
    "dot": ("declared.dot.read", "gv"),
    "pajek": ("declared.pajek.read", "net paj"),
    "listg": ("declared.listg.read", "showg"),
    "facts": ("declared.facts.read", "lp pl asp"),
    "plantri": ("declared.codes.read_ascii", ""),
}
_NAMES = {alias: name for name, (_, others) in FORMATS.items() for alias in (name, *others.split())}
# A CSV file may hold edges or a matrix, so as an extension these hint at nothing.
_BINARY = ("npy", "npz", "matlab", "xlsx", *codes.NAMES)
_FLAG_NAMES = {**_NAMES, "csv": "edgelist", "tsv": "edgelist", **{name: name for name in _BINARY}}
_STREAMED = ("graph6", "plantri", *codes.NAMES)
_NPY, _ZIP = b"\x93NUMPY", b"PK\x03\x04"


@with_keyword_advice
def read(
    path: PathLike,
    *,
    format: str | None = None,
    directed: bool | None = None,
    header: bool | None = None,
    columns: Sequence[int | str] | None = None,
    nonedge: float | None = None,
    sheet: str | None = None,
) -> Iterator[Graph]:
    """Read the graphs in a file, one at a time.

    Args:
        path: The file, which may be compressed; "-" is standard input.
        format: Its format, if that is not to be recognised from the content.
        directed: Whether it is a digraph. By default the input decides.
        header: Whether a table's first row holds names.
        columns: The two columns of a table that hold the ends: names, or numbers from 1.
        nonedge: The entry of a matrix that means "no edge", in place of 0.
        sheet: The sheet of a workbook, or the variable of an .npz or .mat file.

    Returns:
        The graphs. Look at each one's `notes` for what was assumed. Dropped loops and parallel
        edges also give a warning.

    Raises:
        InputError: The file is bad, or could mean more than one graph.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = (path := pathlib.Path(folder, "k4.g6")).write_text("C~")
        ...     list(read(path))
        [<graph with 4 vertices and 6 edges>]
    """
    options = Options(directed, header, format, columns, nonedge=nonedge, sheet=sheet)
    for item in scan(path, options):
        if isinstance(item, InputError):
            raise item
        yield warn_if_simplified(item)


def scan(path: PathLike, options: Options) -> Iterator[Graph | InputError]:
    """Like `read`, but a bad graph is handed over as its error, and reading goes on if it can."""
    source = source_name(path)
    if isinstance(path, Inline):
        options = replace(options, format=options.format or "graph6")
    try:
        with located(source), open_binary(path) as stream:
            facts = TextFacts()
            name, drafts = _drafts(stream, path, options, facts)
            index, is_alone = -1, True
            if isinstance(path, Inline) or os.path.isfile(path):
                drafts, is_alone = _peeked(drafts)
            elif name in _STREAMED:  # To wait for a second graph would hold up the first.
                is_alone = False
            for index, draft in enumerate(drafts):
                if isinstance(draft, Draft) and options.nonedge is not None and not draft.is_matrix:
                    draft = InputError("--nonedge is for matrices; this is none", line=draft.line)
                if isinstance(draft, InputError):
                    draft.source = source
                    yield draft
                else:
                    origin = Origin(source, index, draft.line, draft.format or name, is_alone)
                    yield _finish(draft, options, facts, origin)
            if index < 0:
                raise InputError("the file holds no graph")
    except InputError as error:
        yield error


def scan_stream(stream: Stream) -> Drafts:
    """What a file with this content gives, under no flag and with no extension."""
    return _drafts(stream, "", Options(), TextFacts())[1]


def _peeked(drafts: Drafts) -> tuple[Drafts, bool]:
    """The same drafts, and whether there is no second one."""
    first = list(islice(drafts, 1))
    try:
        second = list(islice(drafts, 1))
    except InputError as error:  # It must not cost the first graph.
        return _then_raising(first, error), True
    return chain(first, second, drafts), not second


def _then_raising(drafts: list[Draft | InputError], error: InputError) -> Drafts:
    yield from drafts
    raise error


def _drafts(
    stream: Stream, path: PathLike, options: Options, facts: TextFacts
) -> tuple[str, Drafts]:
    format = options.format
    name = _FLAG_NAMES.get(format.lower()) if format else None
    if format and not name:
        raise InputError(f"unknown format {excerpt(format)}; use {', '.join([*FORMATS, *_BINARY])}")
    if name in ("xlsx", "npz") or stream.peek(8).startswith(_ZIP):
        return _zip_drafts(stream, options)
    if name == "matlab" or (name in (None, "matrix") and matlab.is_matlab(stream)):
        return "matlab", upheld(matlab.read(stream, options), options)
    if options.sheet is not None:
        raise InputError("--sheet is for workbooks, .npz and .mat files")
    if name == "npy" or (not name and stream.peek(8).startswith(_NPY)):
        return "npy", upheld(arrays.read_npy(stream, options), options)
    if name in (None, *codes.NAMES) and (code := codes.recognise(stream, name)):
        return code.name, codes.read(stream, code)
    is_plantri = name in (None, "plantri") and codes.is_ascii(stream.peek(64))
    if is_plantri and not options.columns:
        return "plantri", codes.read_ascii(text_lines(stream, facts, "latin-1"), options)
    suffixes = [
        s[1:] for s in map(str.lower, Path(path).suffixes) if s not in (".gz", ".bz2", ".xz")
    ]
    hint = _NAMES.get(suffixes[-1]) if suffixes else None
    return _text_drafts(text_lines(stream, facts), replace(options, hint=hint))


def _zip_drafts(stream: Stream, options: Options) -> tuple[str, Drafts]:
    file = in_memory(stream)
    archive = open_zip(file)
    names = archive.namelist()
    if names and all(name.endswith(".npy") for name in names):
        return "npz", upheld(arrays.read_npz(archive, file, options), options)
    if "xl/workbook.xml" not in names:
        raise InputError("this is a zip archive, but no Excel workbook; unpack it, or export CSV")
    from wca.graphs.formats.guessed.workbooks import Worksheet

    if (options.format or "").lower() in _BINARY:
        options = replace(options, format=None)
    sheet = Worksheet(archive, file, options)
    name, drafts = _text_drafts(sheet.lines(), options)
    return name, sheet.naming_cells(drafts)


def _text_drafts(lines: Lines, options: Options) -> tuple[str, Drafts]:
    name = _FLAG_NAMES[options.format.lower()] if options.format else None
    if options.columns and name not in (None, "edgelist"):
        raise InputError(f"--columns is for edge lists, not for {name}")
    if name in (None, "edgelist") and not options.columns:
        top = list(islice(lines, 1))
        lines = chain(top, lines)
        if top and edges.is_declaration(top[0][1]):
            return "edgelist", edges.read(lines, options)
    if not (name or options.columns):
        name, lines = detect(lines, options.hint)
        if not name and options.nonedge is not None:
            name = "matrix"
    module, function = FORMATS[name or "edgelist"][0].rsplit(".", 1)
    reader = getattr(import_module(f"{__package__}.{module}"), function)
    told = replace(options, hint=name or options.hint)
    if module.startswith("declared."):
        return str(name), reader(lines, told)
    if options.format or options.columns or options.on_trial or name == "json":
        return name or "edgelist", upheld(reader(lines, told), options)
    kept = KeptText(lines)
    drafts = upheld(reader(kept.lines(), told), options)
    return name or "edgelist", with_advice(drafts, kept, lambda *a: _text_drafts(*a)[1], options)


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
        draft.labels,
        ends,
        directed,
        notes=tuple(notes),
        required=draft.required,
        origin=origin,
        _positions=draft.positions,
        _graph6=draft.graph6,
    )
